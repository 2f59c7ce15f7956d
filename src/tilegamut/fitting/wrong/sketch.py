"""A first, stiff model of a device, which trusts no single reading."""

from itertools import product

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.fitting.ramps import ramp_findings
from tilegamut.fitting.response import KNOT_COUNT
from tilegamut.model.device import Device
from tilegamut.model.gamut import Gamut
from tilegamut.model.readings import Readings
from tilegamut.model.shapes.slabs import is_flat
from tilegamut.model.tone import ToneCurve

# Each curve has a gamma, an offset that lifts or crushes its toe, and a signal at which it clips.
_CURVES = np.array(
    list(product((1, 1.4, 1.8, 2, 2.2, 2.4, 2.7, 3), (-0.07, -0.03, 0, 0.05), (0.85, 0.92, 1)))
)
_MOST_PATCHES = 200
# Misses are in the cube root of a share of white. Those far past the scale count for little.
_SCALES = (1, 0.1, 0.05, 0.02, 0.01, 0.01)


def sketch(rgb: Floats, XYZ: Floats, black: Floats) -> Device | None:
    """An additive device with this black that most of the patches follow; None if there is none."""
    some = np.random.default_rng(0).permutation(len(rgb))[:_MOST_PATCHES]
    # On a short list, a clip could pass for what is only a boost or a wave.
    codes = {finding.code for finding in ramp_findings(Readings("", rgb, XYZ).averaged()[0])}
    may_clip = len(rgb) > _MOST_PATCHES or bool(codes & {"ramp-clipped", "video-range"})
    rgb, XYZ, curves = rgb[some], XYZ[some], _CURVES[may_clip | (_CURVES[:, 2] == 1)]
    unit = np.quantile(np.abs(XYZ).max(axis=1), 0.9)
    if unit <= 0:
        return None
    drives, light = _drives(curves, rgb.ravel()).reshape(len(curves), -1, 3), (XYZ - black) / unit
    slopes = (np.mean(rgb**2.2, axis=1) + 0.01) ** (-2 / 3) / 3
    best, edges = _best(drives, light, slopes)
    chosen, taken = [best] * 3, drives[best]
    for channel in range(3):  # from one curve for all, to one each
        tried = np.where(np.arange(3) == channel, drives, taken)
        chosen[channel], edges = _best(tried, light, slopes)
        taken = tried[chosen[channel]]
    gamut = Gamut(black, *(black + unit * edges))
    if is_flat(gamut.edges) or gamut.white.min() <= 0:
        return None
    gammas = curves[chosen, 0]
    knots = _drives(curves[chosen], np.linspace(0, 1, KNOT_COUNT)) ** (1 / gammas[:, None])
    return Device("", gamut, tuple(map(ToneCurve, gammas, knots)))


def _best(drives: Floats, light: Floats, slopes: Floats) -> tuple[int, Floats]:
    """Which of some sets of drives, (sets, m, 3), explains the light best, and with what edges."""
    squares = (drives[..., None] * drives[:, :, None]).reshape(len(drives), -1, 9)
    # X, Y and Z are fitted apart, since a wrong reading is often wrong in only one.
    misses = np.zeros((len(drives), 3, len(light)))
    for scale in _SCALES:
        weights = slopes**2 / (1 + np.square(misses / scale))
        normal = (weights @ squares).reshape(-1, 3, 3, 3) + 1e-9 * np.eye(3)
        edges = np.linalg.solve(normal, ((weights * light.T) @ drives)[..., None])[..., 0]
        misses = slopes * (edges @ drives.transpose(0, 2, 1) - light.T)
    best = int(np.log1p(np.square(misses / _SCALES[-1])).sum(axis=(1, 2)).argmin())
    return best, edges[best].T


def _drives(curves: Floats, signals: Floats) -> Floats:
    gammas, offsets, tops = curves.T[..., None]
    light = np.maximum(np.minimum(np.append(signals, (0, 1)) / tops, 1) + offsets, 0) ** gammas
    return np.asarray((light[:, :-2] - light[:, -2:-1]) / (light[:, -1:] - light[:, -2:-1]))
