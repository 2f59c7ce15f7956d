"""Learn what a base model misses of a device's readings, and bake it into a table."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tilegamut.common.arrays import Floats, Indices
from tilegamut.fitting.residual import terms
from tilegamut.fitting.residual.process import Process, Sizes, spectrum
from tilegamut.fitting.residual.space import AXES, Kernel, bend_slopes, bent, fade, unbent
from tilegamut.model.device import Device
from tilegamut.model.residual import Residual

NODES = 17
# Of more patches than this, so many carry the kernel. All of them are still fitted.
MOST_CENTRES = 500
_USUAL_SIZES = Sizes(np.full(3, 0.01), np.array([1.0, 0.1, 0.3]), terms.USUAL_SIZES)


class Means(NamedTuple):
    """Distinct signals, the mean colour read at each, and of how many readings."""

    rgb: Floats
    XYZ: Floats
    counts: Floats

    def subset(self, rows: Indices | NDArray[np.bool_]) -> "Means":
        return Means(self.rgb[rows], self.XYZ[rows], self.counts[rows])


class Prior(NamedTuple):
    """What is believed before the readings. `noise` mixes the kinds in `Learner.noise_kinds`."""

    kernel: Kernel
    noise: tuple[float, ...] = (1.0, 0.05, 0.01)
    sizes: Sizes = _USUAL_SIZES


class Learner:
    """What `base`, which has no residual, misses of some patches."""

    def __init__(self, base: Device, means: Means, *, curves_held: bool = False, keeps_toe: bool = True) -> None:
        self.base, self.means, self._white = base, means, base.white
        self._top = base.gamut.XYZ_to_rgb(self._white)
        self.curves = terms.Curves(base, held=curves_held)
        shown = base.signal_to_XYZ(means.rgb)
        self.light = base.gamut.XYZ_to_rgb(shown) / self._top
        self.keeps_toe, self._fade = keeps_toe, fade(self.light, keeps_toe)
        shares = shown / self._white
        slopes = bend_slopes(shares)
        to_axes = AXES * (slopes / self._white)[:, None]
        plain, waves = self.curves.effects(means.rgb)
        edges = self._top[:, None] * base.gamut.edges
        mixing = (terms.products(self.light) * self._fade[:, None])[:, None, :, None] * edges.T[:, None]
        columns = np.concatenate([waves, mixing.reshape(len(shown), 3, -1)], axis=2)
        self.terms = (to_axes @ columns).transpose(1, 0, 2)
        self._read = self._on_axes(means.XYZ)
        self._plain = self._on_axes(shown) + (to_axes @ plain[..., None])[..., 0].T
        # Variances: of a share of the light, of a step in the signal, and of a floor in the dark.
        relative = np.square(slopes * shares).mean(axis=1) / (116 / 3) ** 2
        floor = np.square(slopes / bend_slopes(np.zeros(1))).mean(axis=1)
        self.noise_kinds = np.column_stack([relative, np.ones(len(shown)), floor])

    def _on_axes(self, XYZ: Floats) -> Floats:
        return np.asarray(AXES @ bent(XYZ / self._white).T)

    def weights(self, prior: Prior) -> Floats:
        """One over each patch's noise. Repeats lessen a meter's, but not a device's roughness."""
        relative, rough, floor = (self.noise_kinds * prior.noise).T
        return np.asarray(((relative + floor) / self.means.counts + rough) ** -0.5)

    def process(self, prior: Prior, most: int = MOST_CENTRES) -> Process:
        kernel, weights, centres = prior.kernel, self.weights(prior), self._centres(most)
        among = None if centres is self.light else kernel.between(centres, centres)
        scales = weights * self._fade * kernel.envelope(self.light)
        shapes = spectrum(kernel.between(self.light, centres), among, scales)
        seen = weights * (self._read - self._plain)
        return Process(shapes, weights[:, None] * self.terms, terms.GROUPS, seen, prior.sizes)

    def _centres(self, most: int) -> Floats:
        return self.light if len(self.light) <= most else self.light[spread_out(self.light, most)]

    def device(self, prior: Prior, process: Process | None = None, nodes: int = NODES) -> Device:
        """The base with new curves and a residual."""
        process = process or self.process(prior)
        centres, weights = self._centres(len(process.kernel.weights)), self.weights(prior)
        light = Residual.nodes(nodes).reshape(-1, 3)
        at_nodes = prior.kernel.between(light, centres) * prior.kernel.envelope(light)[:, None]
        unchanged = self.base.gamut.rgb_to_XYZ(light * self._top)
        slopes = bend_slopes(unchanged / self._white) / self._white
        edges = self._top[:, None] * self.base.gamut.edges

        def baked(amounts: Floats, smooth: Floats) -> Device:
            change = at_nodes @ (process.kernel.weights @ smooth.T) @ AXES
            change += slopes * (terms.products(light) @ amounts[terms.MIXING].reshape(-1, 3) @ edges)
            change *= fade(light, self.keeps_toe)[:, None]
            shown = unbent(bent(unchanged / self._white) + change) * self._white
            values = (shown - unchanged) @ np.linalg.inv(self.base.gamut.edges)
            values[~change.any(axis=1)] = 0
            residual = Residual(values.reshape(nodes, nodes, nodes, 3), self._top)
            return replace(self.curves.changed(amounts[terms.CURVES]), residual=residual)

        # The table and the new curves are not quite the process. Aim off by the difference.
        seen = weights * (self._read - self._plain)
        amounts, smooth, misses = process.solved(seen)
        for _ in range(PASSES):
            shown = self._on_axes(baked(amounts, smooth).signal_to_XYZ(self.means.rgb))
            seen = seen - misses + weights * (self._read - shown)
            amounts, smooth, misses = process.solved(seen)
        return baked(amounts, smooth)


PASSES = 1


def spread_out(light: Floats, count: int) -> Indices:
    """So many of the patches, each as far as can be from those before it."""
    points = np.ascontiguousarray(np.sqrt(np.maximum(light, 0)).T)
    chosen, nearest = [int(points.sum(axis=0).argmax())], np.full(len(light), np.inf)
    while len(chosen) < count:
        np.minimum(nearest, np.square(points - points[:, chosen[-1:]]).sum(axis=0), out=nearest)
        chosen.append(int(nearest.argmax()))
    return np.array(chosen)
