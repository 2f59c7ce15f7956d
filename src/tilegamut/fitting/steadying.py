"""Take a meter's noise out of curves that were fitted to few patches.

A curve that is free to bend follows each reading of a ramp, and so tints the greys between them.
Here each channel's log drive is a power, plus a smooth departure that the channels share, plus one
of its own. How large those departures are, and the noise, is left to the marginal likelihood.
"""

from itertools import product

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from tilegamut.common.arrays import Floats
from tilegamut.fitting.regression import Patches
from tilegamut.fitting.response import BLACK, EDGES, GAMMAS, KNOT_COUNT, KNOTS, SIZE, Response

# More patches than this average their noise themselves.
MOST_PATCHES = 300
_LEAST_PATCHES = 12
# The toe is fitted apart, so only knots from the first take part. From the second they move fully.
_FIRST_KNOT, _FULL_KNOT = 4, 7
# Misses beyond the greater share are no noise but a fault of the model, as is one that stands out.
_LEAST_NOISE, _MOST_NOISE, _STANDS_OUT = 2e-4, 6e-3, 4.5
# Free curves cannot hide noise this many times what they leave. More than that is real bends.
_HIDDEN = 2.5
# Nor is there this many times what a channel's own ramp shows, whose tint no curve can change.
_SHOWN = 8.0
# A meter's error in a small X, Y or Z is that of one this share of the whole reading.
_FLOOR = 0.15
# The departures' sizes to try, and that of what is free, as multiples of the noise.
_SIZES, _FREE = (0.0, 4.0, 24.0, 150.0), 1e4

_USED = KNOTS[:, _FIRST_KNOT:-1]
_DEPTHS = -np.log(np.arange(_FIRST_KNOT, KNOT_COUNT - 1) / (KNOT_COUNT - 1))
_BLEND = np.interp(np.arange(_FIRST_KNOT, KNOT_COUNT - 1), (_FIRST_KNOT, _FULL_KNOT), (0, 1))


def _departures() -> Floats:
    """The chief shapes of a departure whose slope wanders at random from full signal down."""
    near, far = np.minimum.outer(_DEPTHS, _DEPTHS), np.maximum.outer(_DEPTHS, _DEPTHS)
    variances, shapes = np.linalg.eigh(near**2 * (3 * far - near) / 6)
    return np.asarray(shapes * np.sqrt(variances))[:, -10:]


_SHAPES = _departures()
# Columns: each channel's power, the shared departure, and the channels' own.
_BASIS = np.hstack(
    [np.kron(np.eye(3), _DEPTHS[:, None]), np.tile(_SHAPES, (3, 1)), np.kron(np.eye(3), _SHAPES)]
)
_GROUPS = [EDGES.size + 3, _SHAPES.shape[1], 3 * _SHAPES.shape[1]]


def steadied(parameters: Floats, patches: Patches) -> Floats | None:
    """The parameters of a plain device with smoother curves; None if noise is not its fault."""
    is_toe = (patches.rgb > 0) & (patches.rgb < _FIRST_KNOT / (KNOT_COUNT - 1))
    bright = patches.subset(np.flatnonzero(~is_toe.any(axis=1) & (patches.XYZ.min(axis=1) > 0)))
    bright = bright.subset(np.flatnonzero(bright.rgb.any(axis=1)))
    if not _LEAST_PATCHES <= len(bright.rgb) <= MOST_PATCHES:
        return None
    if (scatter := _scatter_of_tints(bright, parameters[BLACK])) < _LEAST_NOISE / _SHOWN:
        return None
    model, knots, gammas = Response(bright.rgb), parameters[_USED], parameters[GAMMAS, None]
    errors = np.hypot(bright.XYZ, _FLOOR * np.linalg.norm(bright.XYZ, axis=1, keepdims=True))
    scales = np.sqrt(bright.weights)[:, None] / errors
    slopes = (scales[..., None] * model.jacobian(parameters)).reshape(-1, SIZE)
    logs, by_log = gammas * np.log(knots), slopes[:, _USED.ravel()] * (knots / gammas).ravel()
    left = (scales * (bright.XYZ - model.predict(parameters))).ravel()
    seen = left + by_log @ logs.ravel()
    design = np.hstack([slopes[:, EDGES.ravel()], by_log @ _BASIS])

    amounts, noise = _likeliest(design, seen)
    misses = (seen - design @ amounts).reshape(-1, 3) / np.sqrt(bright.weights)[:, None]
    most = min(_MOST_NOISE, _SHOWN * scatter, _HIDDEN * np.sqrt(np.mean(left**2)))
    if not _LEAST_NOISE < noise < most or np.abs(misses).max() > _STANDS_OUT * noise:
        return None
    steadier = parameters.copy()
    steadier[EDGES.ravel()] += amounts[: EDGES.size]
    change = (_BASIS @ amounts[EDGES.size :]).reshape(3, -1) - logs
    steadier[_USED] *= np.exp(_BLEND * change / gammas)
    return steadier


def _scatter_of_tints(patches: Patches, black: Floats) -> float:
    """How far patches of one channel stray from its direction; infinite if there are too few."""
    lit, strays = patches.rgb > 0, []
    for channel in range(3):
        lights = patches.XYZ[lit[:, channel] & (lit.sum(axis=1) == 1)] - black
        if len(lights) > 2:
            directions = lights / (np.linalg.norm(lights, axis=1, keepdims=True) + 1e-300)
            strays.append(directions.var(axis=0, ddof=1).sum())
    return float(np.sqrt(np.mean(strays))) if strays else np.inf


def _likeliest(design: Floats, seen: Floats) -> tuple[Floats, float]:
    """The columns' amounts and the noise, averaged over the departures' sizes by likelihood."""
    normal, pulls, spare = design.T @ design, design.T @ seen, len(seen) - _GROUPS[0]
    scores, answers = [], []
    for sizes in product([_FREE], _SIZES, _SIZES):
        scale = np.repeat(sizes, _GROUPS)
        factor = cho_factor(
            normal * np.outer(scale, scale) + np.eye(len(scale)), check_finite=False
        )
        standard = cho_solve(factor, scale * pulls, check_finite=False)
        misses = seen - design @ (scale * standard)
        variance = (misses @ misses + standard[_GROUPS[0] :] @ standard[_GROUPS[0] :]) / spare
        scores.append(-np.log(np.diagonal(factor[0])).sum() - spare * np.log(variance + 1e-30) / 2)
        answers.append([*scale * standard, np.sqrt(variance)])
    weights = np.exp(np.subtract(scores, max(scores)))
    mean = weights @ np.array(answers) / weights.sum()
    return mean[:-1], float(mean[-1])
