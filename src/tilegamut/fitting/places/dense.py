"""A smooth surface through hundreds of places or more: penalised least squares on its nodes."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.legendre import legvander2d
from scipy import sparse
from scipy.linalg import solveh_banded

from tilegamut.common.arrays import Floats
from tilegamut.common.grids import cells, interpolated, nodes

# From values at a few places to nodes, (rows, columns, 1).
Law = Callable[[Floats, Floats], Floats]

# How much detail is smoothed away, as a share of the picture: the candidates, and the first pass's.
_WIDTHS = (0.3, 0.15, 0.08, 0.04, 0.02, 0.01, 0.005)
_FIRST_WIDTH = 0.03
# Misses of this many standard deviations carry no weight, unless they are under the least.
_FAR, _LEAST_FAR = 6.0, 0.03
_MAD_TO_DEVIATION = 1.4826
_LEAST_TRIED = 3
# A place this near a corner reaches it. If none does, a law is fitted to so many places a side.
_REACHED, _SPREAD = 0.02, 7
# The trend's degree, the size expected of its slopes, and the rounds that find its outliers.
_DEGREE, _TERM_SIZE, _ROUNDS = 6, 0.6, 7
_LEAST_NOISE, _WIDEST = 2e-4, 10.0


def dense_surfaces(
    places: Floats, values: Floats, weights: Floats, size: int, law: Law | None = None
) -> tuple[Floats, Floats]:
    """Smooth each column of `values`, (n, k), as much as predicts held-out places best.

    Returns the nodes, (size, size, k), and each value's miss when it was held out. `law` carries
    the first column on to corners that the places fall short of.
    """
    grid, weights = _Grid(places, size), weights / np.median(weights)
    given = values
    trend, values = _detrended(places, given, weights, size)
    if (
        law
        and np.linalg.norm(places - nodes(2, 2).reshape(4, 1, 2), axis=2).min(axis=1).max()
        > _REACHED
    ):
        trusted = np.flatnonzero(_trust(values) >= np.median(_trust(values)) / 2)
        apart = np.square(places[trusted] - nodes(_SPREAD, _SPREAD).reshape(-1, 1, 2)).sum(axis=2)
        some = trusted[np.unique(apart.argmin(axis=1))]
        trend[:, 0] = interpolated(law(places[some], given[some, 0]), nodes(size, size)).ravel()
        values[:, 0] = given[:, 0] - grid.design @ trend[:, 0]
    # No narrower than the gaps between the places, or a wrong one would be followed.
    first = max(_FIRST_WIDTH, len(places) ** -0.5)
    trust = _trust(values - grid.design @ grid.solve(values, weights * _trust(values), first))
    halves = np.random.default_rng(0).permutation(len(places)) % 2 == 0
    widths, least = np.zeros(values.shape[1]), np.full(values.shape[1], np.inf)
    held_out, misses = np.empty_like(values), np.empty_like(values)
    for tried, width in enumerate(_WIDTHS):
        for half in (halves, ~halves):
            fitted = grid.solve(values, weights * trust * ~half, width)
            misses[half] = (values - grid.design @ fitted)[half]
        errors = (weights * trust) @ misses**2
        better = errors < least
        widths[better], least[better], held_out[:, better] = (
            width,
            errors[better],
            misses[:, better],
        )
        if tried >= _LEAST_TRIED and not better.any():
            break
    # Detail that the first pass was too stiff for is no fault if the neighbours predict it.
    weights = weights * _trust(held_out)
    for width in set(widths.tolist()):
        trend[:, widths == width] += grid.solve(values[:, widths == width], weights, width)
    return trend.reshape(size, size, -1), held_out


def _detrended(places: Floats, values: Floats, weights: Floats, size: int) -> tuple[Floats, Floats]:
    """A robust polynomial at the nodes, and what it leaves of the values.

    Smoothing alone would round off a steep fall into the corners. The values are logarithms, but
    the polynomial follows the light itself, which falls more gently.
    """
    degrees = np.add.outer(*[np.arange(_DEGREE + 1)] * 2).ravel()
    at_places, at_nodes = (
        legvander2d(2 * some[:, 0] - 1, 2 * some[:, 1] - 1, [_DEGREE] * 2)[:, degrees <= _DEGREE]
        for some in (places, nodes(size, size).reshape(-1, 2))
    )
    expected = np.where(degrees == 0, 1e3, _TERM_SIZE / np.maximum(degrees, 1) ** 2.5)
    stiffness = np.diag(expected[degrees <= _DEGREE] ** -2.0)
    level = np.median(values, axis=0)
    light = np.exp(np.clip(values - level, -_WIDEST, _WIDEST))
    left, terms = light - 1, np.zeros((len(stiffness), values.shape[1]))
    for _ in range(_ROUNDS):
        for column, misses in enumerate(left.T):
            deviation = max(_MAD_TO_DEVIATION * float(np.median(np.abs(misses))), _LEAST_NOISE)
            weighted = at_places.T * (weights / (deviation**2 + (misses / 2.4) ** 2))  # Cauchy's
            normal = weighted @ at_places + stiffness
            terms[:, column] = np.linalg.solve(normal, weighted @ light[:, column])
        left = light - at_places @ terms
    least = np.quantile(light, 0.02, axis=0) / 3
    trend, fitted = (np.log(np.maximum(at @ terms, least)) + level for at in (at_nodes, at_places))
    return trend, values - fitted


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
        weighted = sparse.csr_array(self.design.multiply(weights[:, None])).T
        density = weights.sum() / self._size**2
        stiffness = (width * (self._size - 1)) ** 6
        penalty = stiffness * self._bends + (1e-6 + 1e-12 * stiffness) * self._slopes
        normal = self._banded(sparse.csr_array(weighted @ self.design)) + density * penalty
        sums = np.asarray(weighted @ values)
        return np.asarray(solveh_banded(normal, sums, lower=True, check_finite=False))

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
