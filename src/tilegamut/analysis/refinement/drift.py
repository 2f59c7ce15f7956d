"""Tell a lamp's drift from a model's error, and from the meter's noise.

What the model misses of the earlier and of the new readings is one smooth function of the colour,
a Gaussian process. A drift is a linear change that only the new ones have. So an error that the
earlier readings leave open, or also show, is not taken for drift. Nobody knows the sizes of noise
and error, or the kind of drift: each choice is weighed by how well it predicts the new readings.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from tilegamut.analysis.refinement import laws
from tilegamut.analysis.refinement.model_error import ModelError
from tilegamut.common.arrays import Floats, Indices
from tilegamut.model.gamut import Gamut

# The meter's noise as a share of each of X, Y and Z, plus that share of this much of white.
_NOISES = 0.002 * 1.5 ** np.arange(-5.0, 7)
_NOISE_WEIGHTS = -np.square(np.log(_NOISES / 0.002)) / 2
_FLOOR = 0.01
_HONEST_NOISE = 0.0035
# The model's error at white, as a multiple of that noise.
_ERRORS = (0.5, 2.0, 7.0, 25.0, 100.0)
_MOST_EARLIER = 100
_NEGLIGIBLE = 1e-5
_DARK = 0.01  # of white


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


class _Choices(NamedTuple):
    """Log `weights` by size of error, law and noise, and the `amounts` of the terms under each.

    A law gives the terms `means`, and the `roots` of their covariance. The first is of no drift.
    """

    weights: Floats
    amounts: Floats
    means: Floats
    roots: Floats


def rough_gain(seen: Seen, white: Floats) -> float:
    """How much brighter the readings are than the model, going by the bright ones."""
    read, shown = seen.XYZ.sum(axis=1), seen.shown.sum(axis=1)
    bright = (shown >= _DARK * np.abs(white).sum()) & (read > 0)
    return float(np.median(read[bright] / shown[bright])) if bright.any() else 1.0


class Comparison:
    """`new` readings against `earlier` ones. `uneven` has `laws.uneven_gains` at their places."""

    def __init__(
        self, own: Gamut, white: Floats, earlier: Seen, new: Seen, uneven: Floats | None
    ) -> None:
        self._own, self._white, self._XYZ, self._uneven = own, white, new.XYZ, uneven
        self._laws = np.vstack([np.zeros((1, 9, 9)), laws.drift_laws(own.edges)])
        error = ModelError(own, white, earlier.shown)
        earlier = earlier.subset(error.nearest(new.shown, min(_MOST_EARLIER, 6 * len(new.XYZ))))
        self._earlier_misses = earlier.XYZ - earlier.shown
        self._new = slice(earlier.XYZ.size, None)
        read = np.vstack([earlier.XYZ, new.XYZ])
        self._noise = (np.abs(read) + _FLOOR * np.abs(white)).ravel()
        errors = error.covariance(np.vstack([earlier.shown, new.shown]), read)
        errors /= np.outer(self._noise, self._noise)
        unit = np.eye(len(errors))
        self._lowers = [
            cholesky(size**2 * errors + unit, lower=True, check_finite=False) for size in _ERRORS
        ]

    def evidence(self, shown: Floats) -> tuple[float, float]:
        """The log of how likely the new readings are if the model gives `shown` for them.

        The first figure takes it that the lamp has drifted. The second also allows that it has not.
        """
        weights = np.array([each.weights for each in self._choices(shown)[1]])
        return _log_sum(weights[:, :, 1:]), _log_sum(weights)

    def drift(self, shown: Floats) -> Drift:
        """The mean of the drifts that could have given the readings."""
        gain, choices = self._choices(shown)
        # The field changes only if that is the likeliest, so that noise alone leaves it as it is.
        best = max(choices, key=lambda each: _log_sum(each.weights))
        shares = np.exp(best.weights - _log_sum(best.weights))
        amounts, edges = np.tensordot(shares, best.amounts, 3), self._own.edges
        matrix = gain * np.linalg.solve(edges, (np.eye(3) + amounts[:9].reshape(3, 3)) @ edges)
        uneven = None if best is choices[0] else amounts[9:]
        return Drift(matrix, uneven, *self._left_out(gain * shown, best))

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

    def _choices(self, shown: Floats) -> tuple[float, list[_Choices]]:
        """The rough gain, and the choices for each size of unevenness, starting with none."""
        gain = rough_gain(Seen(self._XYZ, shown), self._white)
        columns, new = self._columns(gain * shown), self._new
        count, choices = columns.shape[1] - 1, []
        solved = [solve_triangular(one, columns, lower=True)[new] for one in self._lowers]
        sums = np.array([each.T @ each for each in solved])
        volumes = np.log([np.diagonal(lower)[new] for lower in self._lowers]).sum(axis=1)
        means = np.zeros((len(self._laws), count))
        means[0, :9] = (1 / gain - 1) * np.eye(3).ravel()
        drifts = laws.LOG_WEIGHTS + laws.log_weight_of_gain(gain)
        before = np.append(laws.LOG_WEIGHT_OF_NO_DRIFT, drifts) - volumes[:, None]
        # Few places show few shapes, and the others need not be weighed.
        values, shapes = np.linalg.eigh(sums[0, 10:, 10:])
        shapes = shapes[:, values > _NEGLIGIBLE * values.max(initial=0)]
        for size, weight in laws.UNEVENNESS.items() if shapes.size else [(0.0, 1.0)]:
            roots = np.zeros((len(self._laws), count, 9 + shapes.shape[1] * bool(size)))
            roots[:, :9, :9] = self._laws
            roots[:, 9:, 9:] = size * shapes[:, : roots.shape[2] - 9]
            logs, amounts = _weighed(sums, shown.size, means, roots)
            # No meter is as noisy as a poor model's misses. Those go together, and so prove less.
            noise = _NOISES[logs.max(axis=(0, 1)).argmax()]
            logs = logs.max() + (logs - logs.max()) * min(1, _HONEST_NOISE / noise) ** 2
            choices.append(
                _Choices(logs + before[..., None] + np.log(weight), amounts, means, roots)
            )
        return gain, choices

    def _left_out(self, shown: Floats, best: _Choices) -> tuple[Floats, Floats]:
        error, law, noise = np.unravel_index(best.weights.argmax(), best.weights.shape)
        lower, new, count = self._lowers[error], self._new, len(shown)
        columns = self._columns(shown)
        misses = columns[:, 0] - columns[:, 1:] @ best.means[law]
        terms, own = columns[new, 1:] @ best.roots[law] / _NOISES[noise], lower[new, new]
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


def _weighed(sums: Floats, count: int, means: Floats, roots: Floats) -> tuple[Floats, Floats]:
    """Bayesian linear regression on `count` numbers, for each of `sums`, each law and each noise.

    `sums` holds the products of the columns, of which the first is what the others are to explain.
    """
    misses = np.column_stack([np.ones(len(means)), -means])
    pulls = np.einsum("eij,lj->eli", sums, misses)
    values, vectors = np.linalg.eigh(roots.transpose(0, 2, 1) @ sums[:, None, 1:, 1:] @ roots)
    directions = roots @ vectors
    along = pulls[:, :, None, 1:] @ directions
    spreads = np.maximum(values, 0)[:, :, None] + _NOISES[:, None] ** 2
    misfits = (pulls * misses).sum(axis=2)[..., None] - (along**2 / spreads).sum(axis=3)
    volumes = np.log(spreads).sum(axis=3) + 2 * (count - values.shape[2]) * np.log(_NOISES)
    amounts = means[:, None] + (along / spreads) @ directions.transpose(0, 1, 3, 2)
    return _NOISE_WEIGHTS - (misfits / _NOISES**2 + volumes) / 2, amounts


def _log_sum(logs: Floats) -> float:
    return float(logs.max() + np.log(np.exp(logs - logs.max()).sum()))
