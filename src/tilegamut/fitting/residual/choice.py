"""Give a device a residual only if that predicts unseen patches better."""

from collections.abc import Sequence

import numpy as np

from tilegamut.common.arrays import Floats, Indices
from tilegamut.fitting.patch_fit import Fold
from tilegamut.fitting.residual.learning import Learner, Means
from tilegamut.fitting.residual.tuning import tuned
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.device import Device
from tilegamut.model.readings import Readings


def with_residual(
    base: Device, patches: Readings, counts: Indices, folds: Sequence[Fold]
) -> tuple[Device, Floats] | None:
    """The device with a residual and its held-out errors, or None if it is better without."""
    means = Means(patches.rgb, patches.XYZ, counts * 1.0)
    before = np.concatenate([fold.errors for fold in folds])
    if before.mean() < 0.1:
        return None
    learner = Learner(base, means)
    prior, process = tuned(learner)
    errors = []
    for rows, _, device in folds:
        seen = means.subset(np.delete(np.arange(len(counts)), rows))
        shown = Learner(device or base, seen).device(prior).signal_to_XYZ(means.rgb[rows])
        errors.append(delta_E_2000(shown, means.XYZ[rows], base.white))
    gains = before - np.concatenate(errors)
    if gains.mean() < max(0.1 * before.mean(), 3 * gains.std() / np.sqrt(len(gains))):
        return None
    return learner.device(prior, process), before - gains
