"""CSV, TSV and other delimited text."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise

from tilegamut.readers.limits import MAX_ROWS, MAX_TITLE_ROWS
from tilegamut.readers.numbers import is_number
from tilegamut.readers.record import Record, Source
from tilegamut.readers.table.bare_text import (
    has_row_names,
    with_plain_header,
    with_units_joined,
    without_headings,
)
from tilegamut.readers.table.blocks import Block, Row, Sheet, find_blocks
from tilegamut.readers.table.layout import read_layout
from tilegamut.readers.table.records import (
    NO_HEADINGS,
    read_blocks,
    read_sheet,
    trimmed_rows,
    turned,
)
from tilegamut.readers.table.spectral_columns import read_spectra
from tilegamut.readers.table.stacked import unstacked
from tilegamut.readers.table.wavelengths import may_hold_spectra

_DELIMITERS = "\t;,| "
# Empty rows do not count towards the title, so look well past it for the headings.
_OPENING_LINES = 5 * MAX_TITLE_ROWS
_RULE = re.compile(r"[-=+:| ]{3,}")


def read_delimited(text: str, source: Source) -> list[Record]:
    if text.count("\n") > MAX_ROWS:
        raise source.error(f"has over {MAX_ROWS:,} lines; save a very large wall as .npy")
    text, sheet = with_plain_header(text), Sheet(source, "line")
    openings = {}
    for delimiter in _DELIMITERS:
        opening = islice(_split(text, delimiter, source), _OPENING_LINES)
        openings[delimiter] = _rows(opening, delimiter, source)
        if may_hold_spectra(openings[delimiter]) and (
            records := read_spectra(trimmed_rows(_split(text, delimiter, source), source), sheet)
        ):
            return records
        if _is_table(find_blocks(openings[delimiter]), delimiter):
            blocks = find_blocks(rows := _rows(_split(text, delimiter, source), delimiter, source))
            _check_widths(blocks, delimiter, sheet)
            return read_blocks(blocks, rows, sheet)
    for delimiter, rows in openings.items():
        if unstacked(rows) or (
            delimiter != " " and _is_table(find_blocks(turned(rows)), delimiter)
        ):
            rows = trimmed_rows(_split(text, delimiter, source), source)
            if records := read_sheet(rows, sheet):
                return records
    named = (without_headings(rows) for rows in openings.values())
    raise source.other_kind(next(filter(None, named), NO_HEADINGS))


def _rows(numbered: Iterable[tuple[int, list[str]]], delimiter: str, source: Source) -> list[Row]:
    """The rows, with an empty heading put over row names that have none."""
    rows = trimmed_rows(numbered, source)
    for index, (first, second) in enumerate(pairwise(rows[:MAX_TITLE_ROWS])):
        if len(second.cells) == len(first.cells) + 1 and read_layout(first.cells, (), ()):
            if has_row_names(first.cells, rows[index + 1 :], delimiter):
                rows[index] = first._replace(cells=["", *first.cells])
            break
    return rows


def _is_table(blocks: list[Block], delimiter: str) -> bool:
    """Whether rows follow the headings, and this delimiter is not mere padding after another."""
    return any(
        # Between spaces, any prose could pass for headings.
        delimiter != " " or len(row.cells) == len(block.heading_row.cells)
        for block in blocks
        if not block.heading_row.cells[0].endswith((",", ";"))
        for row in block.rows
    )


def _split(text: str, delimiter: str, source: Source) -> Iterator[tuple[int, list[str]]]:
    """Yield each row with the line on which it starts."""
    lines: Iterator[str] = io.StringIO(text)
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            if not _RULE.fullmatch(delimiter.join(cells)):
                is_spaced = delimiter == " " and any(cell[:1] in "([" for cell in cells)
                yield start, with_units_joined(cells) if is_spaced else cells
            start = reader.line_num + 1
    except csv.Error as error:
        place = source.at(f"line {start}")
        raise place.other_kind(f"{error}; look for a quote that is never closed") from None


def _check_widths(blocks: list[Block], delimiter: str, sheet: Sheet) -> None:
    """Refuse rows whose cells have slipped out from under their headings."""
    for block in blocks:
        width = len(block.heading_row.cells)
        # A cell that is missing can pull a number from an extra column under X, Y or Z.
        numeric_ends = sum(is_number(row.cell(width - 1)) for row in block.rows)
        last = max(column for colour in block.layout.colours for column in colour.columns)
        for row in block.rows:
            if delimiter == " " and len(row.cells) != width:
                remedy = "separate the columns by commas or tabs, or put quotes around names"
            elif delimiter == "," and any(map(is_number, row.cells[width:])):
                remedy = "with decimal commas, separate the columns by semicolons"
            elif last < len(row.cells) < width and 2 * numeric_ends > len(block.rows):
                remedy = "add the missing cell"
            elif _swallows_rows(row, delimiter, width):
                raise sheet.error(row, "a quote is not closed on this line; close or remove it")
            else:
                continue
            raise sheet.error(row, f"has {len(row.cells)} cells for {width} headings; {remedy}")


def _swallows_rows(row: Row, delimiter: str, width: int) -> bool:
    return any("\n" in cell and cell.count(delimiter) >= width - 1 for cell in row.cells)
