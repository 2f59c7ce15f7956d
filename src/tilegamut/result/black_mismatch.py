"""The mismatch that is left where each device keeps its own black."""

from __future__ import annotations

from itertools import product
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tilegamut.common.arrays import DeviceArray, Floats, Indices
from tilegamut.common.chunks import map_chunks
from tilegamut.model.colour import XYZ_to_Lab, delta_E_2000
from tilegamut.model.gamut import Gamut
from tilegamut.problem.wall import Wall

if TYPE_CHECKING:
    from tilegamut.problem.room.room import Room

_ALL_PAIRS_UP_TO = 128
_DIRECTIONS = np.array(
    [way for way in product(range(-2, 3), repeat=3) if 2 in map(abs, way)], float
)


class BlackMismatch(NamedTuple):
    """How the devices' blacks differ. Every wall colour differs by the same XYZ, but shows less.

    `delta_E` is the CIEDE2000 difference of the two `devices` furthest apart, seen beside the
    wall's white. `darkest` and `brightest` are the extremes of the blacks' luminance.
    """

    delta_E: float
    devices: tuple[int, int]
    darkest: float
    brightest: float


def black_mismatch(wall: Wall, gamut: Gamut) -> BlackMismatch:
    """The mismatch left by a gamut that sits above each device's own black.

    On a large wall, only blacks that are extreme in some direction of CIELAB are paired.
    """
    return _mismatch(wall.array[:, 0], np.abs(gamut.white + wall.mean[0]), wall.threads)


def black_mismatch_in(room: Room, gamut: Gamut) -> BlackMismatch:
    """The same between any two places on a wall, where the blacks of overlaps add up."""
    blacks = room.probed.black[room.counted]
    mismatch = _mismatch(blacks, np.abs(gamut.white + blacks.mean(axis=0)), room.wall.threads)
    first, second = (room.lighting(room.counted[at])[0] for at in mismatch.devices)
    return mismatch._replace(devices=(first, second))


def _mismatch(blacks: DeviceArray, white: Floats, threads: int | None) -> BlackMismatch:
    def extremes(piece: slice) -> Indices:
        return _extremes(blacks[piece], white) + int(piece.start)

    suspects = np.concatenate(list(map_chunks(extremes, len(blacks), threads)))
    suspects = suspects[_extremes(blacks[suspects], white)]
    first, second = suspects[np.array(np.triu_indices(len(suspects)))]
    differences = delta_E_2000(blacks[first], blacks[second], white)
    worst = differences.argmax()
    return BlackMismatch(
        float(differences[worst]),
        (int(first[worst]), int(second[worst])),
        float(blacks[:, 1].min()),
        float(blacks[:, 1].max()),
    )


def _extremes(blacks: DeviceArray, white: Floats) -> Indices:
    if len(blacks) <= _ALL_PAIRS_UP_TO:
        return np.arange(len(blacks))
    Lab = np.ascontiguousarray(XYZ_to_Lab(blacks, white).T)
    return np.unique([(direction @ Lab).argmax() for direction in _DIRECTIONS])
