"""The values in a DataFrame or a dict: which are single cells, and which are whole colours."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from tilegamut.common.tables import is_frame
from tilegamut.readers.limits import MAX_NESTING
from tilegamut.readers.table.colour_columns import colour_columns
from tilegamut.readers.table.patch_names import named_patch
from tilegamut.readers.table.units import split_light_unit

# A row as pairs of a heading and a value. A DataFrame may have a heading twice.
Pairs = list[tuple[str, Any]]

_TRIPLES = {
    "xyz": ("X", "Y", "Z"),
    "xyy": ("x", "y", "Y"),
    "yxy": ("Y", "x", "y"),
    "lvxy": ("Lv", "x", "y"),
    "uvy": ("u", "v", "Y"),
    "rgb": ("R", "G", "B"),
}
_TRIPLE = re.compile(rf"(?<![a-z])({'|'.join(_TRIPLES)})(?![a-z])", re.I)
_SIGNAL_KEYS = {"signal", "signals", "patch", "code", "codes", "stimulus"}


def flat_row(row: Mapping[Any, Any], depth: int) -> Pairs:
    return [
        pair for key, value in row.items() for pair in cells_of(as_heading(key), value, depth + 1)
    ]


def cells_of(heading: str, value: Any, depth: int) -> Pairs:
    """One cell, or the three of a colour or a signal."""
    if is_scalar(value := plain(value)):
        return [(heading, value.decode() if isinstance(value, bytes) else value)]
    if isinstance(value, Mapping) and depth <= MAX_NESTING:
        label = heading if named_patch(heading) else ""
        return [(f"{label} {key}".strip(), one) for key, one in flat_row(value, depth)]
    if not is_colour(value):
        return [(heading, "…")]
    match = _TRIPLE.search(heading)
    form = match[1].lower() if match else "rgb" if heading.lower() in _SIGNAL_KEYS else "xyz"
    rest = _TRIPLE.sub("", heading) if match or named_patch(heading) else ""
    if not (match or rest or form == "rgb" or heading.lower() in ("colour", "color", "value")):
        return [(heading, str(value))]
    return [
        (f"{rest} {one}".strip(), part) for one, part in zip(_TRIPLES[form], value, strict=True)
    ]


def as_heading(key: Any) -> str:
    if isinstance(key, tuple):
        return " ".join(filter(None, map(as_heading, key)))
    return "" if key is None or str(key).startswith("Unnamed: ") else str(key)


def plain(value: Any) -> Any:
    if isinstance(value, str | float | int) or is_frame(value):
        return value
    for method in ("tolist", "to_list", "to_pylist"):
        if hasattr(value, method):
            return getattr(value, method)()
    return list(value) if isinstance(value, tuple | range) else value


def is_scalar(value: Any) -> bool:
    return not (isinstance(value, list | tuple | Mapping) or is_frame(value))


def is_row(value: Any) -> bool:
    return isinstance(value, Mapping) and not (is_colour(value) and len(value) == 3)


def is_colour(value: Any) -> bool:
    if isinstance(value, Mapping):
        parts = [plain(one) for one in value.values()]
        is_flat = all(map(is_scalar, parts)) or any(_TRIPLE.search(str(key)) for key in value)
        is_flat &= all(is_scalar(one) or (len(one) == 3 and is_colour(one)) for one in parts)
        return is_flat and names_a_colour(list(value))
    return isinstance(value, list) and len(value) == 3 and all(map(is_scalar, value))


def names_a_colour(keys: Sequence[Any]) -> bool:
    headings = list(map(as_heading, keys))
    forms = (_TRIPLE.search(split_light_unit(one)[0]) for one in headings)
    return any(one and one[1].lower() != "rgb" for one in forms) or bool(
        colour_columns(headings, ())[0]
    )
