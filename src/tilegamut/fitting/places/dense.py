"""A smooth surface through hundreds of places or more: penalised least squares on its nodes."""

import numpy as np
from scipy import sparse
from scipy.linalg import solveh_banded

from tilegamut.common.arrays import Floats
from tilegamut.common.grids import cells

# How much detail is smoothed away, as a share of the picture: the candidates, and the first pass's.
_WIDTHS = (0.3, 0.15, 0.08, 0.04, 0.02, 0.01, 0.005)
_FIRST_WIDTH = 0.03
# Misses of this many standard deviations carry no weight, unless they are under the least.
_FAR, _LEAST_FAR = 6.0, 0.03
_MAD_TO_DEVIATION = 1.4826
_ROUNDS = 3


def dense_surfaces(
    places: Floats, values: Floats, weights: Floats, size: int
) -> tuple[Floats, Floats]:
    """Smooth each column of `values`, (n, k), as much as predicts held-out places best.

    Returns the nodes, (size, size, k), and each value's miss when it was held out.
    """
    grid = _Grid(places, size)
    weights = weights / np.median(weights)
    trust = np.ones(len(places))
    # No narrower than the gaps between the places, or a wrong one would be followed.
    first = max(_FIRST_WIDTH, len(places) ** -0.5)
    for _ in range(_ROUNDS):
        trust = _trust(values - grid.design @ grid.solve(values, weights * trust, first))
    halves = np.random.default_rng(0).permutation(len(places)) % 2 == 0
    misses = np.empty((len(_WIDTHS), *values.shape))
    for each, width in zip(misses, _WIDTHS, strict=True):
        for half in (halves, ~halves):
            fitted = grid.solve(values, weights * trust * ~half, width)
            each[half] = (values - grid.design @ fitted)[half]
    best = ((weights * trust) @ misses**2).argmin(axis=0)
    held_out = misses[best, :, np.arange(len(best))].T
    # Detail that the first pass was too stiff for is no fault if the neighbours predict it.
    weights = weights * _trust(held_out) ** 0.5 * np.maximum(trust, _trust(held_out)) ** 0.5
    solved = {at: grid.solve(values, weights, _WIDTHS[at]) for at in set(best.tolist())}
    surfaces = np.stack([solved[at][:, column] for column, at in enumerate(best)], axis=-1)
    return surfaces.reshape(size, size, -1), held_out


def far_misses(misses: Floats) -> Floats:
    """Each place's worst miss, as a multiple of what is too far to be noise."""
    deviations = _MAD_TO_DEVIATION * np.median(np.abs(misses), axis=0)
    return np.asarray((np.abs(misses) / np.maximum(_FAR * deviations, _LEAST_FAR)).max(axis=1))


def _trust(misses: Floats) -> Floats:
    """Tukey's biweight."""
    return np.maximum(1 - far_misses(misses) ** 2, 1e-4) ** 2


class _Grid:
    def __init__(self, places: Floats, size: int) -> None:
        numbers = np.arange(size * size, dtype=np.float64).reshape(size, size, 1)
        corners, x, y = cells(numbers, places)
        shares = np.hstack([(1 - x) * (1 - y), x * (1 - y), (1 - x) * y, x * y])
        layout = np.hstack(corners).astype(np.intp).ravel(), np.arange(0, shares.size + 1, 4)
        self.design = sparse.csr_array((shares.ravel(), *layout), shape=(len(places), size * size))
        self._size = size
        # Third differences leave a bowl alone, so the surface is not flattened at the edges. A
        # trace of first differences keeps it level where the places say nothing.
        self._bends, self._slopes = (self._banded(_differences(size, order)) for order in (3, 1))

    def solve(self, values: Floats, weights: Floats, width: float) -> Floats:
        weighted = self.design.T @ sparse.diags_array(weights)
        density = weights.sum() / self._size**2
        stiffness = (width * (self._size - 1)) ** 6
        penalty = stiffness * self._bends + (1e-6 + 1e-12 * stiffness) * self._slopes
        normal = self._banded(sparse.csr_array(weighted @ self.design)) + density * penalty
        return np.asarray(solveh_banded(normal, weighted @ values, lower=True, check_finite=False))

    def _banded(self, matrix: sparse.csr_array) -> Floats:
        lower = sparse.tril(matrix, format="coo")
        bands = np.zeros((3 * self._size + 1, self._size**2), order="F")
        bands[lower.row - lower.col, lower.col] = lower.data
        return bands


def _differences(size: int, order: int) -> sparse.csr_array:
    """The sum of squared differences of this order along rows and columns, as a matrix."""
    steps = np.diff(np.eye(size), order, axis=0)
    line = sparse.csr_array(steps.T @ steps)
    return sparse.csr_array(sparse.kronsum(line, line))
