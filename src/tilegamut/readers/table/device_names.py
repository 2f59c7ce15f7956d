"""Decide which rows of a table belong to which device.

Taking two devices for repeated readings of one would be a silent misread, so whatever splits the
rows into complete sets of patches is taken to name devices, unless its heading says otherwise.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence

from tilegamut.readers.naming import tidied
from tilegamut.readers.numbers import is_number
from tilegamut.readers.table.blocks import Row
from tilegamut.readers.table.layout import Layout
from tilegamut.readers.table.patch_names import Patch, folded

# Headings that are as likely to stand over the names or numbers of patches as of devices.
_VAGUE = {"name", "label", "id"}
# Under these, a value that never changes may be common to several devices.
_SHARED = {*_VAGUE, "model"}
_REPEAT_TITLE = re.compile(r"\b(run|repeat|trial|pass|take|page)\b", re.I)
# The apostrophe with which a spreadsheet is told that a cell is not a formula.
_FORMULA_GUARD = re.compile(r"^'(?=[=+\-@])")
_LEAST_PATCHES = 3


def device_names(
    rows: Sequence[Row],
    layout: Layout,
    taken: Collection[int | None],
    patches: Sequence[Patch],
    *,
    at_places: bool = False,
) -> Sequence[str | None]:
    """Return each row's device: "" if the table names none, None where a name is missing.

    `taken` are the columns that hold something else, and `patches` those of a table that is not
    wide. If the rows are `at_places`, a wide table has several for each device.
    """
    naming, unknown = (
        [column for column in columns if column not in taken and any(_cells(rows, column))]
        for columns in (layout.naming, layout.unknown)
    )
    if layout.is_wide and at_places:
        if not naming:
            return [""] * len(rows)
        columns = [filled_down(_cells(rows, column)) for column in naming]
        return _joined(columns)
    if layout.is_wide:
        return _one_a_row(rows, naming, unknown)
    clear = [column for column in naming if folded(layout.headings[column]) not in _VAGUE]
    names = filled_down(_cells(rows, clear[0])) if clear else [""] * len(rows)
    if clear and not names[0]:
        return [name or None for name in names]
    others = [filled_down(_cells(rows, at)) for at in naming + ([] if clear else unknown)]
    titles = ["" if _REPEAT_TITLE.search(row.title) else row.title for row in rows]
    for labels in [*others, titles]:
        if _splits_into_sets(names, labels, patches):
            names = [f"{name} {label}".strip() for name, label in zip(names, labels, strict=True)]
    if not any(names) and naming and len(set(others[0])) == 1:
        return others[0]
    return names


def has_device_column(rows: Sequence[Row], layout: Layout, among: Collection[int]) -> bool:
    """Whether one of these columns is headed as naming devices, and does."""
    return any(
        len(set(filter(None, _cells(rows, at)))) > (folded(layout.headings[at]) in _SHARED)
        for at in layout.naming
        if at in among
    )


def _one_a_row(rows: Sequence[Row], naming: list[int], unknown: list[int]) -> Sequence[str | None]:
    columns = [_cells(rows, column) for column in naming]
    if not columns:
        columns = [_cells(rows, column) for column in unknown]
        columns = [one for one in columns if all(one) and len(set(one)) == len(one)]
        columns = sorted(columns, key=lambda cells: is_number(cells[0]))[:1]
    if not columns:
        return [""] if len(rows) == 1 else [f"row {row.number}" for row in rows]
    return _joined(columns)


def _joined(columns: list[list[str]]) -> Sequence[str | None]:
    """The first column's names, lengthened by each other column that tells more devices apart."""
    names = columns[0]
    for labels in columns[1:]:
        if len(set(zip(names, labels, strict=True))) > len(set(names)):
            names = [f"{name} {label}".strip() for name, label in zip(names, labels, strict=True)]
    return [name or None for name in names]


def _splits_into_sets(names: list[str], labels: list[str], patches: Sequence[Patch]) -> bool:
    """Whether the labels cut some device's rows into parts that each repeat the same patches."""
    parts: dict[str, dict[str, set[Patch]]] = defaultdict(lambda: defaultdict(set))
    for name, label, patch in zip(names, labels, patches, strict=True):
        parts[name][label].add(patch)
    return any(
        len(sets) > 1 and len(set.intersection(*sets.values())) >= _LEAST_PATCHES
        for sets in parts.values()
    )


def _cells(rows: Sequence[Row], column: int) -> list[str]:
    return [tidied(_FORMULA_GUARD.sub("", row.cell(column))) for row in rows]


def filled_down(cells: list[str]) -> list[str]:
    """Merged cells, and people, leave a name out when it is the one above."""
    filled: list[str] = []
    for cell in cells:
        filled.append(cell if cell or not filled else filled[-1])
    return filled
