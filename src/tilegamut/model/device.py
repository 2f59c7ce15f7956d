"""One projector, monitor or LED pixel."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.model.arrays import Floats
from tilegamut.model.finding import Finding
from tilegamut.model.gamut import Gamut
from tilegamut.model.shape import Shape
from tilegamut.model.tone import ToneCurve


@dataclass(frozen=True)
class Device:
    """A display: signal → `curves` → linear drive → `gamut`, or `shape` if it has one → XYZ.

    `gamut` always holds the black and the red, green and blue. `findings` are what reading and
    fitting the device had to say about it.
    """

    name: str
    gamut: Gamut
    curves: tuple[ToneCurve, ...] = (ToneCurve(),) * 3
    shape: Shape | None = None
    findings: tuple[Finding, ...] = ()

    @property
    def white(self) -> Floats:
        """The colour at full drive."""
        return self.drive_to_XYZ(np.ones(self.shape.channels if self.shape else 3))

    def drive_to_XYZ(self, drive: ArrayLike) -> Floats:
        """Map linear drives, shape (..., channels), to the colours shown."""
        return self.shape.drive_to_XYZ(drive) if self.shape else self.gamut.rgb_to_XYZ(drive)

    def XYZ_to_drive(self, XYZ: ArrayLike) -> Floats:
        """Map colours, shape (..., 3), to linear drives, clipped to 0–1."""
        if self.shape:
            return self.shape.XYZ_to_drive(XYZ)
        return np.clip(self.gamut.XYZ_to_rgb(XYZ), 0, 1)

    def signal_to_XYZ(self, signal: ArrayLike) -> Floats:
        """Predict the colours shown for signals in 0–1, shape (..., channels)."""
        channels = np.moveaxis(np.asarray(signal, dtype=np.float64), -1, 0)
        drives = [self.curve(index).signal_to_drive(one) for index, one in enumerate(channels)]
        return self.drive_to_XYZ(np.stack(drives, axis=-1))

    def drive_to_signal(self, drive: ArrayLike) -> Floats:
        """Encode linear drives, shape (..., channels), through the inverse tone curves."""
        channels = np.moveaxis(np.asarray(drive, dtype=np.float64), -1, 0)
        signals = [self.curve(index).drive_to_signal(one) for index, one in enumerate(channels)]
        return np.stack(signals, axis=-1)

    def curve(self, channel: int) -> ToneCurve:
        """The tone curve of a channel. Channels beyond `curves` share the last one."""
        return self.curves[min(channel, len(self.curves) - 1)]
