"""Choose the kernel and the kind of noise that make a device's readings likeliest."""

from itertools import product

import numpy as np

from tilegamut.fitting.residual.learning import Learner, Prior
from tilegamut.fitting.residual.process import Process
from tilegamut.fitting.residual.space import Kernel

KERNELS = (
    Kernel(length=1.2, is_smooth=False, crease=0.4, veil=0.0, growth=0.1),
    Kernel(length=1.2, is_smooth=True, crease=0.0, veil=0.03, growth=0.3),
    Kernel(length=0.6, is_smooth=False, crease=0.0, veil=0.03, growth=0.2),
)
_NOISES = tuple(product([1.0], [0.003, 0.02, 0.1, 0.5, 3.0], [0.001, 0.02, 0.2, 2.0]))
_NOISE_SCALES = (0.5, 0.7, 1, 1.4)
_FREEDOM = 6  # of Student's t, so that no one patch decides the kind of noise
_STEPS = 8
# The centres are doubled, up to so many, while the readings determine this share of them.
_MOST_CENTRES, _USED = 1200, 0.35


def first_guess(learner: Learner) -> tuple[Prior, Process]:
    """The usual kernel, with the sizes and the noise that suit the readings."""
    prior = Prior(KERNELS[0])
    process = learner.process(prior)
    process.tune(_STEPS)
    return _tuned(learner, with_likeliest_noise(learner, prior, process))


def likeliest(learner: Learner, prior: Prior, process: Process) -> tuple[Prior, Process]:
    """Improve on a first guess."""
    others = [_tuned(learner, prior._replace(kernel=kernel)) for kernel in KERNELS[1:]]
    prior, process = max([(prior, process), *others], key=lambda one: one[1].evidence)
    while prior.centres < min(len(learner.drives), _MOST_CENTRES) and process.share_used > _USED:
        prior = with_likeliest_noise(learner, prior, process)
        prior, process = _tuned(learner, prior._replace(centres=2 * prior.centres))
    return prior, process


def _tuned(learner: Learner, prior: Prior) -> tuple[Prior, Process]:
    process = learner.process(prior)
    process.tune(_STEPS)
    return prior._replace(sizes=process.sizes), process


def with_likeliest_noise(learner: Learner, prior: Prior, process: Process) -> Prior:
    """The prior with the process's sizes, and the noise that best explains what that misses."""
    misses, covariances = process.left_out()
    unsure = np.maximum(np.diagonal(covariances, axis1=1, axis2=2) - process.sizes.noise, 0)
    weights = np.array([learner.weights(prior._replace(noise=noise)) for noise in _NOISES])
    ratios = np.square(learner.weights(prior) / weights)
    scales = np.exp(-np.log(ratios).mean(axis=1))[:, None] * _NOISE_SCALES
    variances = (scales[..., None] * ratios[:, None])[..., None] * process.sizes.noise + unsure
    costs = np.log(variances) + (_FREEDOM + 1) * np.log1p(misses**2 / variances / _FREEDOM)
    kind, scale = np.unravel_index(costs.sum(axis=(2, 3)).argmin(), scales.shape)
    sizes = process.sizes._replace(noise=process.sizes.noise * scales[kind, scale])
    return prior._replace(noise=_NOISES[kind], sizes=sizes)
