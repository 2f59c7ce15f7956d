"""Match the light above each device's own black, and measure the mismatch that this leaves."""

from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.model.arrays import DeviceArray, Floats, Indices
from tilegamut.model.colour import XYZ_to_Lab, delta_E_2000
from tilegamut.model.device import Device
from tilegamut.model.gamut import Gamut
from tilegamut.model.shape import Shape
from tilegamut.solvers.chunks import map_chunks
from tilegamut.solvers.wall import Wall

_ALL_PAIRS_UP_TO = 128
_DIRECTIONS = np.array(
    [way for way in product(range(-2, 3), repeat=3) if 2 in map(abs, way)], float
)
_ROUNDING = 1e-12  # of full drive


class BlackMismatch(NamedTuple):
    """How the devices' blacks differ. Every wall colour differs by the same XYZ, but shows less.

    `delta_E` is the CIEDE2000 difference of the two `devices` furthest apart, seen beside the
    wall's white. `darkest` and `brightest` are the extremes of the blacks' luminance.
    """

    delta_E: float
    devices: tuple[int, int]
    darkest: float
    brightest: float


def above_own_black(wall: Wall) -> Wall:
    """The wall with each device's black taken from all its colours."""
    if wall.objects:
        return wall.with_devices([_lowered(device) for device in wall.objects])
    return wall.with_devices(np.subtract(wall.array, wall.array[:, :1], dtype=np.float64))


def black_mismatch(wall: Wall, gamut: Gamut) -> BlackMismatch:
    """The mismatch left by a gamut that sits above each device's own black.

    On a large wall, only blacks that are extreme in some direction of CIELAB are paired.
    """
    blacks, white = wall.array[:, 0], np.abs(gamut.white + wall.mean[0])

    def extremes(piece: slice) -> Indices:
        return _extremes(blacks[piece], white) + int(piece.start)

    suspects = np.concatenate(list(map_chunks(extremes, len(wall), wall.threads)))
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


def _lowered(device: Device) -> Device:
    gamut = Gamut(*device.gamut.array - device.gamut.black)
    return replace(device, gamut=gamut, shape=device.shape and _Lowered(device.shape, gamut))


class _Lowered(Shape):
    """A shape moved until its black is zero."""

    def __init__(self, shape: Shape, gamut: Gamut) -> None:
        self._shape, self._gamut, self._black = shape, gamut, shape.gamut.black

    @property
    def gamut(self) -> Gamut:
        return self._gamut

    @property
    def channels(self) -> int:
        return self._shape.channels

    @property
    def white(self) -> Floats:
        return self._shape.white - self._black

    def slabs(self) -> Floats:
        rows = self._shape.slabs()
        offsets = rows[:, 3] + rows[:, :3] @ self._black
        # A face through black must pass exactly through zero, or the contrast is set by rounding.
        on_face = np.abs(offsets - np.rint(offsets)) < _ROUNDING
        return np.column_stack([rows[:, :3], np.where(on_face, np.rint(offsets), offsets)])

    def drive_to_XYZ(self, drive: ArrayLike) -> Floats:
        return self._shape.drive_to_XYZ(drive) - self._black

    def XYZ_to_drive(self, XYZ: ArrayLike) -> Floats:
        return self._shape.XYZ_to_drive(np.asarray(XYZ) + self._black)

    def to_dict(self) -> dict[str, Any]:
        return {"kind": "lowered", "shape": self._shape.to_dict()}
