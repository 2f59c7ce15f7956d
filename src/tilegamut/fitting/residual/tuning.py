"""Choose the kernel and the kind of noise that make a device's readings likeliest."""

from itertools import product

import numpy as np

from tilegamut.fitting.residual.learning import Learner, Prior
from tilegamut.fitting.residual.process import Process
from tilegamut.fitting.residual.space import Kernel

KERNELS = (
    Kernel(1.0, False, 0.7, 0.05),
    Kernel(1.0, True, 0.0, 0.05),
    Kernel(1.0, False, 0.0, 0.05),
    Kernel(1.0, True, 0.7, 0.05),
)
_NOISES = np.array(list(product([1.0], [0.003, 0.02, 0.1, 0.5, 3], [0.001, 0.02, 0.2, 2])))


def tuned(learner: Learner) -> tuple[Prior, Process]:
    prior = Prior(KERNELS[0])
    process = learner.process(prior)
    process.tune(8)
    prior = with_likeliest_noise(learner, prior, process)
    tried = [learner.process(prior._replace(kernel=kernel)) for kernel in KERNELS]
    for process in tried:
        process.tune(8)
    best = int(np.argmax([process.evidence for process in tried]))
    return Prior(KERNELS[best], prior.noise, tried[best].sizes), tried[best]


def with_likeliest_noise(learner: Learner, prior: Prior, process: Process) -> Prior:
    """The prior with the process's sizes, and the noise that best explains what it cannot predict."""
    misses, covariances = process.left_out()
    old = learner.weights(prior) ** -2
    unsure = np.maximum(np.diagonal(covariances, axis1=1, axis2=2) - process.sizes.noise, 0)
    new = np.array([learner.weights(prior._replace(noise=mix)) ** -2 for mix in _NOISES]) / old
    scales = np.exp(-np.log(new).mean(axis=1))[:, None] * [0.5, 0.7, 1, 1.4]
    variances = (scales[..., None] * new[:, None])[..., None] * process.sizes.noise + unsure
    costs = np.sum(np.log(variances) + 7 * np.log1p(misses**2 / variances / 6), axis=(2, 3))
    mix, scale = np.unravel_index(costs.argmin(), costs.shape)
    sizes = process.sizes._replace(noise=process.sizes.noise * scales[mix, scale])
    return Prior(prior.kernel, tuple(_NOISES[mix]), sizes)
