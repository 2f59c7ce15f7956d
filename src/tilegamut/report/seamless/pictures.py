"""Predicted pictures of a wall with maps, in its true shape."""

import math
from collections.abc import Iterable

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.common.grids import pixel_centres
from tilegamut.report import scenes
from tilegamut.report.grid import Grid
from tilegamut.report.predictions import PATCHES
from tilegamut.report.screen import Pixels, to_pixels
from tilegamut.report.seamless.light import before_and_after, room_as_drawn
from tilegamut.result import Result

_PIXELS = 120_000
_LONGEST_SIDE = 1600
# Brighter than a tiled wall's, because the darkest band can be a tenth of the lifted black.
_BLACK_SHOWN_AS = 0.16


def pictures_in_shape(
    result: Result, grid: Grid, names: Iterable[str]
) -> dict[str, scenes.Picture]:
    """Predict some of the scenes. `grid` arranges a wall that has no layout."""
    room, names = room_as_drawn(result, grid), list(map(scenes.known_scene, names))
    aspect = room.layout.aspect
    width, height = (
        min(math.ceil(math.sqrt(_PIXELS * ratio)), _LONGEST_SIDE) for ratio in (aspect, 1 / aspect)
    )
    signals = np.empty((len(names), height, width, 3))
    for signal, name in zip(signals, names, strict=True):
        signal[:] = scenes.gradient(height, width) if name == scenes.GRADIENT else PATCHES[name]
    places = pixel_centres(width, height).reshape(-1, 2)
    befores, afters = (
        scenes.as_seen(XYZ, result.white).reshape(signals.shape)
        for XYZ in before_and_after(result, room, signals.reshape(len(names), -1, 3), places)
    )
    pictures = {}
    for name, before, after in zip(names, befores, afters, strict=True):
        peaks = np.nan_to_num(np.maximum(before, after).max(axis=2))
        exposure = scenes.exposure_for(name, peaks, _BLACK_SHOWN_AS)
        both = _developed(before * exposure), _developed(after * exposure)
        pictures[name] = scenes.Picture(*both, aspect, exposure)
    return pictures


def _developed(linear: Floats) -> Pixels:
    is_lit = ~np.isnan(linear[..., 0])
    pixels = to_pixels(np.nan_to_num(linear))
    return pixels if is_lit.all() else np.dstack([pixels, (255 * is_lit).astype(np.uint8)])
