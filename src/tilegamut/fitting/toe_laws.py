"""The laws by which displays leave black, fitted to one channel's dark drives.

A few patches cannot show where between two of them a crushed channel starts to light, or how a
curve runs below the darkest. The law that the other patches follow can.
"""

import numpy as np

from tilegamut.common.arrays import Floats

# A law has a scale, a gamma, a `bend` and a `corner` signal, which the four forms below explain.
# Each row says whether the bend and the corner are free, the least and most bend, and its start.
_LAWS = np.array(
    [
        (0, 0, 0, 0, 0),  # a plain power
        (1, 0, -0.3, 0.5, 0),  # BT.1886, or with a negative bend a brightness set too low
        (0, 1, 0, 0, 0),  # a power with its darkest light taken off
        (1, 1, -0.3, 0.5, 0.05),  # BT.1886 with a brightness set too low
        (1, 0, 1e-4, 0.5, 0.05),  # sRGB
        (1, 1, 1e-4, 0.5, 0.05),  # sRGB with a brightness set too low
        (0, 1, 0, 0, 0),  # sRGB with its darkest light taken off
        (1, 1, 0, 0.3, 0),  # sRGB with both
        (1, 1, -3, 0, -1),  # a power that straightens below a corner
        (1, 1, 0, 6, 1),  # a power that steepens below a corner
        (1, 1, -1, 6, 1),  # either, gradually
    ]
)
_POWERS, _STRAIGHT, _SRGB, _BROKEN = slice(0, 4), slice(4, 6), slice(6, 8), slice(8, 11)
_TWO_CORNERS = [3, 7]
_SRGB_GAMMA, _SRGB_OFFSET = 2.4, 0.055
_SRGB_KNEE = _SRGB_OFFSET / (1 + _SRGB_OFFSET) * _SRGB_GAMMA / (_SRGB_GAMMA - 1)
_SHARPNESS = np.array([[60.0], [60.0], [2.5]])
_FREE = np.column_stack([np.ones((len(_LAWS), 2)), _LAWS[:, :2]])
PARAMETER_COUNTS = _FREE.sum(axis=1)
# sRGB's gamma is known, but its crushes come no cheaper for that. Above its knee it is also a
# BT.1886 curve, so where no patch shows the straight part, that simpler law must win.
_FREE[_SRGB, 1] = 0
PARAMETER_COUNTS[_SRGB] += 0.25

_LAST_CORNER, _LEAST_EXPONENT = 0.3, 0.9
_LEAST = np.column_stack(np.broadcast_arrays(-9.0, 1.05, _LAWS[:, 2], 0.0))
_MOST = np.column_stack(np.broadcast_arrays(9.0, 6.0, _LAWS[:, 3], _LAST_CORNER))
_START_GAMMA, _START_BREAK = 2.3, 0.07
_PROBE = 1e-7
_PROBES = np.vstack([np.zeros(4), _PROBE * np.eye(4)])
_STEPS, _ROUGH_STEPS, _LINEAR_FITS = 14, 6, 5


def law_drives(parameters: Floats, signals: Floats) -> Floats:
    """From parameters of shape (..., laws, 4) to drives of shape (..., laws, signals)."""
    forms = ((_power, _POWERS), (_straight, _STRAIGHT), (_cut_srgb, _SRGB), (_broken, _BROKEN))
    shapes = [
        form(signals, *(parameters[..., laws, at, None] for at in (1, 2, 3)))
        for form, laws in forms
    ]
    return np.asarray(np.exp(parameters[..., :1]) * np.concatenate(shapes, axis=-2))


def _power(signals: Floats, gamma: Floats, offset: Floats, cut: Floats) -> Floats:
    """A power of the offset signal, less the light that it would give at `cut`."""
    at_cut = np.maximum(cut + offset, 0)
    return np.asarray(np.maximum(signals + offset, at_cut) ** gamma - at_cut**gamma)


def _straight(signals: Floats, gamma: Floats, offset: Floats, cut: Floats) -> Floats:
    """From `cut` on, an offset power whose tangent through zero takes over in the dark."""
    above, knee = np.maximum(signals - cut, 0), offset / (gamma - 1)
    return np.asarray((np.maximum(above, knee) + offset) ** gamma * np.minimum(above / knee, 1))


def _cut_srgb(signals: Floats, gamma: Floats, shift: Floats, cut: Floats) -> Floats:
    """sRGB's curve from `shift` on, less the light that it would give at `cut`."""
    offset = _SRGB_OFFSET * (1 - shift)  # the rest of the curve is squeezed into what is left
    whole, at_cut = (_straight(at, gamma, offset, shift) for at in (signals, cut))
    return np.asarray(np.maximum(whole - at_cut, 0))


def _broken(signals: Floats, gamma: Floats, steeper: Floats, knee: Floats) -> Floats:
    """A power whose exponent is `steeper` below `knee`."""
    steeper = np.maximum(steeper, _LEAST_EXPONENT - gamma)
    logs = np.log(np.maximum(signals, 1e-12))
    below = np.logaddexp(0, _SHARPNESS * (np.log(knee + 1e-3) - logs)) / _SHARPNESS
    return np.asarray(np.exp(gamma * logs - steeper * below) * (signals > 0))


def fit_laws(
    signals: Floats, drives: Floats, unlit: Floats, slack: Floats, *, rough: bool = False
) -> Floats:
    """Fit every law to each of many problems at once, by Levenberg-Marquardt steps.

    `signals` (n,) rise from zero. `drives` and `slack` have shape (..., n), and misses count as a
    share of their sum. `unlit` (...) is the last signal that gave no light. Returns (..., laws, 4).
    A `rough` fit stops early, and may misplace a corner between two signals.
    """
    drives, slack = drives[..., None, :], slack[..., None, :]
    levels = np.maximum(drives + slack, slack / 2)
    # An error in the reading of black shifts every drive alike, and must not be taken for a toe.
    shift = 1 / levels
    shift /= np.linalg.norm(shift, axis=-1, keepdims=True)

    def misses_and_slopes(parameters: Floats) -> tuple[Floats, Floats]:
        probed = parameters + _PROBES.reshape(-1, *[1] * (parameters.ndim - 1), 4)
        misses = np.log((law_drives(probed, signals) + slack) / levels)
        misses -= shift * np.sum(shift * misses, axis=-1, keepdims=True)
        slopes = np.moveaxis(misses[1:] - misses[0], 0, -2) / _PROBE
        return misses[0], slopes * _FREE[..., None]

    parameters = _start(signals, levels - slack, unlit)
    if not rough:
        weights = (signals > unlit[..., None]) / levels[..., 0, :]
        parameters[..., _TWO_CORNERS, :] = _through_lit(signals, drives[..., 0, :], weights)
    parameters = np.clip(parameters, _LEAST, _MOST)
    misses, slopes = misses_and_slopes(parameters)
    damping = np.full((*parameters.shape[:-1], 1, 1), 1e-4)
    for _ in range(_ROUGH_STEPS if rough else _STEPS):
        normal = slopes @ slopes.swapaxes(-1, -2)
        normal += np.eye(4) * (damping * normal + 1e-9)
        step = np.linalg.solve(normal, slopes @ misses[..., None])[..., 0]
        tried = np.clip(parameters - step, _LEAST, _MOST)
        new_misses, new_slopes = misses_and_slopes(tried)
        better = (np.sum(new_misses**2, axis=-1) < np.sum(misses**2, axis=-1))[..., None]
        parameters = np.where(better, tried, parameters)
        misses = np.where(better, new_misses, misses)
        slopes = np.where(better[..., None], new_slopes, slopes)
        damping = damping * np.where(better[..., None], 0.1, 20)
    return parameters


def _start(signals: Floats, drives: Floats, unlit: Floats) -> Floats:
    """Laws that start to light at `unlit` and pass through the brightest drive."""
    unlit = np.minimum(unlit, min(_LAST_CORNER, signals[-1] / 2))[..., None]
    starts = np.broadcast_arrays(0.0, _START_GAMMA, _LAWS[:, 4], unlit * _LAWS[:, 1])
    parameters = np.stack(starts, axis=-1)
    parameters[..., _POWERS, 2] -= unlit * _LAWS[_POWERS, 0]
    parameters[..., _SRGB, 1] = _SRGB_GAMMA
    parameters[..., _BROKEN, 3] += _START_BREAK
    scale = np.maximum(drives[..., -1], 1e-9) / law_drives(parameters, signals[-1:])[..., 0]
    parameters[..., 0] = np.log(scale)
    return parameters


def _through_lit(signals: Floats, drives: Floats, weights: Floats) -> Floats:
    """Starts for the two laws that are both offset and cut, shape (..., 2, 4).

    Their offset and cut trade against each other along a valley that plain steps are slow to
    follow. But the lit drives are linear in the scale and the light lost, and nearly so in the
    rest, so a few linear fits find the bottom.
    """
    weights = weights[..., None, :]
    gamma = np.full((*weights.shape[:-2], 2, 1), _SRGB_GAMMA)
    offset, is_power = np.full_like(gamma, _SRGB_OFFSET), np.array([[True], [False]])
    for _ in range(_LINEAR_FITS):
        knee = np.where(is_power, 1e-4, _SRGB_KNEE * (1 + offset))
        base = np.maximum(signals + offset, knee)
        slope = gamma * base ** (gamma - 1)
        light = base**gamma + slope * (signals + offset - base)
        columns = np.broadcast_arrays(light, light * np.log(base) * is_power, slope, -1.0)
        rows = np.stack(columns, axis=-2) * weights[..., None, :]
        normal = rows @ rows.swapaxes(-1, -2)
        normal += np.eye(4) * (1e-12 * normal + 1e-9)
        solved = np.linalg.solve(normal, rows @ (drives[..., None, :] * weights)[..., None])
        scale, steeper, further, lost = np.moveaxis(solved, -2, 0)
        scale = np.maximum(scale, 1e-3)
        gamma = np.clip(gamma + np.clip(steeper / scale, -0.5, 0.5), _LEAST[0, 1], _MOST[0, 1])
        offset = offset + np.clip(further / scale, -0.05, 0.05)
    lost = np.maximum(lost / scale, 0)
    # The cut is where the law gives the light lost: on the power, or on the tangent below its knee.
    on_tangent = knee + (lost - knee**gamma) / (gamma * knee ** (gamma - 1))
    cut = np.where(lost > knee**gamma, lost ** (1 / gamma), on_tangent) - offset
    bend = np.where(is_power, offset, (_SRGB_OFFSET - offset) / (1 + _SRGB_OFFSET))
    return np.concatenate([np.log(scale), gamma, bend, cut], axis=-1)
