"""A first, stiff model of a device, which trusts no single reading."""

from itertools import product

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.fitting.response import KNOT_COUNT
from tilegamut.model.device import Device
from tilegamut.model.gamut import Gamut
from tilegamut.model.shapes.slabs import is_flat
from tilegamut.model.tone import ToneCurve

# Each curve has a gamma, an offset that lifts or crushes its toe, and a signal at which it clips.
_CURVES = np.array(
    list(product((1, 1.4, 1.8, 2, 2.2, 2.4, 2.7, 3), (-0.07, -0.03, 0, 0.05), (0.85, 0.92, 1)))
)
_MOST_PATCHES = 200
# Misses are in the cube root of a share of white. Those far past the scale count for little.
_SCALES = (0.1, 0.05, 0.03, 0.02, 0.01, 0.01)


def sketch(rgb: Floats, XYZ: Floats, black: Floats) -> Device | None:
    """An additive device with this black that most of the patches follow; None if there is none."""
    some = np.random.default_rng(0).permutation(len(rgb))[:_MOST_PATCHES]
    rgb, XYZ = rgb[some], XYZ[some]
    unit = np.quantile(np.abs(XYZ).max(axis=1), 0.9)
    if unit <= 0:
        return None
    drives, light = _drives(rgb.ravel()).reshape(len(_CURVES), -1, 3), (XYZ - black) / unit
    squares = (drives[..., None] * drives[:, :, None]).reshape(len(_CURVES), -1, 9)
    slopes = (np.mean(rgb**2.2, axis=1) + 0.01) ** (-2 / 3) / 3
    # X, Y and Z are fitted apart, since a wrong reading is often wrong in only one.
    misses = np.zeros((len(_CURVES), 3, len(rgb)))
    for scale in (1, *_SCALES):
        weights = slopes**2 / (1 + np.square(misses / scale))
        normal = (weights @ squares).reshape(-1, 3, 3, 3) + 1e-9 * np.eye(3)
        edges = np.linalg.solve(normal, ((weights * light.T) @ drives)[..., None])[..., 0]
        misses = slopes * (edges @ drives.transpose(0, 2, 1) - light.T)
    best = np.log1p(np.square(misses / _SCALES[-1])).sum(axis=(1, 2)).argmin()
    gamut = Gamut(black, *(black + unit * edges[best].T))
    if is_flat(gamut.edges) or gamut.white.min() <= 0:
        return None
    gamma = _CURVES[best, 0]
    knots = _drives(np.linspace(0, 1, KNOT_COUNT))[best] ** (1 / gamma)
    return Device("", gamut, ToneCurve(gamma, tuple(knots)))


def _drives(signals: Floats) -> Floats:
    gammas, offsets, tops = _CURVES.T[..., None]
    light = np.maximum(np.minimum(np.append(signals, (0, 1)) / tops, 1) + offsets, 0) ** gammas
    return np.asarray((light[:, :-2] - light[:, -2:-1]) / (light[:, -1:] - light[:, -2:-1]))
