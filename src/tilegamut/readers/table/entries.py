"""Read a block's cells as entries: which device showed which patch as which colour."""

from collections.abc import Iterator
from typing import NamedTuple

from tilegamut.readers.colours import from_uvY, from_xyY
from tilegamut.readers.numbers import NumberError, Numbers, is_number
from tilegamut.readers.record import Unit, quoted
from tilegamut.readers.table.blocks import Block, Row, Sheet
from tilegamut.readers.table.colour_columns import ColourColumns
from tilegamut.readers.table.patch_names import Patch, folded, named_patch
from tilegamut.readers.table.place_columns import devices_and_places, is_axis
from tilegamut.readers.table.place_names import Where
from tilegamut.readers.table.units import NO_UNIT, LightUnit, split_full_signal, split_light_unit

_PATCH_WORDS = ("patch", "colour", "color", "channel", "farbe", "couleur", "primary")
_SAMPLE_ROWS = 200


class Entry(NamedTuple):
    device: str
    patch: Patch
    full_signal: float | None
    XYZ: list[float]
    unit: Unit
    place: Where
    line: int


class BlockReader:
    """Settles, from the cells, what the headings of a block leave open."""

    def __init__(self, block: Block, sheet: Sheet) -> None:
        self._block, self._layout, self._sheet = block, block.layout, sheet
        self._check_headings()
        self._numbers = Numbers(
            _without_unit(row.cell(column))[0]
            for row in block.rows
            for colour in self._layout.colours
            for column in colour.columns
        )
        self._patch_column = None if self._layout.is_wide else self._find_patch_column()
        # In a turned sheet that names its patches, rows R, G and B are measured balances.
        self._rgb = () if sheet.turned and self._patch_column is not None else self._layout.rgb
        self._unit_column = next(filter(self._holds_units, self._layout.textual), None)

    def entries(self) -> Iterator[Entry]:
        rows, layout = self._block.rows, self._layout
        signals = [] if layout.is_wide else [self._signal(row) for row in rows]
        taken = {self._patch_column, self._unit_column}
        patches = [patch for patch, _ in signals]
        names, places = devices_and_places(self._block, taken, patches, self._sheet)
        for index, (row, name, place) in enumerate(zip(rows, names, places, strict=True)):
            if name is None:
                raise self._sheet.error(row, "the device has no name; fill it in")
            for colour in layout.colours:
                XYZ, unit = self._colour(row, colour)
                if layout.is_wide and (patch := named_patch(colour.label)):
                    yield Entry(name, patch, None, XYZ, unit, place, row.number)
                else:
                    side = colour.label if len(layout.colours) > 1 else ""
                    yield Entry(
                        f"{name} {side}".strip(), *signals[index], XYZ, unit, place, row.number
                    )

    def _check_headings(self) -> None:
        if self._layout.partial:
            fault = f"{quoted(self._layout.partial[0])} lacks one of X, Y, Z (or x, y, Y); add it"
        elif any(colour.has_rival for colour in self._layout.colours):
            fault = "two sets of columns have the same headings; remove or rename one"
        else:
            return
        raise self._sheet.error(self._block.heading_row, fault)

    def _find_patch_column(self) -> int | None:
        layout, sample = self._layout, self._block.rows[:_SAMPLE_ROWS]

        def claim(column: int) -> tuple[bool, bool, int]:
            levels = ("" if layout.level is None else row.cell(layout.level) for row in sample)
            patches = list(map(named_patch, (row.cell(column) for row in sample), levels))
            count = sum(patch is not None for patch in patches)
            headed = any(word in folded(layout.headings[column]) for word in _PATCH_WORDS)
            # Devices may be called "B1" or "G2", but only patches are plain colours.
            plain = any(patch and not patch.coded for patch in patches)
            return count > 0 and (headed or (plain and 2 * count > len(sample))), headed, count

        # A place of "50%" is no grey.
        others = (at for at in layout.textual if not is_axis(layout.headings[at]))
        candidates = [at for at in others if folded(layout.headings[at]) != "device"]
        best = max(candidates, key=claim, default=None)
        if best is not None and claim(best)[0]:
            return best
        if not layout.rgb and layout.level is None:
            raise self._sheet.error(
                self._block.heading_row,
                "no column says which patch each reading is of; add a column 'patch' with black, "
                "red, green and blue, or columns R, G and B",
            )
        return None

    def _holds_units(self, column: int) -> bool:
        cells = {row.cell(column) for row in self._block.rows[:_SAMPLE_ROWS]} - {""}
        return bool(cells) and all(split_light_unit(cell)[0] == "" for cell in cells)

    def _signal(self, row: Row) -> tuple[Patch, float | None]:
        """The row's patch, and the full signal if the table states it."""
        layout = self._layout
        label = None if self._patch_column is None else row.cell(self._patch_column)
        if self._rgb and (label is None or any(map(row.cell, self._rgb))):
            cells, scales = zip(*(split_full_signal(row.cell(at)) for at in self._rgb), strict=True)
            red, green, blue = (
                self._number(row, column, cell)
                for column, cell in zip(self._rgb, cells, strict=True)
            )
            return Patch((red, green, blue), coded=True), scales[0] or layout.full_signal
        level = "" if layout.level is None else row.cell(layout.level)
        if patch := named_patch("grey" if label is None else label, level):
            return patch, layout.full_signal
        column = layout.level if self._patch_column is None else self._patch_column
        raise self._sheet.error(
            row,
            f"{quoted(level if label is None else label)} is not a known patch; use a name such "
            "as black, red or grey 50%, or give columns R, G and B",
            self._heading(column or 0),
        )

    def _colour(self, row: Row, colour: ColourColumns) -> tuple[list[float], Unit]:
        cells, units = zip(*(_without_unit(row.cell(at)) for at in colour.columns), strict=True)
        values = [self._number(row, *pair) for pair in zip(colour.columns, cells, strict=True)]
        if self._unit_column is not None:
            units += (split_light_unit(row.cell(self._unit_column))[1],)
        unit = next(filter(None, (*units, colour.unit, self._block.unit)), NO_UNIT)
        try:
            if colour.form != "XYZ":
                values = (from_xyY if colour.form == "xyY" else from_uvY)(*values)
        except NumberError as error:
            raise self._sheet.error(row, str(error), self._heading(colour.columns[1])) from None
        return [value * unit.factor for value in values], unit.kind

    def _number(self, row: Row, column: int, cell: str) -> float:
        try:
            return self._numbers.read(cell)
        except NumberError as error:
            raise self._sheet.error(row, str(error), self._heading(column)) from None

    def _heading(self, column: int) -> str:
        return f"{column + 1} ({quoted(self._layout.headings[column])})"


def _without_unit(cell: str) -> tuple[str, LightUnit | None]:
    if is_number(cell):
        return cell, None
    number, unit = split_light_unit(cell)
    return (number, unit) if is_number(number) else (cell, None)
