"""Learn what a base model misses of a device's readings."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tilegamut.common.arrays import Floats, Indices
from tilegamut.fitting.residual import terms
from tilegamut.fitting.residual.process import Process, Sizes, spectrum
from tilegamut.fitting.residual.space import AXES, Kernel, bend_slopes, bent, fade
from tilegamut.fitting.response import KNOT_COUNT
from tilegamut.model.device import Device
from tilegamut.model.tone import ToneCurve

_USUAL_SIZES = Sizes(np.full(3, 0.01), np.array([1.0, 0.1, 0.3]), terms.USUAL_SIZES)


class Means(NamedTuple):
    """Distinct signals, the mean colour read at each, and of how many readings."""

    rgb: Floats
    XYZ: Floats
    counts: Floats

    def subset(self, rows: Indices | NDArray[np.bool_]) -> "Means":
        return Means(self.rgb[rows], self.XYZ[rows], self.counts[rows])


class Start(NamedTuple):
    """How much of the base to build on.

    If it `keeps_toe`, nothing changes next to black. If it starts `afresh`, the base's curves and
    boost are taken for a poor compromise, and the residual is learnt over plain powers.
    """

    keeps_toe: bool = True
    afresh: bool = False


class Prior(NamedTuple):
    """What is believed before the readings.

    `noise` mixes the three kinds of `Learner.weights`. Of more patches than `centres`, only so many
    carry the kernel, though all are fitted.
    """

    kernel: Kernel
    noise: tuple[float, ...] = (1.0, 0.05, 0.01)
    sizes: Sizes = _USUAL_SIZES
    centres: int = 300


class Learner:
    """What `base`, which has no residual, misses of some patches.

    The misses are measured from `guide`, in CIELAB's bent X, Y and Z along `AXES`.
    """

    def __init__(self, base: Device, means: Means, start: Start = Start()) -> None:  # noqa: B008
        self.base, self.means, self.start, self.white = base, means, start, base.white
        self.top = base.gamut.XYZ_to_rgb(self.white)
        self.guide = _plain(base) if start.afresh else base
        self.curves = terms.Curves(self.guide, held=start.afresh)
        self.drives = self.curves.drives(means.rgb)
        self.shown = self.guide.drive_to_XYZ(self.drives)
        self._fade = self.fade(self.drives)
        slopes = bend_slopes(self.shown / self.white)
        to_axes = AXES * (slopes / self.white)[:, None]
        plain, waves = self.curves.effects(means.rgb)
        products = terms.products(self.drives) * self._fade[:, None]
        mixing = products[:, None, :, None] * base.gamut.edges.T[:, None]
        columns = np.concatenate([waves, mixing.reshape(len(plain), 3, -1)], axis=2)
        self.terms = (to_axes @ columns).transpose(1, 0, 2)
        self.read = self.on_axes(means.XYZ)
        self.misses = self.read - self.on_axes(self.shown) - (to_axes @ plain[..., None])[..., 0].T
        self._centres: dict[int, Floats] = {}
        self._relative = np.square(slopes * self.shown / self.white * 3 / 116).mean(axis=1)
        self._floor = np.square(slopes / bend_slopes(np.zeros(1))).mean(axis=1)

    def on_axes(self, XYZ: Floats) -> Floats:
        """From colours, (m, 3), to the outputs of the process, (3, m)."""
        return np.asarray(AXES @ bent(XYZ / self.white).T)

    def fade(self, drives: Floats) -> Floats:
        return fade(drives / self.top, self.start.keeps_toe)

    def weights(self, prior: Prior) -> Floats:
        """One over each patch's noise.

        A meter errs by a share of the light and by a floor, and repeats lessen both. A device is
        also rough from code to code, by about the same lightness everywhere.
        """
        relative, rough, floor = prior.noise
        meter = relative * self._relative + floor * self._floor
        return np.asarray((meter / self.means.counts + rough) ** -0.5)

    def process(self, prior: Prior, trust: Floats | float = 1.0) -> Process:
        """The posterior. A patch's noise is divided by its `trust`."""
        kernel, centres = prior.kernel, self.centres(prior.centres)
        weights = trust * self.weights(prior)
        among = None if centres is self.drives else kernel.between(centres, centres)
        scales = weights * self._fade * kernel.envelope(self.drives)
        shapes = spectrum(kernel.between(self.drives, centres), among, scales)
        columns = weights[:, None] * self.terms
        return Process(shapes, columns, terms.GROUPS, weights * self.misses, prior.sizes)

    def centres(self, most: int) -> Floats:
        if most not in self._centres:
            few = len(self.drives) <= most
            self._centres[most] = self.drives if few else self.drives[spread(self.drives, most)]
        return self._centres[most]


def _plain(base: Device) -> Device:
    knots = tuple(np.linspace(0, 1, KNOT_COUNT))
    gammas = np.clip([curve.mid_gamma for curve in base.curves], 1.8, 2.8)
    return replace(base, shape=None, curves=tuple(ToneCurve(gamma, knots) for gamma in gammas))


def spread(drives: Floats, count: int) -> Indices:
    """So many of the patches, each as far as can be from those before it."""
    points = np.ascontiguousarray(np.sqrt(drives).T)
    chosen, nearest = [int(points.sum(axis=0).argmax())], np.full(len(drives), np.inf)
    while len(chosen) < count:
        np.minimum(nearest, np.square(points - points[:, chosen[-1:]]).sum(axis=0), out=nearest)
        chosen.append(int(nearest.argmax()))
    return np.array(chosen)
