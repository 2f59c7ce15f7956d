"""Turn what was learnt into new curves and a residual's table."""

from dataclasses import replace

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.fitting.residual import terms
from tilegamut.fitting.residual.learning import Learner, Prior
from tilegamut.fitting.residual.process import Process
from tilegamut.fitting.residual.space import AXES, bend_slopes, bent, unbent
from tilegamut.fitting.residual.unfolding import unfolded
from tilegamut.model.device import Device
from tilegamut.model.residual import Residual

NODES = 17
_AIMS = 1


def baked(learner: Learner, prior: Prior, process: Process, size: int = NODES) -> Device:
    """The learner's base, with new curves and a residual of `size` nodes a side."""
    base, white, weights = learner.base, learner.white, learner.weights(prior)
    light = Residual.nodes(size, learner.top).reshape(-1, 3)
    drives = _unboosted(base, light)
    guided = base.gamut.rgb_to_XYZ(drives if learner.start.afresh else light) / white
    # Beyond what the device reaches, the change stays as it is on the nearest face.
    drives = np.clip(drives, 0, 1)
    centres = learner.centres(prior.centres)
    kernel = prior.kernel.between(drives, centres) * prior.kernel.envelope(drives)[:, None]
    products, slopes = terms.products(drives), bend_slopes(guided) / white
    fade, unchanged = learner.fade(drives), bent(guided)
    luminances = learner.top * base.gamut.edges[:, 1] / white[1]

    def device(amounts: Floats, smooth: Floats) -> Device:
        change = kernel @ (process.kernel.weights @ smooth.T) @ AXES
        change += slopes * (products @ amounts[terms.MIXING].reshape(-1, 3) @ base.gamut.edges)
        values = base.gamut.XYZ_to_rgb(unbent(unchanged + fade[:, None] * change) * white) - light
        values[fade == 0] = 0
        values = unfolded(values / learner.top, luminances, fade == 0) * learner.top
        residual = Residual(values.reshape(size, size, size, 3), learner.top)
        curves = learner.curves.changed(amounts[terms.CURVES])
        return replace(base, curves=curves, residual=residual)

    # A table over new curves is not quite the process, so aim off by the difference.
    aim = weights * learner.misses
    amounts, smooth, misses = process.solved(aim)
    for _ in range(_AIMS):
        shown = learner.on_axes(device(amounts, smooth).signal_to_XYZ(learner.means.rgb))
        aim = aim - misses + weights * (learner.read - shown)
        amounts, smooth, misses = process.solved(aim)
    return device(amounts, smooth)


def _unboosted(base: Device, light: Floats) -> Floats:
    """The drives that would give this light, if they could pass 1."""
    boost = base.shape.as_boost() if base.shape else None
    if not boost:
        return light
    climbed = [np.interp(light[:, at], boost.thresholds[at], boost.amounts) for at in range(3)]
    return np.asarray(light - np.outer(np.min(climbed, axis=0), boost.extra))
