"""Maps that allow for a residual which is undone before them, and not after.

A table undoes the residual at its own level. A player then dims its light, and at that level the
device has another residual. No map can be right for every colour, so each gain is swapped for the
one that leaves the least error over all colours. Black is one colour, and is put right.

Both changes are simple enough for a shader to take back exactly.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tilegamut.common.arrays import Floats
from tilegamut.common.grids import pixel_centres
from tilegamut.correction.reference import Correction
from tilegamut.fitting.metric import local_metrics
from tilegamut.model.residual import Residual

_GAINS = np.linspace(0, 1, 17)
_LEAST_SLOPE = 0.25  # any flatter, and taking it back would magnify the maps' rounding
_GRID = np.indices([5] * 3).reshape(3, -1).T[1:] / 4
_GREYS = np.outer(np.linspace(0.1, 1, 40), np.ones(3))  # where a seam shows most
_COLOURS = np.vstack([_GRID, _GREYS]) ** 2.2  # white is last
_BLACK_PLACES = (12, 12)
_RIDGE = 1e-4
_MOST_CONDITION = 10.0


class Allowance(NamedTuple):
    """Light is in amounts of the projector's red, green and blue.

    Attributes:
        gains: Each channel's gain in place of even steps from 0 to 1, shape (3, steps).
        near_black: A matrix that undoes the residual for the blacks that the maps ask for.
        black: The table's light for black, before the residual is undone.
    """

    gains: Floats
    near_black: Floats
    black: Floats

    @property
    def back_from_black(self) -> Floats:
        return np.asarray(np.linalg.inv(self.near_black), dtype=np.float64)

    def made(self, gain: NDArray[Any], lift: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        """From exact maps of shape (3, k) to the gain to use, and the light to aim at for black."""
        kind = gain.dtype
        changed = [np.interp(*each) for each in zip(gain, [_GAINS] * 3, self.gains, strict=True)]
        black = gain * self.black[:, None].astype(kind) + lift
        return np.array(changed, kind), self.near_black.astype(kind) @ black

    def undone(self, table: Floats, gain: Floats, black: Floats) -> Floats:
        """What the exact maps make of the table's light, from those two, of shape (k, 3)."""
        exact = [np.interp(*each, _GAINS) for each in zip(gain.T, self.gains, strict=True)]
        floor = black @ self.back_from_black.T
        return np.asarray(floor + np.transpose(exact) * (table - self.black))


def allowance_for(correction: Correction) -> Allowance:
    device, maps = correction.device, correction.maps
    assert device.residual and maps
    black = device.gamut.XYZ_to_rgb(correction.wall_XYZ(np.zeros(3)))
    gain, lift = maps.at(pixel_centres(*_BLACK_PLACES).reshape(-1, 2))
    undo = device.residual.inverse
    return Allowance(_gains(correction, undo, black), _matrix(undo, gain * black + lift), black)


def _gains(correction: Correction, undo: Residual, black: Floats) -> Floats:
    """Least squares in ΔE2000, at each gain."""
    own, colours = correction.device.gamut, correction.wall_XYZ(_COLOURS)
    light, gains = own.XYZ_to_rgb(colours), _GAINS[1:, None, None]
    metrics = local_metrics(colours, np.abs(colours[-1])) @ own.edges.T
    given, wanted = undo(light) - undo(black), undo(gains * light) - undo(gains * black)
    misses = np.einsum("kij,gkj->kig", metrics, wanted - gains * given)
    changes = np.linalg.lstsq(
        (metrics * given[:, None]).reshape(-1, 3), misses.reshape(-1, len(gains)), rcond=None
    )[0]
    rises = np.maximum(np.diff(_GAINS[1:] + changes, prepend=0), _LEAST_SLOPE * _GAINS[1])
    return np.pad(rises.cumsum(axis=1) / rises.sum(axis=1, keepdims=True), ((0, 0), (1, 0)))


def _matrix(undo: Residual, blacks: Floats) -> Floats:
    normal = blacks.T @ blacks
    if not normal.trace() > 0:
        return np.eye(3)
    normal += _RIDGE * normal.trace() * np.eye(3)
    matrix = np.eye(3) + np.linalg.solve(normal, blacks.T @ (undo(blacks) - blacks)).T
    return matrix if np.linalg.cond(matrix) < _MOST_CONDITION else np.eye(3)
