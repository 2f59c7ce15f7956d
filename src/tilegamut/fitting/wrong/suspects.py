"""Find the readings that are far from what all the others predict.

The residual's process predicts each reading from the rest, and says how surely. Readings count for
less the further out they are, and that is repeated until the same ones stay out.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from tilegamut.common.arrays import Floats
from tilegamut.fitting.residual import terms
from tilegamut.fitting.residual.learning import Learner, Means, Prior, Start
from tilegamut.fitting.residual.process import Sizes
from tilegamut.fitting.residual.space import AXES, unbent
from tilegamut.fitting.residual.tuning import KERNELS
from tilegamut.fitting.wrong.plain import LEAST_MISS
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.device import Device

# A wrong reading is out by LEAST_MISS, by so many standard deviations, and by so many times what
# its neighbours are. Where many are, the meter is at fault, and half the ΔE2000 is enough.
_DEVIATIONS, _TIMES_NEIGHBOURS = 6.0, 4.0
_MANY, _MANY_SHARE = 5, 0.02
_NEIGHBOURS = 8
_FULL_TRUST = 4.0  # standard deviations
_MOST_ROUNDS = 8
_NOISE = (1.0, 0.3, 0.3)
# However well the rest fit, a device is allowed the faults that real ones have.
_LEAST_SIZES = Sizes(np.full(3, 0.003), np.array([0.5, 0.05, 0.3]), terms.ALLOWED_SIZES)


class Suspects(NamedTuple):
    """Which readings are `far` out, the colours `expected` of all, and the ΔE2000 between."""

    far: NDArray[np.bool_]
    expected: Floats
    misses: Floats


def suspects(rough: Device, rgb: Floats, XYZ: Floats) -> Suspects:
    """Judge each patch, starting from a `rough` device."""
    white, prior = rough.white, Prior(KERNELS[0], _NOISE)
    learner = Learner(rough, Means(rgb, XYZ, np.ones(len(rgb))), Start(keeps_toe=False))
    misses = delta_E_2000(learner.shown, XYZ, white)
    trust = np.where(misses > max(1.5 * LEAST_MISS, 3 * np.median(misses)), 0.02 / (misses + 1), 1)
    for _ in range(_MOST_ROUNDS):
        process = learner.process(prior, trust)
        process.tune(4, least=_LEAST_SIZES)
        prior = prior._replace(sizes=process.sizes)
        gaps, covariances = process.left_out()
        noise = np.diag(process.sizes.noise)
        covariances = (covariances - noise) / trust[:, None, None] ** 2 + noise
        gaps /= trust[:, None]
        squares = np.sum(gaps * np.linalg.solve(covariances, gaps[..., None])[..., 0], axis=1)
        deviations = np.sqrt(np.abs(squares))
        # Far out, a reading's noise is taken to be as great as its gap, so that it teaches nothing.
        doubt = np.clip(np.square(deviations / _FULL_TRUST) - 1, 0, 8) / 4
        before, trust = trust, (1 + doubt * np.sum(gaps**2 / process.sizes.noise, axis=1)) ** -0.5
        if np.all((np.abs(np.log(trust / before)) < 0.7) | (np.maximum(trust, before) < 0.1)):
            break
    expected = unbent((learner.read.T - gaps / learner.weights(prior)[:, None]) @ AXES) * white
    misses = delta_E_2000(expected, XYZ, white)
    far = deviations > _DEVIATIONS
    if far.any() and (~far).sum() >= _NEIGHBOURS:
        nearest = KDTree(rgb[~far]).query(rgb[far], _NEIGHBOURS)[1]
        around = np.quantile(misses[~far][nearest], 0.75, axis=1)
        far[far] = misses[far] > _TIMES_NEIGHBOURS * around
    are_many = np.sum(far & (misses > 2 * LEAST_MISS)) >= max(_MANY, _MANY_SHARE * len(rgb))
    return Suspects(far & (misses > LEAST_MISS / (1 + are_many)), expected, misses)
