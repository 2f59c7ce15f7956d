"""Columns that look like coordinates, but do not say which way they run or on what scale."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.readers.numbers import NumberError, Numbers, is_number
from tilegamut.readers.record import quoted
from tilegamut.readers.table.account import Account
from tilegamut.readers.table.blocks import Block
from tilegamut.readers.table.device_names import has_device_column, splits_into_sets
from tilegamut.readers.table.headings import read_heading
from tilegamut.readers.table.patch_names import Patch, folded
from tilegamut.readers.table.place_columns import is_axis
from tilegamut.readers.table.place_names import Where

_FIRST = "u x h s i col cols column spalte colonne columna horiz hor"
_SECOND = "v y t j row rows zeile ligne fila vert ver"
_AROUND = (
    "p|c|px|pix|pixel|pos|loc|grid|spot|point|pt|img|image|screen|tex|cam|coord|norm|index|idx|no"
    "|nr|mm|cm|m"
)
_AXES = [
    re.compile(rf"(?:{_AROUND})*(?:{names.replace(' ', '|')})(?:{_AROUND})*")
    for names in (_FIRST, _SECOND)
]
_SAME_CHROMATICITY = 0.01
_LEAST_PLACES = 5
_EVEN = 0.02


def measured_columns(block: Block, XYZ: Floats) -> set[int]:
    """The columns that give the colour again in another form, as x, y or u′, v′ beside XYZ do."""
    light = np.nan_to_num(XYZ).sum(axis=1)
    order = [at for at in np.argsort(-light)[:8] if light[at] > 0.05 * light.max()]
    found = set()
    for column in block.layout.textual:
        if not (heading := read_heading(block.layout.headings[column])):
            continue
        cells = [block.rows[at].cell(column) for at in order]
        if heading.symbol.lower() not in tuple("xyuv"):
            is_measured = all(map(is_number, cells)) and not heading.loose and not heading.label
        else:
            is_measured = not heading.label and all(
                _is_chromaticity(cell, XYZ[at], heading.symbol)
                for cell, at in zip(cells, order, strict=True)
            )
        if is_measured:
            found.add(column)
    return found - set(block.layout.naming)


def loose_place_columns(
    block: Block, taken: Collection[int | None], patches: Sequence[Patch], account: Account
) -> tuple[int, ...]:
    """A pair such as u, v or col, row, unless it counts the tiles or pixels of a wall."""
    layout = block.layout
    free = [at for at in layout.textual if at not in taken]
    if any(is_axis(layout.headings[at]) for at in free):
        return ()
    letters = {at: re.sub(r"[\W\d_]+", "", folded(layout.headings[at])[:30]) for at in free}
    pair = [next((at for at in free if axis.fullmatch(letters[at])), None) for axis in _AXES]
    if pair[0] is None or pair[1] is None:
        return ()
    columns = pair[0], pair[1]
    keys = list(map(" ".join, zip(*map(block.cells, columns), strict=True)))
    are_counts = all(re.fullmatch(r"\w*(\.0+)? \w*(\.0+)?", key) for key in set(keys))
    if has_device_column(block.rows, layout, set(free) - set(columns)):
        return columns
    if layout.is_wide and not are_counts and len(set(keys)) > 1:
        pair_name = quoted(layout.named(*sorted(columns)))
        text = f"each row was taken for a device, though {pair_name} may give places."
        remedy = "If they do, head them across and down. If not, add a column 'device'."
        account.remark("places-unread", text, remedy)
    is_a_wall = layout.is_wide or splits_into_sets([""] * len(keys), keys, patches)
    return () if is_a_wall and (are_counts or layout.is_wide) else columns


def guessed_places(
    block: Block, columns: Sequence[int], names: Sequence[str], account: Account
) -> list[Where]:
    """Each row's place, if every device was read at the same places, all over its picture."""
    pairs = list(zip(*map(block.cells, columns), strict=True))
    read: dict[str, set[tuple[str, ...]]] = defaultdict(set)
    for name, pair in zip(names, pairs, strict=True):
        read[name] |= {pair} if any(pair) else set()
    distinct = sorted(set().union(*read.values()))
    if len(distinct) < _LEAST_PLACES or any(0 < len(one) < len(distinct) for one in read.values()):
        return []
    numbers = Numbers(cell.rstrip("% ") for pair in distinct for cell in pair)
    try:
        values = np.array([[numbers.read(cell.rstrip("% ")) for cell in pair] for pair in distinct])
    except NumberError:
        return []
    across, down = map(_as_shares, values.T)
    if across is None or down is None:
        return []
    first, second = (quoted(block.layout.named(at)) for at in columns)
    account.say("Places", f"{block.layout.named(*columns)}, taken as across and down")
    text = (
        f"{first} was taken to run across the picture, from {across.min():.2g} to "
        f"{across.max():.2g} of its width, and {second} down from its top, from {down.min():.2g} "
        f"to {down.max():.2g} of its height."
    )
    remedy = "Head the columns across and down, and give them in 0–1 from the top left."
    account.remark("places-guessed", text, remedy)
    places = dict(zip(distinct, zip(across.tolist(), down.tolist(), strict=True), strict=True))
    return list(map(places.get, pairs))


def _as_shares(values: Floats) -> Floats | None:
    """Coordinates on any scale in 0–1, if they lie evenly about the middle of the picture."""
    steps = np.unique(values)
    span = steps[0] + steps[-1]
    if len(steps) < 2 or steps[0] < 0 or np.abs(steps + steps[::-1] - span).max() > _EVEN * span:
        return None
    shares: Floats = values / span
    if steps[0] in (0, 1) and (np.diff(steps) == 1).all():  # the cells of a grid
        shares = (values - steps[0] + 0.5) / len(steps)
    elif steps[-1] <= 1:
        shares = values
    return shares.round(3)


def _is_chromaticity(cell: str, XYZ: Floats, symbol: str) -> bool:
    total, weighted = XYZ.sum(), XYZ @ [1, 15, 3]
    try:
        value = float(cell.replace(",", "."))
    except ValueError:
        return not cell.endswith("%")
    if not (total > 0 and weighted > 0):
        return True
    X, Y, _ = XYZ.tolist()
    forms = {
        "x": [X / total],
        "y": [Y / total],
        "u": [4 * X / weighted],
        "v": [9 * Y / weighted, 6 * Y / weighted],
    }
    return any(abs(value - one) <= _SAME_CHROMATICITY for one in forms[symbol.lower()])
