"""The ways in which people write corners, rectangles and sizes in JSON."""

import math
import re
from collections.abc import Collection, Mapping
from typing import Any

from tilegamut.model.layout.matching import plain_name
from tilegamut.readers.layouts.warps import Size
from tilegamut.readers.limits import MAX_PIXELS
from tilegamut.readers.record import Source, quoted

_CORNERS = ("topleft", "topright", "bottomright", "bottomleft")
_SIDES = ("left", "top", "right", "bottom")
_SYNONYMS = {"w": "width", "h": "height", "aspectratio": "aspect", "units": "unit"} | {
    spelling: f"{level}{side}"
    for level, other in (("top", "upper"), ("bottom", "lower"))
    for side in ("left", "right")
    for spelling in (level[0] + side[0], other + side, side + level)
}
_REMARKS = {
    *("comment", "comments", "description", "note", "notes", "title", "author", "date"),
    *("remark", "remarks", "schema", "version", "model", "serial", "lens", "location", "ip"),
}
_LARGEST = 1e12
_FOUR_CORNERS = "give four [x, y]: top left, top right, bottom right, bottom left"


def plain_key(key: str) -> str:
    return _SYNONYMS.get(plain_name(key), plain_name(key))


def is_remark(key: str) -> bool:
    return key.startswith(("_", "#", "//")) or plain_name(key) in _REMARKS


def keyed(entry: Mapping[str, Any], source: Source) -> dict[str, Any]:
    """An object under plain keys, without its remarks and nulls."""
    kept = [(plain_key(k), v) for k, v in entry.items() if v is not None and not is_remark(k)]
    if len(dict(kept)) < len(kept):
        raise source.error("has one key twice, in two spellings; remove one")
    return dict(kept)


def refuse_others(entry: Mapping[str, Any], known: Collection[str], source: Source) -> None:
    if unknown := [key for key in entry if key not in known]:
        raise source.error(
            f"has the unknown key {quoted(unknown[0])}. Remove it, or start it with _ to make it a "
            "comment"
        )


def corners_of(value: Any, source: Source) -> list[list[float]]:
    if isinstance(value, dict):
        entry = keyed(value, source)
        if not entry.keys() & _CORNERS:
            left, top, right, bottom = _rectangle(entry, source)
            return [[left, top], [right, top], [right, bottom], [left, bottom]]
        refuse_others(entry, _CORNERS, source)
        value = [entry[key] for key in _CORNERS if key in entry]
    elif isinstance(value, list) and len(value) == 8:
        value = [value[at : at + 2] for at in range(0, 8, 2)]
    if not isinstance(value, list) or len(value) != 4:
        raise source.error(f"does not have four corners; {_FOUR_CORNERS}")
    return [_pair(point, ("x", "y"), source, _FOUR_CORNERS) for point in value]


def screen_of(value: Any, source: Source) -> list[float]:
    """[left, top, right, bottom]"""
    remedy = "give [left, top, right, bottom], or [width, height]"
    if isinstance(value, list) and len(value) == 4 and not isinstance(value[0], list | dict):
        return [number(each, source) for each in value]
    if isinstance(value, list) and len(value) == 2 and isinstance(value[0], list | dict):
        return [each for point in value for each in _pair(point, ("x", "y"), source, remedy)]
    if isinstance(value, dict) or (isinstance(value, list) and len(value) == 4):
        (left, top), second, (right, bottom), fourth = corners_of(value, source)
        if second != [right, top] or fourth != [left, bottom]:
            raise source.error(f"is no upright rectangle; {remedy}")
        return [left, top, right, bottom]
    return [0, 0, *_pair(value, ("width", "height"), source, remedy)]


def resolution_of(value: Any, source: Source) -> Size:
    remedy = "give the picture's pixels, such as [1920, 1080]"
    width, height = _pair(value, ("width", "height"), source, remedy)
    if width % 1 or height % 1 or min(width, height) < 2 or width * height > MAX_PIXELS:
        raise source.error(f"is {width:g} × {height:g}; {remedy}")
    return int(width), int(height)


def aspect_of(value: Any, source: Source) -> float:
    remedy = 'give the width over the height, such as 2.4 or "16:9"'
    is_pair = isinstance(value, list | dict) or re.search("[:xX×/]", str(value))
    width, height = _pair(value if is_pair else [value, 1], ("width", "height"), source, remedy)
    if min(width, height) <= 0:
        raise source.error(f"is not above zero; {remedy}")
    return width / height


def truth_of(value: Any, source: Source) -> bool:
    word = str(value).strip().lower()
    if word not in ("true", "yes", "1", "false", "no", "0"):
        raise source.error(f"is {quoted(value)}; give true or false")
    return word in ("true", "yes", "1")


def number(value: Any, source: Source) -> float:
    try:
        result = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        result = math.nan
    if not abs(result) < _LARGEST:
        raise source.error(f"has {quoted(value)} where a number belongs; write one such as 1.25")
    return result


def _pair(value: Any, keys: tuple[str, str], source: Source, remedy: str) -> list[float]:
    parts = re.split("[:xX×/]", value) if isinstance(value, str) else value
    if isinstance(value, dict):
        refuse_others(entry := keyed(value, source), keys, source)
        parts = [entry[key] for key in keys if key in entry]
    if not isinstance(parts, list) or len(parts) != 2:
        raise source.error(f"has {quoted(value)} where two numbers belong; {remedy}")
    return [number(part, source) for part in parts]


def _rectangle(entry: Mapping[str, Any], source: Source) -> list[float]:
    if entry.keys() >= set(_SIDES):
        refuse_others(entry, _SIDES, source)
        return [number(entry[key], source) for key in _SIDES]
    start = _SIDES[:2] if "left" in entry else ("x", "y")
    refuse_others(entry, (*start, "width", "height"), source)
    if not entry.keys() >= {"width", "height"}:
        raise source.error(f"has no corners; {_FOUR_CORNERS}")
    left, top, width, height = (
        number(entry.get(key, 0), source) for key in (*start, "width", "height")
    )
    return [left, top, left + width, top + height]
