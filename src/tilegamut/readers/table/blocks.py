"""Separate a sheet's rows of readings from its titles, headings, units and footers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from tilegamut.errors import ReadError
from tilegamut.readers.limits import MAX_COLUMNS, MAX_TITLE_ROWS
from tilegamut.readers.numbers import is_number
from tilegamut.readers.origins import Lines
from tilegamut.readers.record import Source
from tilegamut.readers.table.layout import BRACKETS, Cells, Layout, read_layout
from tilegamut.readers.table.patch_names import named_patch
from tilegamut.readers.table.stated_units import is_only_a_unit
from tilegamut.readers.table.titles import section_titles
from tilegamut.readers.table.units import split_light_unit

_SAMPLE_ROWS = 12
# "#3" is a device and "#ff0000" a patch.
_COMMENT = re.compile(r"//|#(?! ?\d+\b|[0-9a-fA-F]{6}$)")
_SUMMARY = re.compile(
    r"((grand |sub)?totals?|sum|summe|average|avg|mean|median|mittel(wert)?|moyenne|promedio"
    r"|min(imum)?|max(imum)?|st(d|andard)?\W{0,2}dev(iation)?|std|sd)\.?:?",
    re.I,
)


class Row(NamedTuple):
    """Trimmed cells, not all empty, with their place in the file and the title they stand under."""

    number: int
    cells: Cells
    title: str = ""

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass
class Block:
    """The readings under one row of headings. `passed_over` may have been meant as readings."""

    layout: Layout
    heading_row: Row
    rows: list[Row] = field(default_factory=list)
    passed_over: list[Row] = field(default_factory=list)
    unit_row: Row | None = None

    def cells(self, column: int) -> list[str]:
        return [row.cells[column] if column < len(row.cells) else "" for row in self.rows]


@dataclass(frozen=True)
class Sheet:
    """How to point at a cell. `row_word` is "line" or "row"; a `turned` sheet was transposed."""

    source: Source
    row_word: str
    turned: bool = False

    def line(self, row: Row) -> str:
        return f"{'column' if self.turned else self.row_word} {row.number}"

    def origins(self, numbers: Sequence[int]) -> Lines:
        return Lines(f"{self.source.label}, {'column' if self.turned else self.row_word}", numbers)

    def error(self, row: Row, message: str, heading: str | None = None) -> ReadError:
        down, across = ("column", self.row_word) if self.turned else (self.row_word, "column")
        place = self.source.at(f"{down} {row.number}") if row.number >= 0 else self.source
        return (place.at(f"{across} {heading}") if heading else place).error(message)


def find_blocks(rows: Sequence[Row]) -> list[Block]:
    """Return the blocks of a sheet; none if it has no headings that name a colour."""
    blocks: list[Block] = []
    # Until all are known, a row's title is the number of its section.
    sections: list[list[str]] = [[]]
    title, title_cells, has_readings = "0", 0, False
    for index, row in enumerate(rows):
        block = blocks[-1] if blocks else None
        if block and _has_numbers(row, block.layout):
            _add(block, row._replace(title=title))
            has_readings = True
            continue
        if block and row.cells == block.heading_row.cells:
            continue
        above = rows[index - 1].cells if index else ()
        sample = [below.cells for below in rows[index + 1 : index + 1 + _SAMPLE_ROWS]]
        title_cells += len(row.cells)
        if layout := read_layout(row.cells, above, sample):
            blocks.append(Block(layout, row))
        elif not block and (index >= MAX_TITLE_ROWS or title_cells > 2 * MAX_COLUMNS):
            break
        elif block and not block.rows and _is_unit_row(row, block.layout):
            block.unit_row = row
        elif block and _lacks_numbers(row, block.layout) and not _is_title(row, sample, block):
            _add(block, row._replace(title=title))
        elif not is_only_a_unit(row.cells):
            if has_readings:
                title, has_readings = str(len(sections)), False
                sections.append([])
            sections[-1].append(" ".join(filter(None, row.cells)).lstrip("#/ "))
            if block and block.layout.is_wide and _is_named(row, block.layout):
                block.passed_over.append(row)
    titles = section_titles(sections if has_readings else sections[:-1])
    for block in blocks:
        block.rows = [row._replace(title=titles.get(row.title, "")) for row in block.rows]
    return blocks


def _add(block: Block, row: Row) -> None:
    layout = block.layout
    labels = [label for at in layout.textual if (label := row.cell(at))]
    if _COMMENT.match(row.cells[0]):
        block.passed_over.append(row)
    elif (
        not (labels and _SUMMARY.fullmatch(labels[0]))
        or any(map(named_patch, labels))
        or (labels[0].lower() in ("max", "min", "sd") and any(map(row.cell, layout.rgb)))
    ):
        block.rows.append(row)


def _colour_cells(row: Row, layout: Layout) -> list[str]:
    return [row.cell(column) for colour in layout.colours for column in colour.columns]


def _has_numbers(row: Row, layout: Layout) -> bool:
    cells = _colour_cells(row, layout)
    return any(map(is_number, cells)) or any(is_number(split_light_unit(one)[0]) for one in cells)


def _lacks_numbers(row: Row, layout: Layout) -> bool:
    """Whether a row without a number in it is a reading all the same, and so a faulty one."""
    if _COMMENT.match(row.cells[0]):
        return False
    if layout.is_wide:
        return all(_colour_cells(row, layout)) and _is_named(row, layout)
    signals = [*layout.rgb, *([] if layout.level is None else [layout.level])]
    return any(is_number(row.cell(column)) for column in signals) or any(
        named_patch(row.cell(column)) for column in layout.textual
    )


def _is_title(row: Row, below: Sequence[Cells], block: Block) -> bool:
    """A lone "B" is a device and not blue, if the headings follow it."""
    return (
        sum(map(bool, row.cells)) == 1
        and block.heading_row.cells in below[:3]
        and len("".join(row.cells)) == 1
    )


def _is_named(row: Row, layout: Layout) -> bool:
    labels = map(row.cell, layout.textual)
    return not _COMMENT.match(row.cells[0]) and (not layout.textual or any(labels))


def _is_unit_row(row: Row, layout: Layout) -> bool:
    cells = _colour_cells(row, layout)
    cells += [row.cell(one.light[0]) for one in layout.colours if one.light]
    return any(split_light_unit(cell)[1] or BRACKETS.fullmatch(cell) for cell in cells)
