"""Find wavelengths in a sheet, and turn those that run down it to run across."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby, pairwise

from tilegamut.readers.limits import MAX_TITLE_ROWS
from tilegamut.readers.numbers import is_number
from tilegamut.readers.spectra.integration import LEAST_BANDS
from tilegamut.readers.spectra.units import not_power, spectral_unit
from tilegamut.readers.table.blocks import Row, Sheet
from tilegamut.readers.table.patch_names import named_patch

UNIT_COLUMN = "unit of the spectrum"

_WAVELENGTH = re.compile(
    r"(?:(?:spec[a-z]*|spd|radiance|wavelength|wl|lambda|λ|nm|le|[lswx])[ _.(\[]*){0,2}"
    r"(\d+(?:[.,]\d+)?(?:e\+?\d\d?)?)[ _(\[]*(?:nm)?[)\]]?(?: *[(\[].*[)\]])?",
    re.I,
)
_HEADING = re.compile(r"wave|wellenl|longueur|longitud|lambda|λ|(?<![a-z/])(nm|wl)\b", re.I)
_REMARK = re.compile(r"[(\[].*[)\]]")
# Spectrometers reach from the ultraviolet to the infrared. Ramps and counters start lower.
_SHORTEST, _LONGEST, _WIDEST_STEP = 170, 2600, 25
_FIRST_COLUMNS = 12


def wavelength(cell: str) -> float | None:
    """Read "380", "380 nm", "SPEC_380" or R's "X380"."""
    found = _WAVELENGTH.fullmatch(cell) if len(cell) < 60 else None
    return float(found[1].replace(",", ".")) if found else None


def wavelength_columns(row: Row) -> dict[int, float]:
    """The wavelengths that head columns in this row, if they make a spectrum."""
    some = map(wavelength, row.cells[::LEAST_BANDS])
    if len(row.cells) < LEAST_BANDS or not any(one and one >= _SHORTEST for one in some):
        return {}
    read = enumerate(map(wavelength, row.cells))
    for _, run in groupby(read, key=lambda pair: pair[1] is None):
        columns = {at: value for at, value in run if value is not None}
        values = list(columns.values())
        if _is_spectrum(values) and values in (sorted(values), sorted(values, reverse=True)):
            return columns
    return {}


def _is_spectrum(values: Sequence[float]) -> bool:
    distinct = sorted(set(values))
    if len(distinct) < LEAST_BANDS:
        return False
    steps = sorted(high - low for low, high in pairwise(distinct))
    is_visible = _SHORTEST <= distinct[0] <= 500 and 600 <= distinct[-1] <= _LONGEST
    return is_visible and steps[len(steps) // 2] <= _WIDEST_STEP


def column_of_wavelengths(rows: Sequence[Row], *, must_be_named: bool) -> int | None:
    """The column that its heading or its cells name as wavelengths, or else a first that fits."""
    for column in range(_FIRST_COLUMNS):
        is_named = any(_HEADING.search(row.cell(column)) for row in rows[:MAX_TITLE_ROWS])
        if is_named or (column == 0 and not must_be_named):
            found = (wavelength(row.cell(column)) for row in rows)
            if _is_spectrum([value for value in found if value is not None]):
                return column
    return None


def may_hold_spectra(opening: Sequence[Row]) -> bool:
    """A quick look at the first rows of a sheet, which may end before a spectrum does."""
    rows = opening[:MAX_TITLE_ROWS]
    if any(
        len(row.cells) > 1 and any(map(_HEADING.search, row.cells[:_FIRST_COLUMNS])) for row in rows
    ):
        return True
    firsts = [wavelength(row.cells[0]) or 0 for row in rows if len(row.cells) > 1]
    has_column = sum(_SHORTEST <= one <= _LONGEST for one in firsts) >= LEAST_BANDS
    return has_column or any(map(wavelength_columns, rows))


def aligned(rows: Sequence[Row]) -> list[Row]:
    """Put headings over their columns where NumPy made a comment of them, or R left one out."""
    rows = list(rows)
    for at, (row, below) in enumerate(pairwise(rows[:MAX_TITLE_ROWS])):
        cells, width = list(row.cells), len(below.cells)
        if width < 3 or not is_number(below.cells[-1]) or len(cells) < width - 1:
            continue
        if cells[0] in ("#", "%") and len(cells) == width + 1:
            del cells[0]
        elif len(cells) == width - 1 and not _HEADING.search(cells[0]):
            names = [one.cells[0] for one in rows[at + 1 :] if len(one.cells) == width]
            cells[:0] = [""] * (len(set(names)) == len(rows) - at - 1)
        elif len(cells) == width - 1 and below.cells[0] == "1":
            cells.insert(0, "")
        cells[0] = re.sub(r"^[#%] *(?=\w)", "", cells[0])
        rows[at] = row._replace(cells=cells)
        break
    return rows


def turned_across(rows: Sequence[Row], column: int, sheet: Sheet) -> tuple[list[Row], bool]:
    """A row for each spectrum, and whether those rows are numbered by the sheet's columns."""
    across: list[Row] = []
    above: list[Row] = []
    are_columns = False
    for has_values, some in groupby(rows, lambda row: wavelength(row.cell(column)) is not None):
        if not has_values:
            above = list(some)
            continue
        body = list(some)
        if len(body) < LEAST_BANDS:  # a number in a title
            across += above + body
            continue
        labels, values = _roles(body, column)
        if not values:
            raise sheet.error(body[0], "has wavelengths but no spectrum beside them")
        count = _heading_count(above, values)
        across += above[: len(above) - count]
        across += _spectra(above[len(above) - count :], body, column, labels, values, sheet)
        are_columns = len(values) > 1
    return across, are_columns


def _roles(body: list[Row], column: int) -> tuple[list[int], list[int]]:
    """The columns that say whose spectrum a row belongs to, and those that hold spectra."""
    bands = len({row.cell(column) for row in body})
    labels: list[int] = []
    values: list[int] = []
    zeros = []
    for at in range(max(len(row.cells) for row in body)):
        cells = [row.cell(at) for row in body]
        counts = Counter(cells)
        is_counter = cells[0] in ("0", "1") and cells[-1] == str(int(cells[0]) + len(cells) - 1)
        if at == column or not any(counts) or is_counter:
            continue
        is_numeric = any(map(is_number, counts))
        # In a long table, a label stands once beside each wavelength.
        is_label = not is_numeric or 2 * min(counts.values()) > bands
        (labels if is_label else values).append(at)
        if is_numeric and len(counts) == 1 and at > column:
            zeros.append(at)
    # Beside other spectra, a column that never changes is a black with no light in it.
    zeros = zeros if len(values) > 1 else []
    return [at for at in labels if at not in zeros], sorted(values + zeros)


def _heading_count(above: list[Row], values: list[int]) -> int:
    """How many of the rows above are headings. Titles do not reach across the spectra."""
    if len(values) == 1:
        return min(len(above), 1)
    count = 0
    while count < len(above) and any(above[-1 - count].cell(at) for at in values[1:]):
        count += 1
    return count


def _spectra(
    headings: list[Row],
    body: list[Row],
    column: int,
    labels: list[int],
    values: list[int],
    sheet: Sheet,
) -> list[Row]:
    """One block with its wavelengths across."""
    if not headings or (len(values) == 1 and not labels):
        raise sheet.source.other_kind(
            "holds spectra that do not say which patches they are of; put them in one table, "
            "headed like wavelength,black,red,green,blue"
        )
    last = headings[-1]
    of_columns = [pair for row in headings for pair in _column_labels(row, column, values)]
    if len(values) == 1:
        of_columns = [(UNIT_COLUMN, [last.cell(values[0])])]

    spectra: dict[tuple[object, ...], dict[str, Row]] = defaultdict(dict)
    seen: Counter[tuple[str, ...]] = Counter()
    for row in body:
        key, band = tuple(map(row.cell, labels)), row.cell(column)
        spectra[(*key, seen[(*key, band)])][band] = row
        seen[(*key, band)] += 1
    bands = list(dict.fromkeys(row.cell(column) for row in body))
    # The unit may stand in the heading of the wavelengths.
    titles = [Row(last.number, [text]) for text in [last.cell(column)] if spectral_unit(text)]
    names = [*map(last.cell, labels), *(name for name, _ in of_columns)]
    rows = [*titles, Row(last.number, [*names, *bands])]
    for spectrum in spectra.values():
        first = next(iter(spectrum.values()))
        if lacking := [band for band in bands if band not in spectrum]:
            raise sheet.error(first, f"starts a spectrum with no value at {lacking[0]}; add it")
        for index, at in enumerate(values):
            cells = [*map(first.cell, labels), *(each[index] for _, each in of_columns)]
            cells += [spectrum[band].cell(at) for band in bands]
            rows.append(Row(at + 1 if len(values) > 1 else first.number, cells))
    return rows


def _column_labels(row: Row, column: int, values: list[int]) -> list[tuple[str, list[str]]]:
    """What one row of headings says of each spectrum, as named columns."""
    name, cells = row.cell(column), [row.cell(at) for at in values]
    if name and not _HEADING.search(name):
        return [(name, cells)]
    has_units = any(spectral_unit(one) or not_power(one) for one in cells)
    units = [(UNIT_COLUMN, cells)] if has_units else []
    bare = [_REMARK.sub("", one).strip() if spectral_unit(one) else one for one in cells]
    devices, patches = zip(*map(_device_and_patch, bare), strict=True)
    if any(map(named_patch, patches)):
        return [*[("device", list(devices))] * any(devices), ("patch", list(patches)), *units]
    return units or [("sample" if len(set(cells)) == len(cells) else "device", cells)]


def _device_and_patch(heading: str) -> tuple[str, str]:
    """Part "left red" or "grey 50% P2"."""
    if named_patch(heading):
        return "", heading
    cuts = [
        (heading[: gap.start()], heading[gap.end() :]) for gap in re.finditer(r"[\s_:/-]+", heading)
    ]
    fitting = [(head, tail) for head, tail in cuts if named_patch(tail)]
    # In "P 1 red" the number is the device's, and not a level.
    fitting.sort(key=lambda pair: pair[1][0].isdigit() and "%" not in pair[1])
    fitting += [(tail, head) for head, tail in reversed(cuts) if named_patch(head)]
    return fitting[0] if fitting else ("", heading)
