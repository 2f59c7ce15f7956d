"""One projector's picture on the wall. Places in both are (across, down), from 0 to 1."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.common.arrays import Floats, frozen_floats
from tilegamut.errors import OptionError


class Picture(ABC):
    """The map between a picture and the wall. It goes on smoothly a little past the edges."""

    @abstractmethod
    def to_wall(self, places: Floats) -> Floats:
        """Where places in the picture, shape (..., 2), fall on the wall."""

    @abstractmethod
    def to_picture(self, places: Floats) -> Floats:
        """Invert `to_wall` for shape (m, 2). Places far outside the picture may give NaN."""

    @abstractmethod
    def edges(self) -> list[Floats]:
        """The left, right, top and bottom edge on the wall, each as the points of a line."""

    @abstractmethod
    def outline(self) -> Floats:
        """The straight pieces that bound its light on the wall, shape (k, 2, 2), in no order."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Return plain data for JSON."""

    def depth_in_use(self, places: Floats) -> Floats | None:
        """How far places lie from an unused part, in pictures; None if there is no such part."""
        return None


class Quad(Picture):
    """A picture on a flat screen, given by its top left, top right, bottom right, bottom left."""

    def __init__(self, corners: ArrayLike) -> None:
        self.corners = frozen_floats(corners, (4, 2), "its corners")
        first, second, third, fourth = self.corners.tolist()
        # In homogeneous coordinates, first + third = second + fourth once each is scaled rightly.
        ones = np.array([[*second, 1], [*fourth, 1], [*third, 1]]).T
        with np.errstate(all="ignore"):
            is_flat = not abs(np.linalg.det(ones)) > 0
            right, down, far = [0] * 3 if is_flat else np.linalg.solve(ones, [*first, 1]).tolist()
        if not (right > 0 and down > 0 and far < 0):
            raise OptionError(
                "its corners do not go round a picture; give them in the order top left, top "
                "right, bottom right, bottom left"
            )
        origin = np.array([*first, 1])
        self._matrix = np.array([right * ones[:, 0] - origin, down * ones[:, 1] - origin, origin])
        self._inverse = np.linalg.inv(self._matrix)

    def to_wall(self, places: Floats) -> Floats:
        return _projected(places, self._matrix)

    def to_picture(self, places: Floats) -> Floats:
        return _projected(places, self._inverse)

    def edges(self) -> list[Floats]:
        return list(self.outline())

    def outline(self) -> Floats:
        return self.corners[[[0, 3], [1, 2], [0, 1], [3, 2]]]

    def to_dict(self) -> dict[str, Any]:
        return {"corners": self.corners.tolist()}


def _projected(places: Floats, matrix: Floats) -> Floats:
    projected = matrix[:2].T @ places.reshape(-1, 2).T + matrix[2, :, None]
    scale = np.where(projected[2] > 0, projected[2], np.nan)
    return np.asarray((projected[:2] / scale).T.reshape(places.shape))
