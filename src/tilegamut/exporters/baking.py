"""Sample a correction on a grid, and measure what interpolating that grid loses."""

from dataclasses import dataclass

import numpy as np

from tilegamut.common.arrays import Floats, Indices
from tilegamut.correction.reference import Correction
from tilegamut.model.colour import delta_E_2000

_PROBES = 16384
_SEEN_PROBES = 4096  # ΔE2000 costs more than all the rest of baking
# Steps of a sequence that fills the cube evenly without lining up with any grid.
_PROBE_STEPS = 1.2207440846057596 ** -np.arange(1.0, 4.0)


@dataclass(frozen=True)
class BakingError:
    """How far a table, interpolated tetrahedrally, strays from its correction on test colours."""

    worst_codes: float
    mean_codes: float
    worst_delta_E: float

    def __str__(self) -> str:
        return (
            f"worst {self.worst_codes:.2f} and mean {self.mean_codes:.2f} 10-bit codes, "
            f"worst dE2000 {self.worst_delta_E:.2f}"
        )


class Baker:
    """Bakes the corrections of one wall. They share the way from content to wall RGB."""

    def __init__(self, example: Correction, size: int) -> None:
        self._size = size
        self._black, self._white = example.signal.levels()
        axis = np.linspace(0, 1, size)
        blue, green, red = np.meshgrid(axis, axis, axis, indexing="ij")
        self._nodes = example.wall_rgb(np.stack([red, green, blue], axis=-1).reshape(-1, 3))
        probes = example.signal.to_range(_probes())
        self._probes = example.wall_rgb(probes)
        self._corners, self._weights = _tetrahedra(probes, size)

    def table(self, correction: Correction) -> Floats:
        """Return the output at each node, shape (size³, 3), with red varying fastest."""
        table = correction.encode(self._nodes).reshape(*[self._size] * 3, 3)
        for axis in range(3):
            planes = np.moveaxis(table, axis, 0)
            _continue_past(planes, self._white)
            _continue_past(planes[::-1], 1 - self._black)
        return np.clip(table.reshape(-1, 3), 0, 1)

    def looked_up(self, correction: Correction, signals: Floats) -> Floats:
        """What a player makes of signals, shape (k, 3), with this correction's table."""
        corners, weights = _tetrahedra(signals, self._size)
        return np.asarray(np.einsum("pk,pkc->pc", weights, self.table(correction)[corners]))

    def error(self, correction: Correction, table: Floats) -> BakingError:
        exact = correction.encode(self._probes)
        baked = np.einsum("pk,pkc->pc", self._weights, table.take(self._corners, axis=0))
        codes = 1023 * np.abs(baked - exact)
        seen, meant = (correction.shown(values[:_SEEN_PROBES]) for values in (baked, exact))
        delta_E = delta_E_2000(seen, meant, correction.wall_XYZ(np.ones(3)))
        return BakingError(float(codes.max()), float(codes.mean()), float(delta_E.max()))


def _continue_past(planes: Floats, level: float) -> None:
    """Make interpolation exact at a video black or white that falls between two planes.

    The planes beyond hold the clipped value; carrying the slope on to them keeps the corner sharp.
    """
    inside, fraction = divmod(level * (len(planes) - 1), 1)
    if fraction:
        last, beyond = planes[int(inside)], planes[int(inside) + 1 :]
        beyond[...] = last + (beyond[0] - last) / fraction


def _probes() -> Floats:
    """Signals that crowd toward the cube's faces and lie on them, where the errors are largest."""
    even = np.arange(_PROBES)[:, None] * _PROBE_STEPS % 1
    return np.asarray(np.sin(np.pi / 2 * np.clip(1.2 * even - 0.1, 0, 1)) ** 2)


def _tetrahedra(points: Floats, size: int) -> tuple[Indices, Floats]:
    """The four nodes around each point and their weights, both of shape (points, 4)."""
    scaled = points * (size - 1)
    cells = np.minimum(scaled.astype(np.intp), size - 2)
    order = np.argsort(cells - scaled, axis=1, kind="stable")
    strides = size ** np.arange(3)
    corners = np.cumsum(np.column_stack([cells @ strides, strides[order]]), axis=1)
    fractions = np.take_along_axis(scaled - cells, order, axis=1)
    return corners, -np.diff(fractions, prepend=1, append=0)
