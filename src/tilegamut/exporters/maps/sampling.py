"""The places at which a wall is judged, and each projector's pixels round them."""

from copy import copy
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tilegamut.common.arrays import Floats, Indices
from tilegamut.common.dither import DITHER
from tilegamut.common.grids import even_places
from tilegamut.correction.maps import Maps
from tilegamut.problem.room.room import Room

Size = tuple[int, int]

_PLACES_EACH, _LEAST_PLACES, _MOST_PLACES = 500, 1000, 12000
_OFFSETS = np.arange(DITHER + 1) - DITHER // 2
_CLEARANCE = DITHER / 2 + 1.5  # pixels
_MOST_CLEARANCE = 0.05  # of a picture
_DIAGONALS = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])


class Windows(NamedTuple):
    """A square of pixels round each of k places in one picture."""

    rows: Indices  # shape (k, side, 1)
    columns: Indices  # (k, 1, side)
    gain: NDArray[np.float32]  # the exact maps, (k, side, side, 3)
    lift: NDArray[np.float32]
    at_point: Floats  # weights that interpolate at the place, (k, side, side)
    over_pattern: Floats  # weights that average over one repeat of the dither


def exact_images(maps: Maps, size: Size) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    # A copy, so that the result does not keep what the kernel needed for every projector.
    return copy(maps).images(*size)


def windows(maps: Maps, size: Size, at: Floats) -> Windows:
    centres = at * size - 0.5
    pixels = np.rint(centres).astype(np.intp)[..., None] + _OFFSETS
    apart = np.abs(pixels - centres[..., None])
    columns, rows = np.clip(pixels, 0, np.subtract(size, 1)[:, None]).transpose(1, 0, 2)
    rows, columns = rows[:, :, None], columns[:, None, :]
    gain, lift = (image[rows, columns] for image in exact_images(maps, size))
    shares = (np.clip((width + 1) / 2 - apart, 0, 1) / width for width in (1, DITHER))
    point, pattern = (each[:, 1, :, None] * each[:, 0, None, :] for each in shares)
    return Windows(rows, columns, gain, lift, point, pattern)


def clear_places(room: Room, sizes: list[Size]) -> Floats:
    """Evenly spread lit places, but none so near a picture's edge that its window crosses it.

    A trimmed rim is left out too, as it is meant to fall short.
    """
    count = min(max(_PLACES_EACH * len(sizes), _LEAST_PLACES), _MOST_PLACES)
    low, high = np.zeros(2), np.ones(2)
    if not room.layout.ring:
        bounds = room.layout.bounds.clip(0, 1)
        low, high = bounds[:, 0].min(axis=0), bounds[:, 1].max(axis=0)
    places = low + (high - low) * even_places(count)
    cover = room.blend.cover(places)
    corners = np.empty((len(cover.place), len(_DIAGONALS), 2))
    for index, rows in cover.rows():
        reach = np.minimum(_CLEARANCE / np.array(sizes[index]), _MOST_CLEARANCE)
        corners[rows] = room.layout.to_wall(index, cover.at[rows, None] + reach * _DIAGONALS)
    around = _pictures_at(room, np.nan_to_num(corners).reshape(-1, 2)).reshape(corners.shape[:2])
    is_crossed = (around != _pictures_at(room, places)[cover.place, None]).any(axis=1)
    is_lit = np.bincount(cover.place, cover.share * (cover.depth > room.layout.trim), count) > 0
    is_clear = is_lit & (np.bincount(cover.place, is_crossed, count) == 0)
    return np.asarray(places[is_clear if is_clear.any() else is_lit])


def _pictures_at(room: Room, places: Floats) -> Floats:
    """A number for each place that changes when a picture begins or ends."""
    cover = room.blend.cover(places)
    marks = np.repeat(np.arange(1.0, len(cover.starts)), np.diff(cover.starts))
    return np.asarray(np.bincount(cover.place, marks, len(places)), dtype=np.float64)
