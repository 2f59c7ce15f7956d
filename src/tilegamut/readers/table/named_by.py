"""Say what named the devices, and speak up where that was a guess."""

import re
from collections.abc import Sequence

from tilegamut.model.finding import some_names
from tilegamut.readers.record import quoted
from tilegamut.readers.table.account import Account
from tilegamut.readers.table.blocks import Block
from tilegamut.readers.table.device_names import TITLES, is_shared
from tilegamut.readers.table.place_names import named_place
from tilegamut.readers.table.vocabulary import DEVICE, words_of

# What tiles are counted by.
_GRID = {"across", "down", "horizontal", "vertical", "row", "col", "column", "zeile", "spalte"}
_STEMS = tuple(word for word in DEVICE if len(word) > 4)
# Words for one device at two times.
_STATES = {
    *("before", "after", "pre", "post", "old", "new", "cold", "warm", "vorher", "nachher"),
    *("avant", "apres", "antes", "despues", "calibrated", "uncalibrated", "corrected", "raw"),
}


def _are_like_names(labels: set[str], headings: set[str]) -> bool:
    """Whether labels are such as "PJ 2" or "B", or stand under a heading like "Sample name"."""
    if any(words_of(label) & _STATES for label in labels):
        return False
    if any(word.endswith(_STEMS) or word.startswith(_STEMS) or word == "name" for word in headings):
        return True
    return all(re.fullmatch(r"[A-Z]|[^\W\d]{1,10}[ _#-]?\d+", label) for label in labels)


def say_naming(
    block: Block, columns: Sequence[int], names: Sequence[str | None], account: Account
) -> None:
    layout = block.layout
    parts = ["the titles" if at == TITLES else layout.named(at) for at in columns]
    if any(names):
        account.say("Named by", ", ".join(parts) or "the numbers of the rows")
    distinct = list(dict.fromkeys(filter(None, names)))
    if len(distinct) == len(columns) == 1 < len(names) and columns[0] != TITLES:
        is_a_name = words_of(layout.headings[columns[0]]) & {"name", "label"}
        account.is_name_shared = is_shared(layout, columns[0]) and not is_a_name
    guessed = [at for at in columns if at != TITLES and at not in layout.naming]
    # In a wide table the rows are devices in any case, and an empty heading is an index.
    guessed = [at for at in guessed if layout.headings[at] and not layout.is_wide]
    labels = {cell for at in guessed for cell in block.cells(at)} - {""}
    # Beside a serial number that never changes, positions may be of the wall or of one picture.
    is_beside_serial = any(at not in columns and any(block.cells(at)) for at in layout.naming)
    are_places = all(map(named_place, labels))
    if len(distinct) < 2 or not labels or (are_places and not is_beside_serial):
        return
    words = set().union(*(words_of(layout.headings[at]) for at in guessed))
    is_doubtful = are_places or not (words <= _GRID or _are_like_names(labels, words))
    which = some_names([quoted(layout.named(at)) for at in guessed])
    text = f"{which} was taken to name the devices {some_names(list(map(quoted, distinct)))}."
    remedy = (
        "If so, head it 'device'. If it counts repeats, head it 'run'; if it gives places in one "
        "device's picture, add a column 'device'."
    )
    account.remark("column-unknown", text, remedy, is_note=not is_doubtful)
