"""JSON with four corners for each picture, or with a layout as tilegamut stores it."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tilegamut.errors import GamutError
from tilegamut.model.layout.layout import Layout
from tilegamut.readers.layouts import json_values as values
from tilegamut.readers.layouts.choices import Choices, blaming
from tilegamut.readers.layouts.masks import read_mask_file
from tilegamut.readers.layouts.warps import Size
from tilegamut.readers.naming import tidied
from tilegamut.readers.record import Source, quoted
from tilegamut.result.json_format import FORMAT_VERSION

EXAMPLE = '{"left": [[0, 0], [4, 0], [4, 2.25], [0, 2.25]], "right": ...}'

_LISTS = ("projectors", "devices", "pictures", "tiles", "displays", "corners", "layout")
_SETTINGS = ("screen", "ring", "aspect", "resolution", "unit", "maskgamma")
_NAMES = ("name", "device", "projector", "id")
_PERCENT = ("%", "percent")


class _Entry(NamedTuple):
    name: str
    corners: list[list[float]]
    resolution: Size | None
    mask: str | None


def read_corners(data: Any, folder: Path, source: Source, choices: Choices) -> Layout:
    """`folder` is where the paths of masks start."""
    choices.refuse_flip(source)
    if isinstance(data, dict) and (data.keys() >= {"gamut", "method"} or _is_stored(data)):
        return _stored(data, source, choices)
    settings, listed = _parts(data, source)
    size = _setting(settings, "resolution", values.resolution_of, source)
    entries = [_entry(name, one, at, size, source) for at, (name, one) in enumerate(listed, 1)]
    for field in ("name", "resolution", "mask"):
        if len({bool(getattr(entry, field)) for entry in entries}) > 1:
            raise source.error(f"gives a {field} for some pictures only; give one for all or none")
    layout = _placed(entries, settings, source, choices)
    kept = choices.kept(layout.names, source) if layout.names else list(range(len(layout)))
    layout = _only(layout, kept)
    if not (entries[0].mask and choices.own_masks):
        return layout
    stated = _setting(settings, "maskgamma", values.number, source)
    with blaming(source):
        gamma = replace(choices, mask_gamma=choices.mask_gamma or stated).mask_gamma
    paths = [folder / str(entries[at].mask).replace("\\", "/") for at in kept]
    return replace(layout, masks=tuple(read_mask_file(path, gamma) for path in paths))


def _parts(data: Any, source: Source) -> tuple[dict[str, Any], list[tuple[str, Any]]]:
    """The settings of the whole wall, and each picture with its key if it has one."""
    settings, listed = {}, data
    if isinstance(data, dict):
        # A remark is never a list of corners, so a device may still be called "_a" or "model".
        kept = {key: value for key, value in data.items() if not _is_remark(key, value)}
        if holders := [key for key in kept if values.plain_key(key) in _LISTS]:
            listed = kept.pop(holders[0])
            settings = values.keyed(kept, source)
            values.refuse_others(settings, _SETTINGS, source)
            if len(data) == 1 and values.plain_key(holders[0]) == "layout":
                return _parts(listed, source)
        else:
            listed = {k: v for k, v in kept.items() if values.plain_key(k) not in _SETTINGS}
            settings = values.keyed({k: v for k, v in kept.items() if k not in listed}, source)
    if isinstance(listed, dict):
        pairs = [(key, value) for key, value in listed.items() if not _is_remark(key, value)]
    else:
        pairs = [("", value) for value in listed] if isinstance(listed, list) else []
    if not pairs:
        raise source.error(f"is JSON with no pictures in it; it should look like {EXAMPLE}")
    return settings, pairs


def _is_remark(key: str, value: Any) -> bool:
    parts = value if isinstance(value, list) else [value]
    is_text = not any(isinstance(part, list | dict) for part in parts)
    return is_text and (values.is_remark(key) or values.plain_key(key) == "name")


def _entry(name: str, value: Any, number: int, size: Size | None, source: Source) -> _Entry:
    mask = None
    if name and not isinstance(value, list | dict):
        values.refuse_others({name: value}, (), source)
    if isinstance(value, dict):
        value = values.keyed(value, source.at(f"picture {quoted(name) if name else number}"))
        given = [value.pop(key) for key in _NAMES if key in value]
        name = name or (str(given[0]) if given else "")
    source = source.at(f"picture {quoted(name) if name else number}")
    if isinstance(value, dict):
        size = _setting(value, "resolution", values.resolution_of, source) or size
        mask = value.pop("mask", None)
        if not isinstance(mask, str | None) or "\0" in (mask or ""):
            raise source.error('its mask must be the path of an image, such as "masks/left.png"')
        if holder := next((key for key in ("corners", "points", "quad") if key in value), None):
            values.refuse_others(value, [holder], source)
            value = value[holder]
    return _Entry(tidied(name), values.corners_of(value, source), size, mask)


def _setting(entry: dict[str, Any], key: str, read: Any, source: Source) -> Any:
    """Take a value out of `entry`, and read it."""
    return read(entry.pop(key), source.at(key)) if key in entry else None


def _placed(
    entries: list[_Entry], settings: dict[str, Any], source: Source, choices: Choices
) -> Layout:
    names = [entry.name for entry in entries]
    if names[0] and len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise source.error(f"has two pictures named {quoted(twice)}; rename one")
    stated = bool(_setting(settings, "ring", values.truth_of, source))
    ring = stated if choices.ring is None else choices.ring
    scale = 0.01 if str(settings.get("unit")).strip().lower() in _PERCENT else 1.0
    corners = scale * np.array([entry.corners for entry in entries])
    screen = _setting(settings, "screen", values.screen_of, source)
    if screen is not None:
        screen = [scale * side for side in screen]
    elif scale != 1 or (ring and np.abs(corners - 0.5).max() < 1):  # shares of the screen
        screen = [0, 0, 1, 1]
    aspect = _setting(settings, "aspect", values.aspect_of, source)
    given = dict(zip(names, corners, strict=True)) if names[0] else list(corners)
    with blaming(source):
        layout = Layout.from_corners(given, screen=screen, ring=ring, aspect=aspect)
    sizes = tuple(entry.resolution for entry in entries if entry.resolution)
    return replace(layout, resolutions=sizes or None)


def _is_stored(data: dict[str, Any]) -> bool:
    """Whether this is what `Layout.to_dict` returns, whose places are shares of the wall."""
    return data.keys() == {"aspect", "ring", "trim", "pictures"}


def _stored(data: dict[str, Any], source: Source, choices: Choices) -> Layout:
    if "gamut" in data:
        if values.number(data.get("format_version", 1), source) > FORMAT_VERSION:
            raise source.error("is a result of a later release; upgrade tilegamut to read it")
        if not data.get("layout"):
            raise source.error("is a result that was solved without a layout; give a layout file")
    try:
        layout = Layout.from_dict(data.get("layout", data))
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        cause = error if isinstance(error, GamutError) else quoted(error)
        raise source.error(f"has a damaged layout ({cause}); give the layout's own file") from None
    if choices.mask_gamma and choices.own_masks:
        raise source.error("has no encoded masks; leave out --mask-gamma (mask_gamma=)")
    ring = layout.ring if choices.ring is None else bool(choices.ring)
    layout = replace(layout, ring=ring, masks=layout.masks if choices.own_masks else None)
    if layout.names is None:
        layout = _with_stored_names(layout, data.get("devices"))
    return _only(layout, choices.kept(layout.names, source)) if layout.names else layout


def _with_stored_names(layout: Layout, devices: Any) -> Layout:
    """A grid was paired with the result's devices, whatever order new readings come in."""
    listed = devices if isinstance(devices, list) else []
    names = tuple(str(one["name"]) for one in listed if isinstance(one, dict) and one.get("name"))
    return replace(layout, names=names) if len(set(names)) == len(names) == len(layout) else layout


def _only(layout: Layout, kept: list[int]) -> Layout:
    lists = {key: getattr(layout, key) for key in ("pictures", "names", "masks", "resolutions")}
    changes: dict[str, Any] = {k: v and [v[at] for at in kept] for k, v in lists.items()}
    return replace(layout, **changes)
