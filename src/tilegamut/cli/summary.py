"""A result as a few lines that a technician can read."""

import math

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.common.grids import even_places
from tilegamut.common.printable import counted, printable
from tilegamut.model.colour import XYZ_to_xy
from tilegamut.model.coverage import coverage
from tilegamut.model.gamut import Gamut
from tilegamut.problem.room.tightest import dimmest_place
from tilegamut.result import Result
from tilegamut.result.summary import residuals, survey, verdict

_MOST_PLACED = 24


def summary(result: Result) -> str:
    gamut, unit = result.gamut, f" {printable(result.stated_unit)}" if result.stated_unit else ""
    unit = " (relative)" if survey.is_relative(result) else unit
    corners = {name: getattr(gamut, name) for name in ("black", "red", "green", "blue")}
    rows = {
        name.title(): f"{_xy(colour)}  {rounded(colour[1])}{unit}"
        for name, colour in {"white": result.white, **corners}.items()
    }
    if result.boost:
        rows["White boost"] = f"{result.boost.gain:.2f} times red, green and blue together"
    rows |= _common_black(result) if result.lift_black else _own_blacks(result, unit)
    rows["Coverage"] = ", ".join(
        f"{100 * coverage(gamut, space):.1f} % of {space}" for space in ("sRGB", "Display P3")
    )
    rows |= _kept(result)
    rows |= _over_the_wall(result, unit) if result.has_maps else {}
    if result.shortfall:
        rows["Shortfall"] = f"{residuals.figures(result)} ({printable(result.shortfall.device)})"
    if margin := result.options.get("margin"):
        shares = zip(np.atleast_1d(margin), ("drift", "noise"), strict=False)
        rows["Margin"] = " and ".join(f"{100 * share:g} % {cause}" for share, cause in shares)
    if result.gap is not None:
        rows["Proven gap"] = f"{result.gap:.1e} from the optimum {result.gap_scope}"
    remarks = [result.method]
    if result.refinements:
        remarks.append(f"refined in {counted(len(result.refinements), 'round')}")
    if len(result.dropped):
        remarks.append(f"{len(result.dropped):,} dropped")
    if not result.lift_black:
        remarks.append("above each one's own black")
    return "\n".join(
        [
            f"Common gamut of {counted(len(result.wall), 'device')} ({', '.join(remarks)})",
            *(f"  {label:<16}{value}" for label, value in rows.items()),
            *(f"Note: {printable(str(each))}" for each in result.findings if each.is_note),
        ]
    )


def rounded(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value + 0.0:.4g}"


def share_of_average(part: float, whole: float) -> str:
    return f"{100 * part / whole:.1f} % of the average device's" if whole > 0 else "not defined"


def _kept(result: Result) -> dict[str, str]:
    volume, typical = result.gamut.volume, Gamut(*result.wall.model.without(result.dropped).mean)
    own_white = survey.average(result, "white")[1]
    # A shape's own white need not be its brightest colour.
    white = min(result.white[1], own_white)
    of_what = " red, green and blue" if result.wall.shapes else ""
    return {
        "Luminance kept": share_of_average(white, own_white),
        "Volume kept": f"{share_of_average(volume, typical.volume)}{of_what} ({volume:.4g} in XYZ)",
    }


def _over_the_wall(result: Result, unit: str) -> dict[str, str]:
    reach = result.reach.without(result.dropped)
    name, place = dimmest_place(result.room, reach, result.gamut.white, result.lift_black)
    rows = {"Layout": _arrangement(result)} if result.layout else {}
    rows["Dimmest place"] = printable(f"{name}, at {place}")
    if brightness := result.brightness:
        black, white = result.gamut.black[1], result.white[1]
        mean, peak = (black + (white - black) * each for each in (brightness.mean, brightness.peak))
        rows["Smooth"] = (
            f"{100 * result.options['smooth']:g} % over a picture's width gains "
            f"{100 * (mean / white - 1):.1f} %: white is {rounded(mean)}{unit} on average, and "
            f"{rounded(peak)} at most"
        )
    return rows


def _arrangement(result: Result) -> str:
    """Who sits where, so that a wrong grid or order is seen."""
    room, layout = result.room, result.room.layout
    centres = np.array([layout.to_wall(index, [0.5, 0.5]) for index in range(len(layout))])
    order, height = centres[:, 1].argsort(), np.median(np.ptp(layout.bounds[..., 1], axis=1))
    rows = np.split(order, np.flatnonzero(np.diff(centres[order, 1]) > height / 4) + 1)
    if len(layout) <= _MOST_PLACED:
        in_order = (row[centres[row, 0].round(6).argsort(kind="stable")] for row in rows)
        text = " / ".join(", ".join(map(result.wall.name, row)) for row in in_order)
    else:
        text = f"{counted(len(rows), 'row')} of up to {max(map(len, rows))}"
    counts = np.bincount(room.blend.cover(even_places(19_999)).place)
    shared = f"{100 * np.mean(counts[counts > 0] > 1):.0f} % of the wall"
    overlaps = f"overlaps on {shared}" if counts.max(initial=0) > 1 else "no overlaps"
    return printable(f"{text}{' in a ring' * layout.ring}; {overlaps}")


def _common_black(result: Result) -> dict[str, str]:
    text = _ratio(result.contrast)
    if result.max_contrast is not None and result.contrast < math.inf:
        best = _ratio(result.max_contrast)
        text += f" (at best {best}{verdict.best_contrast_scope(result)})"
    return {"Contrast": text}


def _own_blacks(result: Result, unit: str) -> dict[str, str]:
    # The gamut's own black is zero, but no device's is.
    mismatch = result.black_mismatch
    assert mismatch
    whose = "as it falls on the wall" if result.has_maps else "each device's own"
    worst, best = (
        _ratio(1 + result.white[1] / black if black > 0 else math.inf)
        for black in (mismatch.brightest, mismatch.darkest)
    )
    return {
        "Black": f"{whose}, {rounded(mismatch.darkest)} to {rounded(mismatch.brightest)}{unit}",
        "Contrast": worst if worst == best else f"{worst} to {best}",
        "Black mismatch": f"ΔE2000 {mismatch.delta_E:.2f}",
    }


def _xy(colour: Floats) -> str:
    x, y = XYZ_to_xy(colour)
    return f"x {x:.4f}  y {y:.4f}" if np.isfinite(x) else f"{'no light':<18}"


def _ratio(contrast: float) -> str:
    return f"{rounded(contrast)}:1" if contrast < math.inf else "unbounded (black is zero)"
