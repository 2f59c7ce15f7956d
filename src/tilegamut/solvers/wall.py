"""The devices of a wall, checked once and ready for any solver."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from tilegamut._kernels.passes import Survey, write_excess
from tilegamut._kernels.slabs import Slabs, slabs_of_devices, slabs_of_rows
from tilegamut.model.arrays import DeviceArray, Floats, Indices
from tilegamut.model.colour import XYZ_to_xy
from tilegamut.model.device import Device
from tilegamut.model.gamut import Gamut
from tilegamut.model.shape import Shape
from tilegamut.solvers.chunks import CHUNK, check_threads, map_chunks
from tilegamut.solvers.intake import default_name, take_devices, unsound_device

# A result outlives its call, so it keeps its own copy of an array that is cheap to copy.
COPIED_UP_TO = 4096


class Wall:
    """Finite, non-flat devices.

    `array` has shape (n, 4, 3). `objects` holds the `Device` objects, if the wall was made from
    any, and `shapes` the devices that are not parallelepipeds, by index.
    """

    __slots__ = ("_positions", "array", "objects", "shapes", "survey", "threads")

    def __init__(
        self, devices: Devices, threads: int | None = None, positions: Indices | None = None
    ) -> None:
        if threads is not None:
            check_threads(threads)
        array, self.objects = take_devices(devices)
        self.array: DeviceArray = array.copy() if len(array) <= COPIED_UP_TO else array.view()
        self.array.setflags(write=False)
        self.threads = threads
        self._positions = positions
        self.shapes: dict[int, Shape] = (
            {i: device.shape for i, device in enumerate(self.objects) if device.shape}
            if self.objects
            else {}
        )
        self.survey = Survey(self.array) if len(array) <= CHUNK else self._survey_in_chunks()
        if (unsound := self.survey.first_unsound) >= 0:
            raise unsound_device(self.array[unsound], self.name(unsound), self.position(unsound))

    def _survey_in_chunks(self) -> Survey:
        first, *rest = map_chunks(lambda piece: Survey(self.array[piece]), len(self), self.threads)
        for following in rest:
            first.extend(following)
        return first

    def __len__(self) -> int:
        return len(self.array)

    def position(self, index: int) -> int:
        """Where a device stood in the caller's list, also if this wall is a subset."""
        return int(index if self._positions is None else self._positions[index])

    def name(self, index: int) -> str:
        return self.objects[index].name if self.objects else default_name(self.position(index))

    @property
    def devices(self) -> Sequence[Device]:
        """The devices as objects. Those of an array are made on demand."""
        return self.objects or _DevicesOnDemand(
            len(self), lambda index: Device(self.name(index), Gamut(*self.array[index]))
        )

    @property
    def mean(self) -> Floats:
        """The mean black, red, green and blue, shape (4, 3)."""
        return np.reshape(self.survey.mean, (4, 3))

    @property
    def average_white(self) -> tuple[float, float]:
        """The mean chromaticity of the devices' own whites."""
        if not self.shapes:
            return self.survey.average_white
        x, y = XYZ_to_xy([device.white for device in self.devices]).mean(axis=0)
        return float(x), float(y)

    def subset(self, indices: ArrayLike) -> Wall:
        """The wall of the devices with these indices, or under this mask. They keep their names."""
        chosen = np.asarray(indices)
        chosen = np.flatnonzero(chosen) if chosen.dtype == bool else chosen.astype(np.intp)
        devices = [self.objects[index] for index in chosen] if self.objects else self.array[chosen]
        positions = chosen if self._positions is None else self._positions[chosen]
        return Wall(devices, self.threads, positions)

    def without(self, indices: Indices) -> Wall:
        """The wall of all the other devices."""
        return self.subset(np.delete(np.arange(len(self)), indices)) if len(indices) else self

    def with_devices(self, devices: Devices) -> Wall:
        """A wall in which these stand for this one's devices, one for one."""
        return Wall(devices, self.threads, self._positions)

    def slabs(self) -> tuple[Floats, Indices]:
        """Return rows (a, c), each meaning 0 ≤ a·XYZ + c ≤ 1, and the device that owns each.

        An ordinary device owns three in a row, whose values are its red, green and blue drive.
        """
        rows = slabs_of_devices(self.array).rows()
        owners = np.repeat(np.arange(len(self)), 3)
        if not self.shapes:
            return rows, owners
        ordinary = ~np.isin(owners, list(self.shapes))
        shaped = [shape.slabs() for shape in self.shapes.values()]
        shaped_owners = np.repeat(list(self.shapes), [len(each) for each in shaped])
        return np.vstack([rows[ordinary], *shaped]), np.append(owners[ordinary], shaped_owners)

    def kernel_slabs(self) -> Slabs:
        """The same slabs, laid out for the kernels."""
        return slabs_of_rows(self.slabs()[0]) if self.shapes else slabs_of_devices(self.array)

    def excess(self, points: ArrayLike) -> Floats:
        """How far the worst of these colours leaves each device, in drive; negative is headroom."""
        pieces = map_chunks(lambda piece: self.excess_in(piece, points), len(self), self.threads)
        return np.concatenate(list(pieces))

    def excess_in(self, piece: slice, points: ArrayLike) -> Floats:
        """`excess` for the consecutive devices of `piece`."""
        colours = np.ascontiguousarray(points, dtype=np.float64).reshape(-1, 3)
        excess = np.empty(piece.stop - piece.start)
        write_excess(self.array[piece], colours, excess)
        for index, shape in self.shapes.items():
            if piece.start <= index < piece.stop:
                rows = shape.slabs()
                drives = colours @ rows[:, :3].T + rows[:, 3]
                excess[index - piece.start] = max(-drives.min(), drives.max() - 1)
        return excess

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Wall) or not np.array_equal(self.array, other.array):
            return False
        return not (self.objects or other.objects) or list(self.devices) == list(other.devices)

    def __reduce__(self) -> tuple[type[Wall], tuple[object, ...]]:
        return Wall, (self.objects or self.array, self.threads, self._positions)


Devices = ArrayLike | Iterable[Device | Gamut | Shape | ArrayLike] | Wall


def as_wall(devices: Devices, threads: int | None = None) -> Wall:
    """Check the devices, unless they are a wall already."""
    return devices if isinstance(devices, Wall) else Wall(devices, threads)


class _DevicesOnDemand(Sequence[Device]):
    def __init__(self, count: int, make: Callable[[int], Device]) -> None:
        self._indices = range(count)
        self._make = make

    def __len__(self) -> int:
        return len(self._indices)

    @overload
    def __getitem__(self, index: int) -> Device: ...
    @overload
    def __getitem__(self, index: slice) -> list[Device]: ...
    def __getitem__(self, index: int | slice) -> Device | list[Device]:
        if isinstance(index, slice):
            return [self._make(each) for each in self._indices[index]]
        return self._make(self._indices[index])
