"""The greatest neutral boost that every device reaches, on top of a common gamut.

Where the least of the wall's three channels is at level v, a `SharedBoost` puts all three between
v + lift and 1 + lift. A device must show the whole cube between that bottom and top, so for each
bottom it allows only so much lift. A gain is possible if a lift can climb to it under every limit.
"""

import math
from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.model.shared_boost import SharedBoost
from tilegamut.solvers.boost.cubes import ROUNDING, Boosted, Reach

# The lift is linear in this many pieces. A boost that sets in late and steeply needs more.
PIECES = (16, 32, 64)
# The devices' limits are tabulated in this many steps of the bottom.
STEPS = 2048
LEAST_GAIN = 1.001
# More pieces make larger files, and are not worth this last share of the boost.
_NOT_WORTH_PIECES = 0.005

_LEVELS = np.linspace(0, 1, STEPS + 1)
_HALVINGS = 16
_TINY = 1e-200  # stands for a slope of zero

# From the bottoms of the cubes and the highest that their tops may be, to the tops allowed.
_Limit = Callable[[Floats, Floats], Floats]


def greatest_shared_boost(reach: Reach, most: float) -> SharedBoost | None:
    """The boost of greatest gain up to `most`, as near to proportional as the devices allow."""
    limits, gain, before = _limits(reach), most, math.inf
    while LEAST_GAIN <= gain < before:
        before = gain
        for limit in limits:
            gain = _greatest_gain(limit, gain)
    if gain < LEAST_GAIN:
        return None
    # A gain of `most` may have been asked for, and is not traded.
    least = gain - _NOT_WORTH_PIECES * (gain - 1) * (gain < most)
    rooms = {each: _room(limits, each) for each in (gain, least)}
    choices = ((_latest_lifts(each, pieces), rooms[each]) for pieces in PIECES for each in rooms)
    return SharedBoost(tuple(_raised(*next(choice for choice in choices if _fits(*choice)))))


def reaches(reach: Reach, boost: SharedBoost) -> bool:
    """Whether every device can show this boost."""
    if boost.is_simple:
        return _fits(np.array(boost.lifts), _room(_limits(reach), boost.gain))
    levels, added = boost.knots
    return bool(reach.fits_between(levels[:, None] + added, 1 - levels).all())


def _greatest_gain(limit: _Limit, most: float) -> float:
    return _greatest(
        lambda gain: _fits(_latest_lifts(gain, PIECES[-1]), _room([limit], gain)), 1.0, most
    )


def _greatest(is_possible: Callable[[float], bool], low: float, high: float) -> float:
    if is_possible(high):
        return high
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if is_possible(middle) else (low, middle)
    return low


def _room(limits: list[_Limit], gain: float) -> Floats:
    """The most lift at each step, such that a straight line from one to the next fits too."""
    room = (gain - 1) * _LEVELS  # no more than in proportion
    bottoms, highest = gain * _LEVELS, 1 + room
    for limit in limits:
        own = np.clip(limit(bottoms, highest) - 1, 0, gain)  # a lift of 0 always fits
        # Where a limit bends upwards between two steps, it dips under the line that joins them.
        dips = np.convolve(np.maximum(np.diff(own, 2), 0), np.ones(3))
        room = np.minimum(room, own - dips)
    return np.maximum(room, 0)


def _fits(lifts: Floats, room: Floats) -> bool:
    bottoms = np.linspace(0, 1, len(lifts)) + lifts
    steps = bottoms[-1] * _LEVELS
    at_steps = np.interp(steps, bottoms, lifts) - room
    at_knots = lifts - np.interp(bottoms, steps, room)
    return bool(max(at_steps.max(), at_knots.max()) <= ROUNDING)


def _latest_lifts(gain: float, pieces: int) -> Floats:
    """The lowest lifts that still climb to the gain. If these do not fit, none do."""
    return np.append(np.zeros(pieces), gain - 1)


def _raised(lifts: Floats, room: Floats) -> Floats:
    """Raise the lifts towards proportion, so that the greys bend as little as they must."""

    def fits_with(knot: int, lift: float) -> bool:
        lifts[knot] = lift
        return _fits(lifts, room)

    # Half way to a device's limit at first, because a lift on it would hold its neighbours down.
    for share, knot in product((0.5, 0.5, 0.5, 0.5, 0.5, 1), range(len(lifts) - 2, 0, -1)):
        low, high = lifts[knot], min(lifts[-1] * knot / (len(lifts) - 1), lifts[knot + 1])
        limit = _greatest(partial(fits_with, knot), low, high)
        lifts[knot] = high if limit == high else min(low + share * (limit - low), high)
    return lifts


def _limits(reach: Reach) -> list[_Limit]:
    boosted = [partial(_boosted_tops, device) for device in reach.boosted]
    return [*boosted, *(partial(_tops_within, *drives, 1.0) for drives in reach.convex)]


def _boosted_tops(device: Boosted, bottoms: Floats, highest: Floats) -> Floats:
    mixing, black = device.light
    rising, falling = np.maximum(mixing, 0).sum(axis=1), np.minimum(mixing, 0).sum(axis=1)
    least = black + np.outer(bottoms, rising) + np.outer(highest, falling)
    return _tops_within(mixing, black, device.ceilings(least), bottoms, highest)


def _tops_within(
    slopes: Floats, black: Floats, ceilings: Floats | float, bottoms: Floats, _: Floats
) -> Floats:
    """How far each cube can grow while every drive, black + slopes·rgb, stays in its range."""
    rising, falling = np.maximum(slopes, 0).sum(axis=1), np.minimum(slopes, 0).sum(axis=1)
    under = (ceilings + ROUNDING - black - np.outer(bottoms, falling)) / (rising + _TINY)
    over = (black + ROUNDING + np.outer(bottoms, rising)) / (_TINY - falling)
    return np.asarray(np.minimum(under, over).min(axis=1))
