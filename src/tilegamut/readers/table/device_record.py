"""One device's entries to its record: the signals in 0–1, and every colour whole."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tilegamut.common.arrays import Floats
from tilegamut.model.finding import Finding, some_names
from tilegamut.model.readings import Readings
from tilegamut.readers.record import Record, Source, Unit, quoted
from tilegamut.readers.signals import signal_range, to_signals, usual_full_scale
from tilegamut.readers.table.blocks import Sheet
from tilegamut.readers.table.entries import Entry
from tilegamut.readers.table.place_names import at_places
from tilegamut.readers.table.row_kinds import SWEEP_REMEDY

How = tuple[tuple[str, str], ...]

# A meter gives no chromaticity only in the dark: below this share of the most light.
_DARK = 0.02
# A step of a primary with this share of its light, and this far from it in x and y, is paler.
_PALE_LIGHT, _PALE_SHIFT = 0.5, 0.04


def device_record(name: str, entries: list[Entry], sheet: Sheet, how: How) -> Record:
    source = sheet.source.at(f"device {quoted(name)}") if name else sheet.source
    rgb, said, remarks = _signals(entries, source)
    XYZ = np.array([entry.XYZ for entry in entries])
    kept = np.ones(len(entries), dtype=np.bool_)
    if any(entry.refuse for entry in entries):
        remarks += (_fill_dark(entries, rgb, XYZ, sheet),)
        kept = ~np.isnan(XYZ[:, 0])
    if ((rgb > 0) & (rgb < 1)).any() and (pale := _pale_steps(rgb, XYZ)).any():
        text = (
            f"{pale.sum()} steps of red, green or blue are paler than the full colour, as in a "
            "saturation sweep, and were left out."
        )
        remarks += (Finding("steps-pale", text, SWEEP_REMEDY),)
        kept &= ~pale
    if not kept.all():
        entries = [entries[index] for index in np.flatnonzero(kept)]
    readings = Readings(name, rgb[kept], XYZ[kept])
    readings, placed, unplaced = at_places(readings, [entry.place for entry in entries])
    origins = sheet.origins([entries[index].line for index in placed])
    unit = _unit(entries, source)
    return Record(readings, unit, remarks + unplaced, origins=origins, how=how + said)


def _unit(entries: Sequence[Entry], source: Source) -> Unit:
    units = {entry.unit for entry in entries}
    if len(stated := sorted(unit.symbol for unit in units if unit.symbol)) > 1:
        raise source.error(
            f"has readings in {some_names(stated)}, which cannot be compared; read all in one unit"
        )
    return min(units, key=lambda unit: (unit is not Unit.RELATIVE, unit is not Unit.UNSTATED))


def _signals(entries: Sequence[Entry], source: Source) -> tuple[Floats, How, tuple[Finding, ...]]:
    rgb = np.array([entry.patch.rgb for entry in entries])
    coded = np.array([entry.patch.coded for entry in entries])
    if not coded.any():
        return rgb, (("Signals", "from the patches' names"),), ()
    codes = rgb[coded]
    stated = next((entry.full_signal for entry in entries if entry.full_signal), None)
    levels = codes.max(axis=1)
    if (levels.min(), levels.max()) in ((16, 235), (64, 940)) and not codes.min():
        codes = np.maximum(codes, levels.min())  # "red 235" leaves the others at video black
    elif stated is None and not coded.all():
        stated = _scale_of_levels(codes)
    low, high, remarks = signal_range(codes, source, stated)
    rgb[coded] = to_signals(codes, low, high)
    why = "as given" if source.signal_max else "as stated" if high == stated else "by their values"
    return rgb, (("Signals", f"{low:g}{' to ' if low < 0 else '–'}{high:g}, {why}"),), remarks


def _scale_of_levels(levels: Floats) -> float | None:
    """The scale of names such as "grey 128", whose ramp ends in a plain "white"."""
    highest = float(levels.max())
    if usual_full_scale(highest):
        return None
    if highest >= 50 and highest < 100 and not (levels % 5).any():
        return 100
    return 1 if highest < 1 else 255 if 100 < highest < 255 else None


def _fill_dark(entries: Sequence[Entry], rgb: Floats, XYZ: Floats, sheet: Sheet) -> Finding:
    """Give dark greys that have only a luminance the tint of white. Dark colours stay NaN."""
    lacking, is_grey = np.isnan(XYZ[:, 0]), np.ptp(rgb, axis=1) == 0
    lit = ~lacking & (XYZ[:, 1] > 0)
    whites = lit & is_grey & (rgb[:, 0] >= 0.5)
    white = XYZ[whites if whites.any() else lit & (rgb.max(axis=1) == 1)].sum(axis=0)
    is_dark = (XYZ[:, 1] <= _DARK * XYZ[:, 1].max()) & (rgb.max(axis=1) < 0.5) | ~rgb.any(axis=1)
    for index in np.flatnonzero(lacking & ~(is_dark & (white[1] > 0)))[:1].tolist():
        refuse = entries[index].refuse
        assert refuse
        refuse()
    XYZ[lacking & is_grey] = XYZ[lacking & is_grey, 1:2] * white / white[1]
    lines = sheet.origins([entries[int(index)].line for index in np.flatnonzero(lacking)])
    more = f" and {len(lines) - 1} more have" if len(lines) > 1 else " has"
    text = f"{lines[0]}{more} a luminance but no chromaticity. Black and greys got that of white"
    text += ", and colours were left out." if (lacking & ~is_grey).any() else "."
    remedy = "For the true tint of black, read it with a longer exposure, or nearer the lens."
    return Finding("chromaticity-assumed", text, remedy)


def _pale_steps(rgb: Floats, XYZ: Floats) -> NDArray[np.bool_]:
    """Which "steps" of a primary hold much more than the full one does of the other channels."""
    pale = np.zeros(len(rgb), dtype=np.bool_)
    is_black = ~rgb.any(axis=1)
    light = XYZ - (XYZ[is_black].mean(axis=0) if is_black.any() else 0)
    totals = light.sum(axis=1)
    for channel in range(3):
        is_pure = (rgb[:, channel] == rgb.sum(axis=1)) & ~is_black & (totals > 0)
        if (is_full := is_pure & (rgb[:, channel] == 1)).any():
            full = light[is_full].mean(axis=0)
            steps = np.flatnonzero(is_pure & ~is_full & (totals > _PALE_LIGHT * full.sum()))
            shifts = light[steps] / totals[steps, None] - full / full.sum()
            # One such step is a wrong reading, which the fit will name.
            is_pale = np.abs(shifts).max(axis=1, initial=0) > _PALE_SHIFT
            if is_pale.sum() > 1:
                pale[steps] = True
    return pale
