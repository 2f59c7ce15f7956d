"""A wall whose devices are modelled otherwise than they were read.

The readings are never changed. The amendments are kept beside them, and the model follows from the
two alone, so it is the same after a result has been stored.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tilegamut._kernels.slabs import Slabs
from tilegamut.common.arrays import DeviceArray, Floats, Indices
from tilegamut.common.chunks import map_chunks
from tilegamut.model.device import Device
from tilegamut.model.gamut import CORNER_NAMES, Gamut
from tilegamut.problem.intake import take_devices
from tilegamut.problem.options import checked_floor
from tilegamut.problem.samples import as_indices
from tilegamut.problem.wall import COPIED_UP_TO, Devices, Model, Wall


class Amendments(NamedTuple):
    """How the model departs from the readings.

    A black whose X, Y and Z are all within `black_floor` of zero is zero. The primaries stay as
    read, so the noise in that black reaches no matrix. The devices at `positions` are replaced by
    `stand_ins`, shape (m, 4, 3).
    """

    black_floor: float = 0.0
    positions: Indices = np.empty(0, dtype=np.intp)
    stand_ins: Floats = np.empty((0, 4, 3))

    def to_dict(self) -> dict[str, Any]:
        """Return plain data for JSON."""
        pairs = zip(self.positions.tolist(), self.stand_ins.tolist(), strict=True)
        return {
            "black_floor": self.black_floor,
            "stand_ins": [
                {"device": at, **dict(zip(CORNER_NAMES, corners, strict=False))}
                for at, corners in pairs
            ],
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Amendments:
        """Invert `to_dict`."""
        entries = data["stand_ins"]
        corners = [[entry[name] for name in CORNER_NAMES[:4]] for entry in entries]
        return cls(
            checked_floor(data["black_floor"]),
            np.array([entry["device"] for entry in entries], dtype=np.intp),
            np.array(corners, dtype=np.float64).reshape(len(entries), 4, 3),
        )


class AmendedWall(Wall):
    """`array` and `devices` are as read, and may be flat or NaN. All geometry is the `model`'s."""

    __slots__ = ("_model", "amendments")

    def __init__(
        self,
        devices: Devices,
        amendments: Amendments,
        threads: int | None = None,
        positions: Indices | None = None,
    ) -> None:
        as_read, self.objects = take_devices(devices)
        self.array = as_read.copy() if len(as_read) <= COPIED_UP_TO else as_read.view()
        self.array.setflags(write=False)
        if np.any((amendments.positions < 0) | (amendments.positions >= len(self.array))):
            raise ValueError("there is a stand-in for a device that the wall does not have")
        self.amendments = amendments
        array = floored(self.array, amendments.black_floor, threads)
        array[amendments.positions] = amendments.stand_ins
        objects = self.objects and _modelled(self.objects, array, amendments.positions)
        self._model = model = Model(objects or array, threads, positions)
        self.shapes, self.survey, self.threads = model.shapes, model.survey, threads
        self._owners, self._names, self._shows_zero = positions, model._names, None

    @property
    def model(self) -> Model:
        return self._model

    @property
    def average_white(self) -> tuple[float, float]:
        return self._model.average_white

    def slabs(self) -> tuple[Floats, Indices]:
        return self._model.slabs()

    def kernel_slabs(self) -> Slabs:
        return self._model.kernel_slabs()

    def excess_in(self, piece: slice, points: ArrayLike) -> Floats:
        return self._model.excess_in(piece, points)

    def subset(self, indices: ArrayLike) -> AmendedWall:
        chosen = as_indices(indices)
        floor, positions, _ = self.amendments
        replaced = np.flatnonzero(np.isin(np.arange(len(self))[chosen], positions))
        stand_ins = self._model.array[chosen[replaced]].astype(np.float64)
        amendments = Amendments(floor, replaced, stand_ins)
        return AmendedWall(self._some(chosen), amendments, self.threads, self._owners_of(chosen))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Wall)
            and np.array_equal(self.array, other.array, equal_nan=True)
            and self._model == other.model
        )

    def __reduce__(self) -> tuple[type[Wall], tuple[object, ...]]:
        devices = self.objects or self.array
        return AmendedWall, (devices, self.amendments, self.threads, self._owners)


def floored(devices: DeviceArray, floor: float, threads: int | None) -> DeviceArray:
    """A copy in which each black within `floor` of zero is zero."""
    copy = np.empty_like(devices, order="C")

    def fill(piece: slice) -> None:
        copy[piece] = devices[piece]
        X, Y, Z = np.abs(copy[piece, 0].T, dtype=np.float64) <= floor
        np.copyto(copy[piece, 0], 0, where=(X & Y & Z)[:, None])

    list(map_chunks(fill, len(devices), threads))
    return copy


def _modelled(
    objects: tuple[Device, ...], array: DeviceArray, replaced: Indices
) -> tuple[Device, ...]:
    stand_ins = set(replaced.tolist())

    def modelled(position: int, device: Device) -> Device:
        gamut = Gamut(*array[position])
        if position not in stand_ins and gamut == device.gamut:
            return device
        if position in stand_ins:
            return replace(device, gamut=gamut, shape=None, residual=None)
        if not device.shape:
            return replace(device, gamut=gamut)
        shape = device.shape.with_zero_black()
        return replace(device, gamut=gamut, shape=shape) if shape else device

    return tuple(modelled(*pair) for pair in enumerate(objects))
