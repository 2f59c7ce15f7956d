"""A sheet of cells to the devices that it holds."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.model.finding import Finding
from tilegamut.model.readings import Readings
from tilegamut.readers.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_TITLE_ROWS
from tilegamut.readers.record import Record, Source, Unit, quoted
from tilegamut.readers.signals import codes_to_signals, usual_full_scale
from tilegamut.readers.table.blocks import Block, Row, Sheet, find_blocks
from tilegamut.readers.table.entries import BlockReader, Entry
from tilegamut.readers.table.place_columns import names_its_devices
from tilegamut.readers.table.place_names import at_places, named_place

NO_HEADINGS = (
    "has no readings under headings that name X, Y and Z, or x, y and Y; "
    "a table should start like device,patch,X,Y,Z"
)
_MANY_POSITIONS = 5
_POSITIONS_AS_DEVICES = Finding(
    "positions-as-devices",
    "Positions such as top left were taken as the names of separate devices.",
    "If they are places in one device's picture, add a column 'device' with its name.",
    is_note=True,
)


def trimmed_rows(numbered: Iterable[tuple[int, Sequence[str]]], source: Source) -> list[Row]:
    """Drop the empty rows and the spaces around cells, and hold the sheet to the limits."""
    rows, count = [], 0
    for number, cells in numbered:
        count += len(cells)
        if number > MAX_ROWS or len(cells) > MAX_COLUMNS or count > MAX_CELLS:
            raise source.error(
                f"has more than {MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns or {MAX_CELLS:,} "
                "cells; split it, or save a very large wall as .npy"
            )
        if any(trimmed := [cell.strip().strip("\u200b") for cell in cells]):
            rows.append(Row(number, trimmed))
    return rows


def turned(rows: Sequence[Row]) -> list[Row]:
    """The sheet with rows for columns, for tables that have their headings down the side."""
    if len(rows) > MAX_TITLE_ROWS:
        return []
    columns = zip_longest(*(row.cells for row in rows), fillvalue="")
    return [Row(number, cells) for number, cells in enumerate(columns, 1) if any(cells)]


def read_sheet(rows: Sequence[Row], sheet: Sheet) -> list[Record]:
    """Return the devices in a sheet; its headings may run across the top or down the side."""
    if blocks := find_blocks(rows):
        return read_blocks(blocks, sheet)
    return read_blocks(find_blocks(turned(rows)), replace(sheet, turned=True))


def read_blocks(blocks: list[Block], sheet: Sheet) -> list[Record]:
    filled = [block for block in blocks if block.rows]
    devices: dict[str, list[Entry]] = defaultdict(list)
    for block in filled:
        for entry in BlockReader(block, sheet).entries():
            name = entry.device or (block.rows[0].title if len(filled) > 1 else "")
            devices[name].append(entry)
    records = [_record(name, entries, sheet) for name, entries in devices.items()]
    if records and (passed_over := [row for block in blocks for row in block.passed_over]):
        records[0] = records[0].remarking(_passed_over(passed_over, sheet))
    are_places = len({named_place(name) for name in devices} - {None}) >= _MANY_POSITIONS
    if are_places and not any(map(names_its_devices, filled)):
        records[0] = records[0].remarking(_POSITIONS_AS_DEVICES)
    return records


def _record(name: str, entries: list[Entry], sheet: Sheet) -> Record:
    source = sheet.source
    rgb = np.array([entry.patch.rgb for entry in entries])
    coded = np.array([entry.patch.coded for entry in entries])
    remarks: tuple[Finding, ...] = ()
    if coded.any():
        stated = next((entry.full_signal for entry in entries if entry.full_signal), None)
        if stated is None and not coded.all():
            stated = _scale_of_levels(rgb[coded])
        place = source.at(f"device {quoted(name)}") if name else source
        rgb[coded], remarks = codes_to_signals(rgb[coded], place, stated)
    units = {entry.unit for entry in entries}
    unit = next(one for one in (Unit.RELATIVE, Unit.UNSTATED, Unit.ABSOLUTE) if one in units)
    readings = Readings(name, rgb, [entry.XYZ for entry in entries])
    readings, kept, unplaced = at_places(readings, [entry.place for entry in entries])
    origins = sheet.origins([entries[index].line for index in kept])
    return Record(readings, unit, remarks + unplaced, origins=origins)


def _scale_of_levels(levels: Floats) -> float | None:
    """The scale of names such as "grey 128", whose ramp ends in a plain "white"."""
    highest = float(levels.max())
    if usual_full_scale(highest):
        return None
    if highest >= 50 and highest < 100 and not (levels % 5).any():
        return 100
    return 1 if highest < 1 else 255 if 100 < highest < 255 else None


def _passed_over(rows: list[Row], sheet: Sheet) -> Finding:
    more = f" and {len(rows) - 1} more" if len(rows) > 1 else ""
    return Finding(
        "row-skipped",
        f"{sheet.source.label}, {sheet.row_word} {rows[0].number}{more} "
        f"({quoted(next(filter(None, rows[0].cells)))}) was taken for a comment and left out.",
        "If it is a device, fill in its readings and remove any # before its name.",
    )
