"""Tell a lamp's drift from a model's error, and from the meter's noise.

What the model misses of the earlier and of the new readings is one smooth function of the colour,
a Gaussian process. A drift is a linear change that only the new ones have. So an error that the
earlier readings leave open, or also show, is not taken for drift. Nobody knows the sizes of noise
and error, or the kind of drift: each choice is weighed by how well it predicts the new readings.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.spatial.distance import cdist
from scipy.special import logsumexp

from tilegamut.analysis.refinement import laws
from tilegamut.common.arrays import Floats, Indices
from tilegamut.model.gamut import Gamut

# The meter's noise as a share of each of X, Y and Z, plus that share of this much of white.
_NOISES = 0.002 * 1.5 ** np.arange(-5.0, 7)
_NOISE_WEIGHTS = -np.square(np.log(_NOISES / 0.002)) / 2
_FLOOR = 0.01
# The model's error at white, as a multiple of that noise.
_ERRORS = (0.5, 2.0, 7.0, 25.0, 100.0)
_CURVE_LENGTH, _MIXING_LENGTH = 0.35, 0.9
_MOST_EARLIER = 100
_DARK = 0.03  # of white


class Seen(NamedTuple):
    """Readings at a device's reference place, beside what its model gives for the same signals."""

    XYZ: Floats
    shown: Floats

    def subset(self, rows: Indices) -> "Seen":
        return Seen(self.XYZ[rows], self.shown[rows])


class Drift(NamedTuple):
    """`matrix` acts on rows of XYZ. `uneven` has the amount of each of `laws.uneven_gains`.

    `misses` is what each new reading shows beyond the drifted model, with that reading left out of
    the drift. `surprises` says how unexpected that is in view of all the others.
    """

    matrix: Floats
    uneven: Floats | None
    misses: Floats
    surprises: Floats


class _Choice(NamedTuple):
    """The `amounts` of the terms under one law. `root` is that of their covariance beforehand."""

    weight: float
    amounts: Floats
    root: Floats
    error: int
    noise: float
    unevenness: float


def rough_gain(seen: Seen) -> float:
    """How much brighter the readings are than the model, going by the bright ones."""
    read, shown = seen.XYZ.sum(axis=1), seen.shown.sum(axis=1)
    bright = (shown >= _DARK * shown.max()) & (shown > 0) & (read > 0)
    return float(np.median(read[bright] / shown[bright])) if bright.any() else 1.0


class Comparison:
    """`new` readings against `earlier` ones. `uneven` has `laws.uneven_gains` at their places."""

    def __init__(
        self, own: Gamut, white: Floats, earlier: Seen, new: Seen, uneven: Floats | None
    ) -> None:
        self._own, self._XYZ, self._uneven = own, new.XYZ, uneven
        self._top, self._laws = np.abs(own.XYZ_to_rgb(white)), laws.drift_laws(own.edges)
        earlier = earlier.subset(_nearest(self._points(earlier.shown), self._points(new.shown)))
        self._earlier_misses = earlier.XYZ - earlier.shown
        sizes = np.vstack([earlier.XYZ, new.XYZ])
        self._noise = (np.abs(sizes) + _FLOOR * np.abs(white)).ravel()
        errors = self._covariance(np.vstack([earlier.shown, new.shown]), sizes)
        errors /= np.outer(self._noise, self._noise)
        unit = np.eye(len(errors))
        self._lowers = [
            cholesky(size**2 * errors + unit, lower=True, check_finite=False) for size in _ERRORS
        ]
        self._new = slice(self._earlier_misses.size, None)

    def _points(self, XYZ: Floats) -> Floats:
        return np.sqrt(np.maximum(self._own.XYZ_to_rgb(XYZ) / self._top, 0))

    def _covariance(self, shown: Floats, read: Floats) -> Floats:
        """Of the model's error in XYZ: each channel's curve may be off, and so may any mixture."""
        points, roots = self._points(shown), self._points(read)
        whole = np.sqrt(np.square(roots).mean(axis=1)) + _FLOOR
        mixing = _matern(cdist(points, points) / _MIXING_LENGTH)
        channels = []
        for at, root in zip(points.T, roots.T, strict=True):
            curve = _matern(np.abs(np.subtract.outer(at, at)) / _CURVE_LENGTH) / 4
            size = whole * (root + whole) / 2
            channels.append(np.outer(size, size) * mixing + np.outer(root, root) * curve)
        edges = self._top[:, None] * self._own.edges
        blocks = np.tensordot(channels, edges[:, :, None] * edges[:, None], (0, 0))
        return np.asarray(blocks.transpose(0, 2, 1, 3).reshape(read.size, -1))

    def evidence(self, shown: Floats) -> tuple[float, float]:
        """The log of how likely the new readings are if the model gives `shown` for them.

        The first figure takes it that the lamp has drifted. The second also allows that it has not.
        """
        choices = self._choices(shown)[1]
        drifted = [each.weight for each in choices if each.root[:9].any()]
        return float(logsumexp(drifted)), float(logsumexp([each.weight for each in choices]))

    def drift(self, shown: Floats) -> Drift:
        """The mean of the drifts that could have given the readings."""
        gain, choices = self._choices(shown)
        # The field changes only if that is the likeliest, so that noise alone leaves it as it is.
        best = max(choices, key=lambda each: each.weight)
        choices = [each for each in choices if bool(each.unevenness) == bool(best.unevenness)]
        weights = np.exp([each.weight - best.weight for each in choices])
        amounts = np.average([each.amounts for each in choices], axis=0, weights=weights)
        edges = self._own.edges
        matrix = gain * np.linalg.solve(edges, (np.eye(3) + amounts[:9].reshape(3, 3)) @ edges)
        uneven = amounts[9:] if best.unevenness else None
        return Drift(matrix, uneven, *self._left_out(shown, gain, best))

    def _columns(self, shown: Floats) -> Floats:
        """What the readings show beyond `shown`, and what each term would add, in noises."""
        own, count = self._own, shown.size
        light = shown @ np.linalg.inv(own.edges)
        terms = np.einsum("mc,dk->mkcd", light, own.edges).reshape(count, 9)
        if self._uneven is not None:
            uneven = np.einsum("mc,mcp,ck->mkp", light, self._uneven, own.edges)
            terms = np.hstack([terms, uneven.reshape(count, -1)])
        columns = np.zeros((len(self._noise), 1 + terms.shape[1]))
        columns[:, 0] = np.append(self._earlier_misses, self._XYZ - shown)
        columns[self._new, 1:] = terms
        return np.asarray(columns / self._noise[:, None])

    def _choices(self, shown: Floats) -> tuple[float, list[_Choice]]:
        """The rough gain, and each combination of laws and size of error at its likely noise."""
        gain = rough_gain(Seen(self._XYZ, shown))
        columns, choices = self._columns(gain * shown), []
        count = columns.shape[1] - 1
        undone = np.append((1 / gain - 1) * np.eye(3), np.zeros(count - 9))
        drifts = [(np.zeros((9, 9)), undone, laws.LOG_WEIGHT_OF_NO_DRIFT)] + [
            (law, 0 * undone, weight + laws.log_weight_of_gain(gain))
            for law, weight in zip(self._laws, laws.LOG_WEIGHTS, strict=True)
        ]
        unevenness = {0.0: 1.0} if self._uneven is None else laws.UNEVENNESS
        for error, lower in enumerate(self._lowers):
            white = solve_triangular(lower, columns, lower=True, check_finite=False)[self._new]
            sums, volume = white.T @ white, np.log(np.diagonal(lower)[self._new]).sum()
            for (law, mean, weight), size in product(drifts, unevenness):
                root = size * np.eye(count, count if size else 9)
                root[:9, :9] = law
                log, amounts, noise = _weighed(sums, len(white), mean, root)
                total = log - volume + weight + np.log(unevenness[size])
                choices.append(_Choice(total, amounts, root, error, noise, size))
        return gain, choices

    def _left_out(self, shown: Floats, gain: float, best: _Choice) -> tuple[Floats, Floats]:
        lower, new, count = self._lowers[best.error], self._new, len(shown)
        columns = self._columns(gain * shown)
        misses = columns[:, 0] - columns[:, 1:] @ best.amounts * (not best.root[:9].any())
        terms, own = columns[new, 1:] @ best.root / best.noise, lower[new, new]
        unexplained = own @ solve_triangular(lower, misses, lower=True)[new]
        inverse = np.linalg.inv(own @ own.T + terms @ terms.T)
        rows, pulls = np.arange(count), inverse @ unexplained
        blocks = inverse.reshape(count, 3, count, 3)[rows, :, rows]
        beyond = np.linalg.solve(blocks, pulls.reshape(count, 3, 1))
        # To leave a reading out is to replace it by what all the others predict for it.
        shares = (terms @ (terms.T @ inverse)).reshape(count, 3, count, 3)[rows, :, rows]
        drifted = terms @ (terms.T @ pulls) - (shares @ beyond).ravel()
        left = (misses[new] - drifted) * self._noise[new]
        return left.reshape(count, 3), (beyond[..., 0] * pulls.reshape(count, 3)).sum(axis=1)


def _weighed(sums: Floats, count: int, mean: Floats, root: Floats) -> tuple[float, Floats, float]:
    """The log evidence of a linear model over all noises, its amounts, and the likeliest noise."""
    miss = np.append(1, -mean)
    values, vectors = np.linalg.eigh(root.T @ sums[1:, 1:] @ root)
    along = vectors.T @ root.T @ sums[1:] @ miss
    spreads = np.maximum(values, 0) + _NOISES[:, None] ** 2
    misfits = (miss @ sums @ miss - (along**2 / spreads).sum(axis=1)) / _NOISES**2
    volumes = np.log(spreads).sum(axis=1) + 2 * (count - len(values)) * np.log(_NOISES)
    logs = _NOISE_WEIGHTS - (misfits + volumes) / 2
    weights = np.exp(logs - logs.max())
    amounts = mean + root @ vectors @ (weights @ (along / spreads)) / weights.sum()
    return float(logs.max() + np.log(weights.sum())), amounts, float(_NOISES[logs.argmax()])


def _matern(distances: Floats) -> Floats:
    scaled = np.sqrt(3) * distances
    return np.asarray((1 + scaled) * np.exp(-scaled))


def _nearest(earlier: Floats, new: Floats) -> Indices:
    """The earlier readings that say most about the new: each one's nearest, then its next."""
    ranks = cdist(new, earlier).argsort(axis=1, kind="stable").T.ravel()
    firsts = np.sort(np.unique(ranks, return_index=True)[1])
    return np.asarray(ranks[firsts[:_MOST_EARLIER]])
