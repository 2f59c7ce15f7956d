"""The way into the devices' boosts: at each luminance, the grey with the most room around it.

A late boost is a narrow horn on the white corner of a device's box. Luminances here are shares of
the common gamut's white, above black, and a *tint* is wall RGB that has no luminance.
"""

from collections.abc import Callable

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.solvers.boost.cubes import Reach, Verdicts

_HALVINGS = 24
# The search for a tint looks in these directions, with strides that shrink from the first.
_ANGLES = np.linspace(0, 2 * np.pi, 6, endpoint=False)
_STRIDES = 0.05 * 0.72 ** np.arange(20)
_TURN = np.pi * (3 - np.sqrt(5))  # between strides, so that no ridge is missed twice


def roomiest_tints(reach: Reach, weights: Floats, luminances: Floats) -> Floats:
    """`weights` are the primaries' shares of luminance. For one device this gives its own greys."""
    own = [_tints_of(device.greys(), weights, luminances) for device in reach.boosted]
    rows = np.arange(len(luminances))

    def best(tints: Floats) -> Floats:
        return np.asarray(tints[reach.slack(luminances[:, None] + tints).argmax(axis=0), rows])

    if len(own) == 1 and not reach.convex and not reach.boosted[0].drift.any():
        return own[0]
    tints = best(np.array([np.zeros_like(own[0]), np.mean(own, axis=0), *own[:8]]))
    plane = np.linalg.svd(weights[None])[2][1:]
    for turn, stride in enumerate(_STRIDES):
        angles = _ANGLES + turn * _TURN
        moves = stride * np.column_stack([np.cos(angles), np.sin(angles)]) @ plane
        tints = best(tints + np.vstack([np.zeros(3), moves])[:, None])
    return tints


def _tints_of(greys: Floats, weights: Floats, luminances: Floats) -> Floats:
    own = greys @ weights
    return np.column_stack([np.interp(luminances, own, channel - own) for channel in greys.T])


def last_fitting(fits: Callable[[Floats], Verdicts], good: Floats, bad: Floats) -> Floats:
    """Bisect many intervals at once, from values that fit towards values that may not."""
    good = np.where(fits(bad), bad, good)
    for _ in range(_HALVINGS):
        middle = (good + bad) / 2
        is_good = fits(middle)
        good, bad = np.where(is_good, middle, good), np.where(is_good, bad, middle)
    return good
