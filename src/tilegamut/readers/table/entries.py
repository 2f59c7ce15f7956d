"""Read a block's cells as entries: which device showed which patch as which colour."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from tilegamut.model.finding import some_names
from tilegamut.readers.record import Unit, quoted
from tilegamut.readers.table.account import Account
from tilegamut.readers.table.blocks import Block
from tilegamut.readers.table.colour_values import ColourReader
from tilegamut.readers.table.column_units import ColumnUnits
from tilegamut.readers.table.light_column import on_scale_of_light
from tilegamut.readers.table.loose_places import (
    guessed_places,
    loose_place_columns,
    measured_columns,
)
from tilegamut.readers.table.patch_columns import PatchColumns
from tilegamut.readers.table.patch_names import Patch
from tilegamut.readers.table.place_columns import Found, devices_and_places
from tilegamut.readers.table.place_names import Where
from tilegamut.readers.table.row_kinds import readings_only
from tilegamut.readers.table.splits import Repeats, numbered
from tilegamut.readers.table.stated_units import Statement
from tilegamut.readers.table.vocabulary import is_free_text


class Entry(NamedTuple):
    """`refuse` raises the error for a row that lacks its chromaticity, and is None for others."""

    device: str
    patch: Patch
    full_signal: float | None
    XYZ: list[float]
    unit: Unit
    place: Where
    line: int
    refuse: Callable[[], None] | None


def block_entries(
    block: Block, outside: Mapping[int, Sequence[Statement]], account: Account
) -> Iterator[Entry]:
    """Settle, from the cells, what the headings leave open. `outside` is as for ColumnUnits."""
    block = replace(block, layout=block.layout.for_observer(account.sheet.source.observer))
    _check_headings(block, account)
    block, marking = readings_only(block, account)
    layout, rows = block.layout, block.rows
    units = ColumnUnits(block, outside, account)
    reader = ColourReader(block, units, account)
    colours = list(map(reader.read, layout.colours))
    taken = {*marking, units.column, *measured_columns(block, colours[0].XYZ)}

    signals = PatchColumns(block, taken, np.array([one.XYZ[:, 1] for one in colours]), account)
    taken |= {signals.patch, signals.level}
    patches = signals.of_sets(reader)
    if sets_are_devices := len(colours) > 1 and not (layout.is_wide or signals.side_levels):
        account.say("Named by", "the headings of the colours")
    # The rows of a wide table are devices, unless they are levels.
    has_patches = not layout.is_wide or signals.level is not None
    of_rows = max((one for one, _ in patches), key=lambda one: len(set(one))) if has_patches else []

    placing = loose_place_columns(block, taken, of_rows, account)
    found = devices_and_places(block, {*taken, *placing}, of_rows, account, at_places=bool(placing))
    for row, name in zip(rows, found.names, strict=True):
        if name is None:
            raise account.sheet.error(row, "the device has no name; fill it in")
    names = [name or "" for name in found.names]
    if placing and (places := guessed_places(block, placing, names, account)):
        found, placing = Found(names, places, {*found.columns, *placing}), ()
    unknown = [at for at in (*layout.naming, *layout.unknown) if at not in taken | found.columns]
    keys = list(zip_longest(found.places, of_rows))
    repeats = Repeats(block, names, keys, np.hstack([one.XYZ for one in colours]), account)
    unused = [at for at in layout.textual if at not in taken | found.columns]
    remarks = [at for at in unused if is_free_text(layout.headings[at])]
    devices = repeats.told_apart([at for at in unknown if at not in placing], placing, remarks)
    if unused := [at for at in unused if any(block.cells(at))]:
        account.say("Other columns", some_names([layout.named(at) for at in unused], 12))

    groups = numbered(list(zip(devices, found.places, (row.title for row in rows), strict=True)))
    sets = []
    for colour, values, (some, full) in zip(layout.colours, colours, patches, strict=True):
        XYZ, kinds = on_scale_of_light(values, groups, colour, layout, account)
        side = colour.label if sets_are_devices else ""
        sets.append((colour, side, some, full, XYZ.tolist(), kinds))
    for index, (row, device, place) in enumerate(zip(rows, devices, found.places, strict=True)):
        for colour, side, some, full, listed, kinds in sets if device is not None else ():
            one, name = listed[index], f"{device} {side}".strip()
            refuse = partial(reader.refuse_row, index, colour) if one[0] != one[0] else None
            yield Entry(name, some[index], full, one, kinds[index], place, row.number, refuse)


def _check_headings(block: Block, account: Account) -> None:
    layout = block.layout
    if layout.partial:
        fault = f"{quoted(layout.partial[0])} lacks one of X, Y, Z (or x, y, Y); add it"
        raise account.sheet.error(block.heading_row, fault)
    if any(colour.has_rival for colour in layout.colours):
        fault = "two sets of columns have the same headings; remove or rename one"
        raise account.sheet.error(block.heading_row, fault)
    if layout.unused:
        which = some_names([quoted(layout.named(*one.columns)) for one in layout.unused])
        text = f"the columns {which} hold colours too, and were left out."
        remedy = "If they are another device's, put each device's name into its own headings."
        account.remark("columns-skipped", text, remedy)
