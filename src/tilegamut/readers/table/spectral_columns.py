"""Tables of spectra. Each spectrum is replaced by its X, Y and Z, and read as any other table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.model.finding import Finding
from tilegamut.model.observer import USUAL, Observer
from tilegamut.readers.limits import MAX_TITLE_ROWS
from tilegamut.readers.luminance import UNIT_UNSTATED
from tilegamut.readers.numbers import NumberError, Numbers, is_number
from tilegamut.readers.observers import seen_by, wanted_observer
from tilegamut.readers.record import Record, quoted
from tilegamut.readers.spectra.integration import Spectra
from tilegamut.readers.spectra.units import UNSTATED, SpectralUnit, not_power, spectral_unit
from tilegamut.readers.stated import told
from tilegamut.readers.table.blocks import Row, Sheet, find_blocks
from tilegamut.readers.table.headings import read_heading
from tilegamut.readers.table.records import read_blocks
from tilegamut.readers.table.units import split_light_unit
from tilegamut.readers.table.vocabulary import OBSERVER, words_of
from tilegamut.readers.table.wavelengths import (
    UNIT_COLUMN,
    aligned,
    column_of_wavelengths,
    turned_across,
    wavelength_columns,
)

_UNIT = re.compile(r"\W*(\w+ )?units?\b", re.I)
_CHANNEL = re.compile(r"(primary|primaries|channel|ch|led|gun)\W*(no|nr|number|index|id)?", re.I)
_LEVEL = re.compile(r"setting|intensity|input value", re.I)


@dataclass
class _Summed:
    """A sheet with X, Y and Z in place of its spectra."""

    rows: list[Row] = field(default_factory=list)
    remarks: list[Finding] = field(default_factory=list)
    how: dict[str, str] = field(default_factory=dict)


def read_spectra(rows: Sequence[Row], sheet: Sheet) -> list[Record]:
    """The devices of a sheet of spectra; none if it has no spectra, or XYZ that will do."""
    observer, rows = wanted_observer(sheet.source), aligned(rows)
    if not any(map(wavelength_columns, rows[:MAX_TITLE_ROWS])):
        has_XYZ = bool(find_blocks(rows[: 2 * MAX_TITLE_ROWS]))
        if (column := column_of_wavelengths(rows, must_be_named=has_XYZ)) is None:
            return []
        rows, are_columns = turned_across(rows, column, sheet)
        sheet = replace(sheet, turned=are_columns)
        if observer == USUAL and (records := read_blocks(find_blocks(rows), rows, sheet)):
            return records
    elif observer == USUAL and any(block.rows for block in find_blocks(rows)):
        return []
    summed = _summed(rows, observer, sheet)
    return [_remarked(one, summed) for one in read_blocks(find_blocks(summed.rows), [], sheet)]


def _remarked(record: Record, summed: _Summed) -> Record:
    for key, value in summed.how.items():
        record = told(record, key, value)
    return record.remarking(
        *(one for one in dict.fromkeys(summed.remarks) if one not in record.remarks)
    )


def _summed(rows: Sequence[Row], observer: Observer, sheet: Sheet) -> _Summed:
    summed = _Summed(remarks=list(seen_by(observer, sheet.source)))
    blocks: list[tuple[list[Row], Row, list[Row]]] = []
    titles: list[Row] = []
    bands: dict[int, float] = {}
    for row in rows:
        if found := wavelength_columns(row):
            bands = found
            blocks.append((titles, row, []))
            titles = []
        elif any(is_number(row.cell(at)) for at in bands) or _is_unread(row, bands):
            if not blocks[-1][2]:  # a row of units may stand under the headings
                blocks[-1][0].extend(titles)
                titles = []
            blocks[-1][2].append(row._replace(title=" ".join(_text(one) for one in titles)))
            titles = []
        else:
            titles.append(row)
    unit = None
    for above, heading, body in blocks:
        unit = _unit_above([*above, heading], summed, sheet) or unit
        summed.rows += [row for row in above if not _is_about_spectra(row)]
        if body:
            _add_block(summed, heading, body, unit, observer, sheet)
    return summed


def _is_unread(row: Row, bands: dict[int, float]) -> bool:
    """A row of NaN is a faulty reading, and no title."""
    return bool(bands) and all(row.cell(at) and not spectral_unit(row.cell(at)) for at in bands)


def _text(row: Row) -> str:
    return " ".join(dict.fromkeys(filter(None, row.cells)))


def _is_about_spectra(row: Row) -> bool:
    return bool(spectral_unit(text := _text(row)) or re.search("observer", text, re.I))


def _unit_above(rows: list[Row], summed: _Summed, sheet: Sheet) -> SpectralUnit | None:
    units = [spectral_unit(_text(row)) for row in rows]
    for row, unit in zip(rows, units, strict=True):
        is_title, word = row is not rows[-1], not_power(_text(row))
        if is_title and _UNIT.match(_text(row)) and (word or not unit):
            raise sheet.error(row, _unknown(_text(row)))
        if word:
            message = f"{quoted(word)} stands above the spectra, but they were read as power."
            remedy = "If they are not, export them as radiance."
            summed.remarks.append(Finding("maybe-not-power", message, remedy))
    return next(filter(None, reversed(units)), None)


def _unknown(written: str) -> str:
    return f"{quoted(written)} is no known unit of spectral power; export W/(sr·m²·nm)"


def _add_block(
    summed: _Summed,
    heading: Row,
    body: list[Row],
    unit: SpectralUnit | None,
    observer: Observer,
    sheet: Sheet,
) -> None:
    bands = wavelength_columns(heading)
    others = [at for at in range(len(heading.cells)) if at not in bands]
    of_units = [at for at in others if _holds_units(heading.cell(at), body[0].cell(at))]
    units = [_unit_beside(row, of_units, sheet) or unit or UNSTATED for row in body]
    if odd := [row for row, one in zip(body, units, strict=True) if one.of_XYZ != units[0].of_XYZ]:
        raise sheet.error(odd[0], "has another kind of unit than the first spectrum; state one")
    values = _values(heading, body, list(bands), sheet) * [[one.factor] for one in units]
    spectra = Spectra.checked(np.array(list(bands.values())), values, sheet.source)
    XYZ, unit = _on_their_scale(spectra, units[0], observer, heading, body, sheet)

    kept = [at for at in others if at not in of_units and not _is_colour(heading.cell(at))]
    labels = [[row.cell(at) for at in kept] for row in body]
    names = ["level" if _LEVEL.fullmatch(heading.cell(at)) else heading.cell(at) for at in kept]
    for at, name in enumerate(names):
        if _CHANNEL.fullmatch(name) and all(one[at].isdecimal() for one in labels):
            summed.remarks.append(_name_channels(labels, at, XYZ, sheet))
            names[at] = "channel"
    said = f" ({unit.of_XYZ})" if unit.of_XYZ else ""
    summed.rows.append(Row(heading.number, [*names, *(f"{one}{said}" for one in "XYZ")]))
    for row, cells, colour in zip(body, labels, XYZ, strict=True):
        summed.rows += [Row(row.number, [row.title])] * bool(row.title)
        summed.rows.append(Row(row.number, [*cells, *(f"{one:.12e}" for one in colour)]))
    summed.remarks += [*spectra.doubts(), *[UNIT_UNSTATED] * (not unit.of_XYZ)]
    summed.how = {
        "Format": "table of spectra",
        "Columns": spectra.described(observer),
        "Unit": unit.written,
    }


def _on_their_scale(
    spectra: Spectra,
    unit: SpectralUnit,
    observer: Observer,
    heading: Row,
    body: list[Row],
    sheet: Sheet,
) -> tuple[Floats, SpectralUnit]:
    """The XYZ. A meter may scale each spectrum on its own, and give the luminance beside it."""
    XYZ, column = spectra.XYZ(observer), _luminance_column(heading)
    if column is None or unit.of_XYZ in ("cd/m²", "lux"):
        peaks = spectra.values.max(axis=1)
        if len(lit := peaks[peaks > 0]) > 2 and np.ptp(lit) <= 1e-6 * lit[0]:
            raise sheet.error(
                heading,
                "every spectrum is scaled to the same peak, so the patches' brightness is lost; "
                "export them unscaled, or add a column Lv",
            )
        return XYZ, unit
    stated, summed = _values(heading, body, [column], sheet)[:, 0], spectra.XYZ(USUAL)[:, 1]
    scales = np.divide(stated, summed, out=np.zeros(len(body)), where=summed > 1e-30)
    written = heading.cell(column)
    of_XYZ = re.sub(r"^\w+|[()\[\]]", "", written).strip() if split_light_unit(written)[1] else ""
    return XYZ * scales[:, None], SpectralUnit(f"that of the column {written}", of_XYZ)


def _luminance_column(heading: Row) -> int | None:
    symbols = {
        found.symbol: at
        for at, text in enumerate(heading.cells)
        if (found := read_heading(text)) and not found.label
    }
    return symbols.get("L", symbols.get("Y"))


def _is_colour(heading: str) -> bool:
    """Whether a column holds the meter's own X, Y, Z or the like, or their observer."""
    if words_of(heading) & OBSERVER:
        return True
    return (found := read_heading(heading)) is not None and not found.label


def _holds_units(heading: str, cell: str) -> bool:
    """Under "unit" there may as well be the device's name."""
    is_like_one = spectral_unit(cell) or not_power(cell) or "/" in cell
    return heading == UNIT_COLUMN or bool(_UNIT.match(heading) and is_like_one)


def _unit_beside(row: Row, columns: list[int], sheet: Sheet) -> SpectralUnit | None:
    for text in map(row.cell, columns):
        if not_power(text) or (not spectral_unit(text) and re.search(r"[/(\[]", text)):
            raise sheet.error(row, _unknown(text))
    return next(filter(None, (spectral_unit(row.cell(at)) for at in columns)), None)


def _values(heading: Row, body: list[Row], columns: list[int], sheet: Sheet) -> Floats:
    numbers, values = Numbers(row.cell(at) for row in body for at in columns), []
    for row in body:
        if any(row.cells[len(heading.cells) :]):
            raise sheet.error(row, "has more cells than headings; give every column a heading")
        for at in columns:
            try:
                values.append(numbers.read(row.cell(at)))
            except NumberError as error:
                raise sheet.error(row, f"at {heading.cell(at)}, {error}") from None
    return np.reshape(values, (len(body), -1))


def _name_channels(labels: list[list[str]], at: int, XYZ: Floats, sheet: Sheet) -> Finding:
    """Replace the numbers of three channels by the colours that their spectra have."""
    numbers = np.array([one[at] for one in labels])
    channels = sorted(set(numbers.tolist()))
    light = np.array([XYZ[numbers == one].sum(axis=0) for one in channels])
    order = (light / np.maximum(light.sum(axis=1, keepdims=True), 1e-300)).argmax(axis=0)
    if len(channels) != 3 or len(set(order)) != 3:
        raise sheet.source.error(
            f"has {len(channels)} numbered channels, which are not one red, one green and one "
            "blue; name them"
        )
    names = {channels[one]: name for one, name in zip(order, ("red", "green", "blue"), strict=True)}
    for one in labels:
        one[at] = names[one[at]]
    found = ", ".join(f"{number} is {names[number]}" for number in channels)
    message = f"the channels are numbered, and were named by their colours: {found}."
    return Finding("channels-named", message, "Name them if that is wrong.", is_note=True)
