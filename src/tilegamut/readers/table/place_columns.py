"""Decide whether a table's columns give places in a device's picture, or name the devices.

"left" and "right" may be two sides of one picture or two projectors, and across 1, 2, 3 may count
the tiles of a wall. They are places only where they vary within a device.
"""

import re
from collections import Counter
from collections.abc import Collection, Hashable, Sequence
from typing import NamedTuple

from tilegamut.errors import ReadError
from tilegamut.model.places import CENTRE
from tilegamut.readers.table.account import Account
from tilegamut.readers.table.blocks import Block, Sheet
from tilegamut.readers.table.device_names import device_names, filled_down, has_device_column
from tilegamut.readers.table.named_by import say_naming
from tilegamut.readers.table.patch_names import Patch, folded
from tilegamut.readers.table.place_names import Where, named_place
from tilegamut.readers.table.place_shares import place_shares

Names = Sequence[str | None]

_ACROSS, _DOWN = {"across", "horizontal"}, {"down", "vertical"}
_POSITION = {
    *("position", "pos", "place", "location", "loc", "spot", "point", "pt", "zone", "region"),
    *("area", "messpunkt", "messort", "messstelle", "punkt", "ort", "stelle", "emplacement"),
    *("posicion", "punto", "zona", "posizione"),
}
_FILLERS = {
    *("position", "pos", "place", "in", "on", "of", "the", "from", "top", "left", "to", "name"),
    *("screen", "picture", "image", "wall", "measurement", "measuring", "meter", "no", "nr", "id"),
    *("percent", "pct", "fraction", "share", "relative", "normalised", "normalized", "x", "y"),
    *("number", "index", "test", "grid", "ansi", "sample", "de", "mesure"),
}
_LENGTHS = {"px", "pixel", "pixels", "mm", "cm", "m", "inch", "inches", "ft"}
_TILE_NUMBERS = set(map(str, range(11)))
_LEAST_COLOURED = 3
_MOST_NAMED = 20
# So many places under one serial number are one picture's, and the number is no meter's.
_MANY = 5
_SERIAL = {"serial", "sn", "seriennummer", "unit"}


class Found(NamedTuple):
    """Each row's device and place, and the columns that gave them."""

    names: Names
    places: Sequence[Where]
    columns: set[int]


def devices_and_places(
    block: Block,
    taken: Collection[int | None],
    patches: Sequence[Patch],
    account: Account,
    *,
    at_places: bool,
) -> Found:
    """Return each row's device and place. The arguments are those of `device_names`."""
    table = _Table(block, taken, patches, account.sheet)
    if found := table.by_coordinates() or table.by_labels():
        names, places = found
    else:
        naming = device_names(block.rows, block.layout, taken, patches, at_places=at_places)
        names, places = naming.names, [None] * len(block.rows)
        table.naming, table.placing = naming.columns, ()
    if table.placing:
        account.say("Places", block.layout.named(*table.placing))
    say_naming(block, table.naming, names, account)
    return Found(names, places, {*table.naming, *table.placing})


def is_axis(heading: str) -> bool:
    """Whether a column says how far across or down a place is."""
    words = _words(heading)
    return bool(words & (_ACROSS | _DOWN)) and words <= _ACROSS | _DOWN | _FILLERS | _LENGTHS


def names_its_devices(block: Block) -> bool:
    """Whether a column that is not headed as a position names the devices."""
    layout = block.layout
    others = [at for at in layout.naming if not _words(layout.headings[at]) & _POSITION]
    return has_device_column(block.rows, layout, others)


def _words(heading: str) -> set[str]:
    words = set(re.findall(r"[^\W\d_]+", folded(heading)))
    if words & _POSITION and len(axis := words & {"x", "y"}) == 1:  # such as "pos x"
        return words - _POSITION | {"across" if axis == {"x"} else "down"}
    return words


class _Table:
    def __init__(
        self, block: Block, taken: Collection[int | None], patches: Sequence[Patch], sheet: Sheet
    ) -> None:
        self._block, self._rows, self._layout = block, block.rows, block.layout
        self._taken, self._patches, self._sheet = taken, patches, sheet
        self._cells = block.cells
        # The columns of the last answer.
        self.naming: Sequence[int] = ()
        self.placing: Sequence[int] = ()
        self._words = {
            at: _words(self._layout.headings[at]) for at in self._layout.textual if at not in taken
        }

    def names_without(self, *columns: int | None) -> Names:
        """The devices, given that these columns hold places."""
        taken = {*self._taken, *columns}
        found = device_names(
            self._rows, self._layout, taken, self._patches, at_places=bool(columns)
        )
        if columns:
            self.naming, self.placing = found.columns, [at for at in columns if at is not None]
        return found.names

    def by_coordinates(self) -> tuple[Names, Sequence[Where]] | None:
        across, down = (self._column(axis, _LENGTHS) for axis in (_ACROSS, _DOWN))
        column = down if across is None else across
        if column is None:
            return None
        axes = [at for at in (across, down) if at is not None]
        cells = list(zip(*map(self._cells, axes), strict=True))
        position = self._column(_POSITION)
        labels = [""] * len(cells) if position is None else self._cells(position)
        keys = [pair if any(pair) else label for pair, label in zip(cells, labels, strict=True)]
        # A column that only labels the places must not split them into devices.
        echoes = [at for at in self._words if _echoes(self._cells(at), keys)]
        names = self.names_without(*axes, *set(echoes) - set(self._layout.naming))
        counts = all(cell in _TILE_NUMBERS for pair in cells for cell in pair)
        if not _varies(names, keys):
            if counts or len(axes) < 2 or len(set(keys)) > 1 or not self._are_shares(axes):
                return None
        elif counts and not self._has_devices(*axes) and self._are_devices(list(map(str, keys))):
            return None
        if len(axes) < 2:
            fault = "a place needs both columns, across and down; add the other"
            raise self._sheet.error(self._block.heading_row, fault)
        places: list[Where] = [
            (float(x), float(y)) if any(pair) else named_place(label) or label or None
            for (x, y), pair, label in zip(self._shares(axes), cells, labels, strict=True)
        ]
        return names, self._spread(names, places)

    def by_labels(self) -> tuple[Names, Sequence[Where]] | None:
        column = self._column(_POSITION)
        if column is None and (column := self._column_of_places()) is None:
            return None
        names = self.names_without(column)
        cells = self._cells(column)
        # Beside an A, a B is no bottom.
        are_letters = any(len(cell) == 1 and not named_place(cell) for cell in set(cells))
        given: list[Where] = [
            cell or None if are_letters and len(cell) == 1 else named_place(cell) or cell or None
            for cell in cells
        ]
        if not _varies(names, [place or CENTRE for place in given]):
            return None
        if not _varies(names, filled_down(self._cells(column))) and not self._repeats(names):
            return None
        places = self._spread(names, given)
        is_one_picture = self._has_devices(column) or (
            self._has_serial() and len(set(places)) >= _MANY
        )
        if not is_one_picture and self._are_devices(places):
            if _varies(names, self.names_without()):
                return None
            labels = filled_down(self._cells(column))
            apart = [f"{name} {label}".strip() for name, label in zip(names, labels, strict=True)]
            self.naming, self.placing = [*self.naming, column], ()
            return apart, [None] * len(apart)
        if any(isinstance(place, str) for place in places) and self._is_sequence(places):
            return None
        return names, places

    def _column(self, wanted: set[str], units: Collection[str] = ()) -> int | None:
        allowed = {*wanted, *_FILLERS, *units}
        found = [
            at
            for at, words in self._words.items()
            if words & wanted and words <= allowed and any(self._cells(at))
        ]
        # Of "Location" and "Position", the one that changes most is the place in the picture.
        return max(found, key=lambda at: len(set(self._cells(at))), default=None)

    def _column_of_places(self) -> int | None:
        """A column under any other heading whose cells are places, such as "top left"."""
        for column in set(self._words) - set(self._layout.naming):
            labels = set(self._cells(column)) - {""}
            are_named = 1 < len(labels) <= _MOST_NAMED and all(map(named_place, labels))
            if are_named and max(map(len, labels)) > 1:
                return column
        return None

    def _has_devices(self, *besides: int) -> bool:
        return has_device_column(self._rows, self._layout, set(self._words) - set(besides))

    def _has_serial(self) -> bool:
        naming = self._layout.naming
        return any(self._words.get(at, set()) & _SERIAL and any(self._cells(at)) for at in naming)

    def _are_shares(self, axes: list[int]) -> bool:
        try:
            return bool(self._shares(axes))
        except ReadError:
            return False

    def _shares(self, axes: list[int]) -> list[list[float]]:
        if any(self._words[at] & _LENGTHS for at in axes):
            fault = "give across and down in 0–1 or in percent of the picture, not as lengths"
            raise self._sheet.error(self._block.heading_row, fault)
        return place_shares(self._block, axes, self._sheet)

    def _repeats(self, *columns: Sequence[Hashable]) -> int:
        """How many rows repeat an earlier row's patch, and its values in these columns."""
        patches: Sequence[Hashable] = self._patches or [None] * len(self._rows)
        return len(self._rows) - len(set(zip(patches, *columns, strict=True)))

    def _spread(self, names: Names, places: list[Where]) -> list[Where]:
        """Fill a place down if it heads its rows, as merged cells do. Else empty is the centre."""
        heads = [index for index, place in enumerate(places) if place is not None]
        if not heads or not all(index + 1 < len(places) for index in heads):
            return places
        if any(places[index + 1] is not None for index in heads):
            return places
        filled = list(places)
        for index in range(1, len(filled)):
            if filled[index] is None and names[index] == names[index - 1]:
                filled[index] = filled[index - 1]
        return filled if self._repeats(names, filled) < self._repeats(names, places) else places

    def _are_devices(self, places: Sequence[Where]) -> bool:
        """Whether each label has the primaries, as a device of its own would."""
        if self._layout.is_wide:
            return not self._patches
        coloured: dict[Where, set[Patch]] = {place: set() for place in places}
        for place, patch in zip(places, self._patches, strict=True):
            if len(set(patch.rgb)) > 1:
                coloured[place].add(patch)
        return sum(len(some) >= _LEAST_COLOURED for some in coloured.values()) > 1

    def _is_sequence(self, places: Sequence[Where]) -> bool:
        """Whether the labels number the patches of a chart: no patch is read at most of them."""
        if self._layout.is_wide:
            return False
        read = Counter(patch for patch, _ in set(zip(self._patches, places, strict=True)))
        return 2 * max(read.values()) <= len(set(places))


def _varies(names: Names, keys: Sequence[Hashable]) -> bool:
    return len(set(zip(names, keys, strict=True))) > len(set(names))


def _echoes(cells: Sequence[str], keys: Sequence[Hashable]) -> bool:
    """Whether a column changes, but only from one place to another."""
    return len(set(cells)) > 1 and len(set(zip(cells, keys, strict=True))) == len(set(keys))
