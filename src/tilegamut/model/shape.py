"""What the solvers need to know about a device that is not a parallelepiped."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.model.arrays import Floats
from tilegamut.model.gamut import Gamut


class Shape(ABC):
    """A convex set of colours that a device can reach, and the drives that reach them."""

    @property
    @abstractmethod
    def gamut(self) -> Gamut:
        """The device's black, red, green and blue. These do not bound the set."""

    @property
    @abstractmethod
    def channels(self) -> int:
        """The number of drive values for one colour."""

    @property
    def white(self) -> Floats:
        """The device's own white."""
        return self.drive_to_XYZ(np.ones(self.channels))

    @abstractmethod
    def slabs(self) -> Floats:
        """Return rows (a, c), shape (m, 4): the set is all XYZ with 0 ≤ a·XYZ + c ≤ 1 in each."""

    @abstractmethod
    def drive_to_XYZ(self, drive: ArrayLike) -> Floats:
        """Map linear drives in 0–1, shape (..., channels), to the colours shown."""

    @abstractmethod
    def XYZ_to_drive(self, XYZ: ArrayLike) -> Floats:
        """Invert `drive_to_XYZ` on the set. Drives are continuous, and in 0–1 for any colour."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Return plain data for JSON, with the shape's name under "kind"."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Shape) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.gamut, self.channels))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.channels} channels, {len(self.slabs())} slabs>"
