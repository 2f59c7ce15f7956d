"""A box whose opposite faces need not be parallel."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.common.arrays import Floats
from tilegamut.model.device import Device
from tilegamut.model.gamut import CORNER_RGB, Gamut
from tilegamut.model.shape import Shape
from tilegamut.model.shapes.slabs import face_slabs, slabs_in_XYZ


class CutBox(Shape):
    """The colours whose RGB in a device's own has `lower`·rgb ≥ 0 and `upper`·rgb ≤ 1, (3, 3).

    It stands for that device before the solvers, and is never stored.
    """

    def __init__(self, device: Device, lower: Floats, upper: Floats) -> None:
        self._device, self._upper = device, upper
        faces = np.block([[lower, np.zeros((3, 1))], [-upper, np.ones((3, 1))]])
        self._slabs = slabs_in_XYZ(face_slabs(faces, CORNER_RGB), device.gamut)

    @property
    def gamut(self) -> Gamut:
        return self._device.gamut

    @property
    def channels(self) -> int:
        return 3

    @property
    def white(self) -> Floats:
        return self.gamut.rgb_to_XYZ(np.linalg.solve(self._upper, np.ones(3)))

    def slabs(self) -> Floats:
        return self._slabs

    def drive_to_XYZ(self, drive: ArrayLike) -> Floats:
        return self._device.drive_to_XYZ(drive)

    def XYZ_to_drive(self, XYZ: ArrayLike) -> Floats:
        return self._device.XYZ_to_drive(XYZ)

    def to_dict(self) -> dict[str, Any]:
        return {"kind": "cut_box", "slabs": self._slabs.tolist()}
