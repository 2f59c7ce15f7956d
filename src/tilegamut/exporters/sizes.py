"""Foresee how much an export will write: by arithmetic, or from samples where that will not do."""

import json
import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TypeVar

import numpy as np

from tilegamut.correction.maps import Maps
from tilegamut.exporters.clf import clf_file
from tilegamut.exporters.disk import MUCH, check_room, free_bytes, in_units
from tilegamut.exporters.glsl import glsl_file
from tilegamut.exporters.maps.conventions import CONVENTIONS, PNG_PAIR
from tilegamut.exporters.maps.encoding import Encoding
from tilegamut.exporters.maps.mpcdi import _warp
from tilegamut.exporters.maps.routes import map_sizes, player_of
from tilegamut.exporters.maps.sampling import Size
from tilegamut.exporters.menu import menu_file
from tilegamut.exporters.plan import Entry, Plan
from tilegamut.exporters.png import png_file
from tilegamut.result import Result

_Item = TypeVar("_Item")

# In bytes.
_CUBE_ROW, _REMARKS, _OCIO_DEVICE, _JSON_MATRIX = 27, 400, 550, 400
_FIXED = {"ocio": 3000, "icc": 700, "report": 500_000, "json": 2500}
_UNUSED_IN_A_BLOCK = 2048
_RAW_PIXEL = {"png": 12, "mpcdi": 18}
_MOST_FOR_A_DEVICE = 20 * 10**6  # beside its cube and its maps

_SAMPLES = 4  # of each kind of device
# Bands of a map are compressed. Their first rows only show the compressor what lies above.
_BANDS, _LEAD_IN, _ROWS = 12, 4, 4

_TO_NEED_LESS = {
    "cube": "A smaller --cube-size (cube_size=) needs less.",
    **dict.fromkeys(_RAW_PIXEL, "A lower --resolution (resolution=) needs less."),
}


def check_export_size(result: Result, plan: Plan, folder: Path) -> None:
    """Warn of a large export, and raise WriteError for one that will not fit."""
    if _generous_size(result, plan) < min(MUCH, free_bytes(folder)):
        return  # an ordinary export does not pay for samples
    sizes = estimated_sizes(result, plan)
    largest = max(sizes, key=sizes.__getitem__)
    remedy = _TO_NEED_LESS.get(largest, "--format (formats=) chooses the files.")
    total = sum(sizes.values()) + _UNUSED_IN_A_BLOCK * len(plan.file_names())
    check_room(folder, total, f"The format {largest} takes {in_units(sizes[largest])}. {remedy}")


def estimated_sizes(result: Result, plan: Plan) -> dict[str, float]:
    """The bytes of each format in the plan."""
    sizes = defaultdict(float, _counted_sizes(result, plan))
    resolutions = map_sizes(result) if result.has_maps else [(0, 0)] * len(plan.entries)
    kinds = defaultdict(list)
    for index, entry in enumerate(plan.entries):
        device = entry.correction.device
        is_bent = any(len(curve.knots) > 2 for curve in device.curves)
        nodes = len(device.residual.values) if device.residual else 0
        kinds[entry.formats, type(device.shape), is_bent, nodes, resolutions[index]].append(index)
    for indices in kinds.values():
        for index in (chosen := _spread(indices)):
            for name, size in _device_sizes(result, index, plan.entries[index], resolutions[index]):
                sizes[name] += size * len(indices) / len(chosen)
    if result.layout:
        sizes["json"] += len(json.dumps(result.layout.to_dict()))
    if "devices" not in plan.formats:
        listed = [len(json.dumps(device.to_dict())) for device in _spread(result.devices)]
        matrix = 0 if result.has_maps else _JSON_MATRIX
        sizes["json"] += len(result.wall) * (sum(listed) / len(listed) + matrix)
    return dict(sizes)


def matrices_size(result: Result) -> int:
    return len(result.wall) * result._matrices_of(slice(1)).nbytes


def _counted_sizes(result: Result, plan: Plan) -> dict[str, float]:
    sizes: dict[str, float] = {name: _FIXED.get(name, 0) for name in plan.formats}
    if cubes := len(plan.carried_by("cube")):
        sizes["cube"] = cubes * (_CUBE_ROW * result.export_options.cube_size**3 + _REMARKS)
    if "npy" in sizes:
        sizes["npy"] = matrices_size(result)
    if "devices" in sizes:
        sizes["devices"] = result.wall.array.nbytes
    return sizes


def _generous_size(result: Result, plan: Plan) -> float:
    listed = 1 if "devices" in plan.formats else len(result.wall)
    pixels = sum(width * height for width, height in map_sizes(result)) if result.has_maps else 0
    maps = pixels * sum(_RAW_PIXEL.get(name, 0) for name in plan.formats)
    return sum(_counted_sizes(result, plan).values()) + maps + listed * _MOST_FOR_A_DEVICE


def _spread(items: Sequence[_Item]) -> list[_Item]:
    places = np.linspace(0, len(items) - 1, min(len(items), _SAMPLES))
    return [items[round(place)] for place in places]


def _device_sizes(
    result: Result, index: int, entry: Entry, size: Size
) -> Iterator[tuple[str, float]]:
    correction, formats = entry.correction, entry.formats
    conventions = {"png": PNG_PAIR, "mpcdi": CONVENTIONS[player_of(result)]}
    encodings = {}
    if correction.maps:
        carried = formats.intersection(conventions)
        encodings = {name: Encoding(correction, conventions[name], 1.0) for name in carried}
        yield from _image_sizes(correction.maps, encodings, size)
    if "mpcdi" in encodings:
        width, height = size
        warp = b"".join(_warp(result.room.layout, index, (width, _BANDS), True))
        yield "mpcdi", len(zlib.compress(warp, 1)) * height / _BANDS
    if "clf" in formats and (stages := correction.stages):
        yield "clf", len(clf_file([], correction.device.name, stages)) + _REMARKS
    if "glsl" in formats and (stages := correction.stages):
        yield "glsl", len(glsl_file([], entry.identifier, stages, encodings.get("png"))) + _REMARKS
    if "ocio" in formats:
        yield "ocio", _OCIO_DEVICE
    if "csv" in formats:
        yield "csv", len(menu_file([correction]))


def _image_sizes(
    maps: Maps, encodings: dict[str, Encoding], size: Size
) -> Iterator[tuple[str, float]]:
    """How well a map compresses depends on its resolution, so the bands have the true one."""
    width, height = size
    columns = np.arange(width)
    for band in range(_BANDS if encodings else 0):
        rows = int(height * (band + 0.5) / _BANDS) + np.arange(-_LEAD_IN, _ROWS)
        at = np.stack(np.meshgrid((columns + 0.5) / width, (rows + 0.5) / height), axis=-1)
        gain, lift = maps.at(at.clip(0, 1))
        for name, encoding in encodings.items():
            images = encoding.codes(gain, lift, rows[:, None], columns)
            for codes in images if encoding.convention.lift_gamma else images[:1]:
                added = len(png_file(codes, {})) - len(png_file(codes[:_LEAD_IN], {}))
                yield name, added * height / (_BANDS * _ROWS)
