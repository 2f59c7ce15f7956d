"""How one channel turns its signal into light."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.errors import OptionError
from tilegamut.model.arrays import Floats

DEFAULT_GAMMA = 2.2


@dataclass(frozen=True)
class ToneCurve:
    """A monotone map from signal to linear drive, both in 0–1.

    The signal is looked up in `knots`, which stand at evenly spaced signals and rise from 0 to 1,
    and then raised to `gamma`. Tabulating before the power keeps the table nearly straight, so
    that it and its inverse both interpolate well near black.
    """

    gamma: float = DEFAULT_GAMMA
    knots: tuple[float, ...] = (0.0, 1.0)

    def __post_init__(self) -> None:
        knots = tuple(float(knot) for knot in self.knots)
        if not 0 < self.gamma < math.inf:
            raise OptionError(f"gamma must be a positive number such as 2.2, not {self.gamma}")
        if len(knots) < 2 or knots[0] != 0 or knots[-1] != 1 or not np.all(np.diff(knots) >= 0):
            raise OptionError("a tone curve's knots must rise from 0 to 1 and never fall")
        object.__setattr__(self, "gamma", float(self.gamma))
        object.__setattr__(self, "knots", knots)

    def signal_to_drive(self, signal: ArrayLike) -> Floats:
        """Decode; signals outside 0–1 are clipped."""
        shaped = np.interp(np.asarray(signal, dtype=np.float64), self._signals(), self.knots)
        return np.asarray(shaped**self.gamma)

    def drive_to_signal(self, drive: ArrayLike) -> Floats:
        """Encode; drives outside 0–1 are clipped."""
        shaped = np.clip(np.asarray(drive, dtype=np.float64), 0, 1) ** (1 / self.gamma)
        return np.asarray(np.interp(shaped, self.knots, self._signals()))

    def _signals(self) -> Floats:
        return np.linspace(0, 1, len(self.knots))
