"""Where a white boost sets in and how it rises, judged from the amounts that patches show.

A law is zero up to its onset, and then rises as a beta distribution's cumulative curve: straight,
as a power, or in an S. Every law is weighed by how well it explains the amounts, so the readings
give both a curve and the doubt about it.
"""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

from tilegamut.common.arrays import Floats
from tilegamut.fitting.response import LEVEL_COUNT

# A curve is given by the levels at which it reaches these amounts. The first level is 0 and the
# second the onset. They crowd at both ends, where the laws bend most.
AMOUNTS = np.append(0, np.sin(np.linspace(0, np.pi / 2, LEVEL_COUNT - 1)) ** 2)

# From the onset to full drive. Onsets lie closest near the top, where a boost is steep, and near
# black, where the eye is keen.
_WIDTHS = 1 / (1 + np.geomspace(0.01, 200, 900))[::-1]
_POWERS = tuple(product((0.8, 1, 1.1, 1.3, 1.6, 2, 3), (0.8, 1, 1.2, 1.5, 1.75, 2, 3)))
# Before any reading, a straight rise, a square and an S are this much likelier than another law.
_FAVOURED: dict[tuple[float, float], int] = {(1, 1): 70, (2, 1): 10, (2, 2): 10}
# In ΔE2000: a meter's noise, and what the tone curves miss between their own patches.
_LEAST_MISS = 0.12
# Misses follow Student's t with this many degrees of freedom, so one wrong reading decides little.
_FREEDOM = 4
_UNLIKELY = 0.03
_LEAST_GAP = 1e-4


class Rise(NamedTuple):
    """The levels at which a boost reaches AMOUNTS: as it is taken, and at the extremes."""

    levels: Floats
    earliest: Floats
    latest: Floats


def likeliest_rise(least: Floats, amounts: Floats, scales: Floats) -> Rise:
    """From patches' least drives, their amounts of boost, and the ΔE2000 of an amount of 1."""
    along = 1 - (1 - least) / _WIDTHS[:, None]
    squares = np.array([np.interp(along, rise, AMOUNTS[1:]) for rise in _rises()])
    squares = ((squares - amounts) * scales) ** 2
    best = squares.mean(axis=-1).min() ** 0.5
    misfits = np.log1p(squares / (_FREEDOM * max(best, _LEAST_MISS) ** 2)).sum(axis=-1)
    weights = np.exp((_FREEDOM + 1) / 2 * (misfits.min() - misfits))
    weights *= np.outer([_FAVOURED.get(powers, 1) for powers in _POWERS], np.gradient(_WIDTHS))

    laws, widths = np.nonzero(weights > 1e-6 * weights.max())
    levels = 1 - _WIDTHS[widths, None] * (1 - _rises()[laws])
    earliest, taken, latest = _quantiles(levels, weights[laws, widths])
    if taken[0] >= least.max():
        # No grey shows the boost. Taken too early it dims white a little; too late, it glares.
        taken = least.max() + (1 - least.max()) * AMOUNTS[1:]
    return Rise(*map(_spaced, (taken, earliest, latest)))


@cache
def _rises() -> Floats:
    """For each law, how far from its onset to full drive it reaches each amount."""
    return np.array([betaincinv(*powers, AMOUNTS[1:]) for powers in _POWERS])


def _quantiles(levels: Floats, weights: Floats) -> Floats:
    order = levels.argsort(axis=0)
    below = weights[order].cumsum(axis=0) / weights.sum()
    rows = [(below < share).sum(axis=0) for share in (_UNLIKELY, 0.5, 1 - _UNLIKELY)]
    return np.take_along_axis(np.take_along_axis(levels, order, 0), np.array(rows), 0)


def _spaced(levels: Floats) -> Floats:
    """With 0 in front, and far enough apart for exports in single precision."""
    gaps = _LEAST_GAP * np.arange(len(levels))[::-1]
    return np.append(0, np.minimum.accumulate((levels + gaps)[::-1])[::-1] - gaps)
