"""The path from a pixel of content to the signal that one device should get."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.common.arrays import Floats
from tilegamut.errors import OptionError
from tilegamut.model.adaptation import bradford, is_adaptable
from tilegamut.model.device import Device
from tilegamut.model.gamut import Gamut
from tilegamut.model.shared_boost import SharedBoost
from tilegamut.model.signal import WALL, Signal
from tilegamut.model.spaces import colour_space
from tilegamut.model.stages import Stages

if TYPE_CHECKING:
    from tilegamut.correction.maps import Maps


@dataclass(frozen=True)
class Correction:
    """Decode `signal`, map it into `gamut`, find the drives of `device` and encode them.

    This is the reference in double precision, for any device. The exports and the image kernel
    are built from `stages` and tested against it. All methods take values of shape (..., 3).

    With `maps`, the correction depends on the places `at` in the device's picture, shape (..., 2).
    Without places it is the table that comes before the maps, and `device` is as the table sees it.
    """

    device: Device
    gamut: Gamut
    signal: Signal
    boost: SharedBoost | None = None
    maps: Maps | None = None

    def __call__(self, values: ArrayLike, bits: int = 10, at: ArrayLike | None = None) -> Floats:
        """The values to send to the device, shape (..., channels)."""
        return self.encode(self.wall_rgb(values, bits), bits, at)

    def wall_rgb(self, values: ArrayLike, bits: int = 10) -> Floats:
        """Linear RGB in the common gamut. Clipping here makes all devices clip alike."""
        linear = self.signal.decode(values, bits)
        return linear if self.to_wall is None else np.clip(linear @ self.to_wall.T, 0, 1)

    def wall_XYZ(self, wall_rgb: ArrayLike) -> Floats:
        """The XYZ that the wall shows for linear wall RGB, with its `boost` if it has one."""
        return self.gamut.rgb_to_XYZ(self.boost(wall_rgb) if self.boost else wall_rgb)

    def drive(self, wall_rgb: ArrayLike, at: ArrayLike | None = None) -> Floats:
        """The device's linear drives for a linear wall colour."""
        XYZ, own = self.wall_XYZ(wall_rgb), self.device.gamut
        if self.maps and at is not None:
            gain, lift = self.maps.at(at)
            XYZ = own.rgb_to_XYZ(gain * own.XYZ_to_rgb(XYZ) + lift)
        return self.device.XYZ_to_drive(XYZ)

    def encode(self, wall_rgb: Floats, bits: int = 10, at: ArrayLike | None = None) -> Floats:
        """The values that make the device show a linear wall colour."""
        return self.signal.to_range(self.device.drive_to_signal(self.drive(wall_rgb, at)), bits)

    def target(self, values: ArrayLike) -> Floats:
        """The XYZ that the wall should show."""
        return self.wall_XYZ(self.wall_rgb(values))

    def shown(self, sent: Floats) -> Floats:
        """The XYZ that the device's model gives for values sent to it."""
        black, white = self.signal.levels()
        return self.device.signal_to_XYZ((sent - black) / (white - black))

    @property
    def channels(self) -> int:
        """How many values the device takes for one colour."""
        return self.device.shape.channels if self.device.shape else 3

    @cached_property
    def to_wall(self) -> Floats | None:
        """The matrix from linear content to linear wall RGB, or None if they are the same.

        The source's white becomes the wall's white, and its black the wall's black.
        """
        if self.signal.source == WALL:
            return None
        source, white = colour_space(self.signal.source).gamut(), self.gamut.edges.sum(axis=0)
        if not is_adaptable(white):
            raise OptionError(
                f"the wall's white is no real colour, so it cannot show {self.signal.source}; "
                f"use the source {WALL!r}"
            )
        return _in_rgb(self.gamut, bradford(source.white, white) @ source.edges.T)

    @cached_property
    def stages(self) -> Stages | None:
        """The same path as matrices and curves, or None if the device has no such form."""
        shape = self.device.shape
        boost = shape.as_boost() if shape else None
        if shape and not boost:
            return None
        own = (shape or self.device).gamut
        columns = np.column_stack([self.gamut.edges.T, self.gamut.black - own.black])
        curves = tuple(self.device.curve(channel) for channel in range(3))
        to_device, undoing = (
            _in_rgb(own, columns),
            self.device.residual and self.device.residual.inverse,
        )
        return Stages(self.signal, self.to_wall, to_device, boost, curves, self.boost, undoing)


def _in_rgb(gamut: Gamut, columns: Floats) -> Floats:
    """Express columns of XYZ as amounts of a gamut's three edges."""
    return np.asarray(np.linalg.solve(gamut.edges.T, columns), dtype=np.float64)
