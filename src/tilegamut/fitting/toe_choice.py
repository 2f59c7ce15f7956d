"""Choose each channel's toe: the likeliest of its present curve and the laws.

The choice is bent smoothly towards the readings, by as much as their noise justifies.
"""

import numpy as np

from tilegamut.common.arrays import Floats, Indices
from tilegamut.fitting.tabulation import SIGNALS
from tilegamut.fitting.toe_laws import PARAMETER_COUNTS, fit_laws, law_drives
from tilegamut.model.device import Device

# Drives count as equal within this share of the light shown.
CLOSE = 0.01
# The meter's noise in the dark is unknown, so these are tried, as shares of white.
FLOORS = np.geomspace(3e-7, 3e-4, 7)
# The shares by which a channel may stray from its law, the signal above which that dies away, and
# the e-folds of signal over which it changes.
_STRAYS, _STRAYS_UP_TO = np.array([(0, 1), (0.03, 1), (0.05, 0.15), (0.4, 0.08)]).T
_STRAY_LENGTH = 1.5
# In log likelihood, what a parameter must earn at each floor: more, the closer the readings fix it.
# This keeps noise out of a toe.
_PRICES = np.linspace(7, 3, len(FLOORS))
# The present curve was fitted to the same patches, and counts as a law with four parameters.
_COUNTS = (np.append(4, PARAMETER_COUNTS)[:, None] + (_STRAYS > 0)).ravel()
# Channels mostly follow one law, so three that do pay for only this many.
_SHARED_PRICE = 2


def curve_drives(device: Device, signals: Floats) -> Floats:
    """Each channel's drives, shape (3, n), at its own row of signals or at one row for all."""
    rows = np.broadcast_to(signals, (3, signals.shape[-1]))
    return np.array([device.curve(at).signal_to_drive(row) for at, row in enumerate(rows)])


def likeliest_toes(
    device: Device, signals: Floats, drives: Floats, variances: Floats, black: float, *, rough: bool
) -> tuple[Floats, bool]:
    """Each channel's drives at SIGNALS, and whether all are plain powers.

    `drives` and their `variances` have shape (floors, 3, signals), for the first few FLOORS.
    """
    spreads = np.sqrt(variances)
    is_lit = drives > 3 * spreads + CLOSE * black
    is_unlit = ~np.logical_or.accumulate(is_lit, axis=-1) & (spreads < 1)
    unlit = np.max(signals * is_unlit, axis=-1)
    slack = black + spreads / CLOSE
    # Neighbouring floors give much the same laws, so only every third one is fitted.
    laws = fit_laws(signals, drives[::3], unlit[::3], slack[::3], rough=rough)
    laws = laws[np.minimum((np.arange(len(drives)) + 1) // 3, len(laws) - 1)]

    def candidates(parameters: Floats, at: Floats) -> Floats:
        by_law = law_drives(parameters, at)
        present = np.broadcast_to(curve_drives(device, at)[:, None], by_law[..., :1, :].shape)
        return np.concatenate([present, by_law], axis=-2)

    # A Gaussian process, on the axes floor, channel, candidate, stray, and the levels.
    means = candidates(laws, signals)
    sizes = means[..., None, :] * _stray_shares(signals)
    of_meter = (variances + (CLOSE * black / 2) ** 2)[..., None] * np.eye(len(signals))
    of_black = np.min(variances, axis=-1)[..., None, None]
    covariances = sizes[..., None] * sizes[..., None, :] * _alike(signals, signals)
    covariances += (of_meter + of_black)[:, :, None, None]
    misses = np.broadcast_to((drives[:, :, None] - means)[..., None, :], sizes.shape)
    costs = _surprises(covariances, misses)

    floor, choices = _cheapest(costs.reshape(len(costs), 3, -1))
    chosen, stray = np.divmod(choices, len(_STRAYS))
    best = (floor, np.arange(3), chosen, stray)
    pulls = np.linalg.solve(covariances[best], misses[best][..., None])[..., 0]
    bends = _stray_shares(SIGNALS)[stray] * (sizes[best] * pulls @ _alike(signals, SIGNALS))
    toes = candidates(laws[floor], SIGNALS)[np.arange(3), chosen] * (1 + bends)
    return toes, bool(np.all(_COUNTS[choices] == _COUNTS.min()))


def _surprises(covariances: Floats, misses: Floats) -> Floats:
    """Minus the log likelihood. The factor of a bordered covariance ends in the whitened misses."""
    size = misses.shape[-1]
    bordered = np.full((*misses.shape[:-1], size + 1, size + 1), 1e300)
    bordered[..., :size, :size], bordered[..., size, :size] = covariances, misses
    lower = np.linalg.cholesky(bordered)
    spreads = np.diagonal(lower, axis1=-2, axis2=-1)[..., :size]
    return np.asarray(np.sum(lower[..., size, :size] ** 2 / 2 + np.log(spreads), axis=-1))


def _cheapest(costs: Floats) -> tuple[int, Indices]:
    """From costs of shape (floors, 3, choices), a floor and each channel's choice."""
    prices = np.outer(_PRICES[: len(costs)], _COUNTS)
    apart, together = costs + prices[:, None], costs.sum(axis=1) + _SHARED_PRICE * prices
    totals = apart.min(axis=2).sum(axis=1)
    if together.min() <= totals.min():
        floor, choice = divmod(int(together.argmin()), len(_COUNTS))
        return floor, np.full(3, choice)
    return int(totals.argmin()), apart[totals.argmin()].argmin(axis=1)


def _stray_shares(signals: Floats) -> Floats:
    return np.asarray(_STRAYS[:, None] / (1 + (signals / _STRAYS_UP_TO[:, None]) ** 4))


def _alike(first: Floats, second: Floats) -> Floats:
    """How alike the straying is at two signals: a Matérn kernel on their logarithms."""
    apart = np.abs(np.log((first[:, None] + 1 / 255) / (second + 1 / 255))) / _STRAY_LENGTH
    return np.asarray((1 + apart) * np.exp(-apart))
