"""What the solvers need to know about a device that is not a parallelepiped."""

from abc import ABC, abstractmethod
from typing import Any

from numpy.typing import ArrayLike

from tilegamut.model.arrays import Floats


class Shape(ABC):
    """A convex set of colours that a device can reach, and the drives that reach them."""

    @property
    @abstractmethod
    def channels(self) -> int:
        """The number of drive values for one colour."""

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
