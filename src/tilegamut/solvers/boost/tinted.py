"""A shared boost for devices whose own is too late or too tinted for an even, neutral lift.

The greys are planned by luminance. Each gets a lift that uses most of the room in the passage
(`passage.py`), and only as much of the passage's tint as that lift needs. So the darker colours
stay as they are. The search is local, but what it returns has been checked exactly.
"""

from typing import Literal, NamedTuple

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.model.gamut import Gamut
from tilegamut.model.shared_boost import SharedBoost
from tilegamut.solvers.boost.cubes import Reach, Verdicts
from tilegamut.solvers.boost.passage import last_fitting, roomiest_tints

# A neutral lift that keeps this share of the white is not traded for a tint in the greys.
ENOUGH = 0.98
# Nor for a white off the devices' average, while it keeps this share of that white's extra light.
ENOUGH_OF_BOOST = 0.75
MOST_KNOTS = 65

# Of the passage's room, the lift uses the first share, and the tint makes way for the second. The
# difference lets straight pieces cut corners. Larger shares carry the tint down into skin tones;
# smaller ones bend the greys too sharply for a cube file.
_USED, _CLEARED = 0.85, 0.92
_STEPS, _RAY_STEPS, _TINT_STEPS = 96, 2048, 8
_REFINEMENTS = 6
_NEAR_THE_PLAN = 0.004  # in wall RGB
_LEAST_STEP = 1e-7
_MOST_STEPS = 1024
_NO_TINT = 1e-9

# How firmly the boosted white is held to the chromaticity of the gamut's.
Hold = Literal["fixed", "preferred", "free"]


class _Ramp(NamedTuple):
    luminances: Floats
    lifts: Floats
    tints: Floats

    @property
    def levels(self) -> Floats:
        return np.append((self.luminances - self.lifts)[:-1], 1.0)

    def fits_between(self, reach: Reach) -> Verdicts:
        return reach.fits_between(self.luminances[:, None] + self.tints, 1 - self.levels)


def better_boost(
    reach: Reach, gamut: Gamut, neutral: float, most: float, *, is_asked: bool, white: Hold
) -> SharedBoost | None:
    """A boost of a gain up to `most` that is worth more than the `neutral` gain, if there is one.

    With `is_asked`, nothing less than `most` is enough.
    """
    if not reach.boosted or gamut.edges[:, 1].min() <= 0:
        return None
    search = _Search(reach, gamut)
    top = min(most, *(float(each.greys()[-1] @ search.weights) for each in reach.boosted))

    def worth(gain: float, share_of_boost: float = 1.0) -> float:
        """The least gain that would be worth a change from this one."""
        least = max((gain + search.black) / ENOUGH - search.black, 1 + (gain - 1) / share_of_boost)
        return min(least, most) if is_asked else least

    boost = search.to_exact_white(worth(neutral), top)
    gain = boost.gain if boost else neutral
    if white == "fixed" or gain >= top * (1 - _NO_TINT):
        return boost
    least = worth(gain, ENOUGH_OF_BOOST if white == "preferred" and not boost else 1.0)
    return search.to_any_white(least, top) or boost


class _Search:
    def __init__(self, reach: Reach, gamut: Gamut) -> None:
        self._reach = reach
        luminance = gamut.edges[:, 1].sum()
        self.weights, self.black = gamut.edges[:, 1] / luminance, float(gamut.black[1] / luminance)
        # What keeps white's chromaticity, for each unit of lift, if black has another.
        along = gamut.white @ np.linalg.inv(gamut.edges)
        drift = along / (along @ self.weights) - 1
        self._tint_of_white = drift * (np.abs(drift).max() > _NO_TINT / 1000)
        self._bends = np.concatenate([each.greys() @ self.weights for each in reach.boosted])

    def to_exact_white(self, least: float, top: float) -> SharedBoost | None:
        if least > top:
            return None

        def fits(gains: Floats) -> Verdicts:
            return self._reach.fits(gains[:, None] + np.outer(gains - 1, self._tint_of_white))

        # Such whites can lie in several stretches, and the last may be just a horn's tip.
        near_top = top - (top - least) * 0.5 ** np.arange(11, 24)
        gains = np.unique(np.r_[np.linspace(least, top, _RAY_STEPS), near_top])
        fitting = fits(gains)
        lasts = np.flatnonzero(fitting & np.append(~fitting[1:], True))
        if not len(lasts):
            return None
        ends = last_fitting(fits, gains[lasts], np.append(gains, top)[lasts + 1])
        # Where the passage closes before a stretch ends, the white stops short of there.
        closes = self._passage_end(float(ends[-1]))
        ends = np.append(ends[ends <= closes], gains[fitting & (gains <= closes)][-1:])
        boosts = (self._leading_to(gain, is_exact=True) for gain in np.unique(ends)[::-1].tolist())
        return next(filter(None, boosts), None)

    def to_any_white(self, least: float, top: float) -> SharedBoost | None:
        if least > top:
            return None
        end = self._passage_end(top)
        gains = (end - shorter * (end - 1) for shorter in (0, 0.02, 0.1, 0.3))
        boosts = (self._leading_to(gain, is_exact=False) for gain in gains if gain >= least)
        return next(filter(None, boosts), None)

    def _steps(self, gain: float) -> Floats:
        bends = self._bends[(self._bends > _LEAST_STEP) & (self._bends < gain)]
        # Many devices bend in too many places to list. Those that matter show as broken pieces.
        is_few = len(self._reach.boosted) == 1 or len(bends) <= _STEPS
        steps = np.union1d(np.linspace(0, gain, _STEPS), bends if is_few else [])
        return np.asarray(steps[np.append(np.diff(steps) > _LEAST_STEP, True)])

    def _passage_end(self, top: float) -> float:
        """The luminance up to which some grey fits all the way."""
        steps = np.linspace(1, top, _STEPS // 2)
        for _ in range(2):
            tints = roomiest_tints(self._reach, self.weights, steps)
            closed = np.flatnonzero(~self._reach.fits(steps[:, None] + tints))
            if not len(closed):
                return float(steps[-1])
            steps = np.linspace(steps[max(closed[0] - 1, 0)], steps[closed[0]], 16)
        return float(steps[0])

    def _leading_to(self, gain: float, *, is_exact: bool) -> SharedBoost | None:
        steps = self._steps(gain)
        for _ in range(_REFINEMENTS):
            ramp = self._ramp(steps, is_exact)
            if ramp is None:
                return None
            broken = np.flatnonzero(~ramp.fits_between(self._reach))
            if not len(broken):
                return _in_few_pieces(self._reach, ramp)
            steps = np.union1d(steps, np.linspace(steps[broken], steps[broken + 1], 5))
            if len(steps) > _MOST_STEPS:
                break
        return None

    def _ramp(self, steps: Floats, is_exact: bool) -> _Ramp | None:
        reach, gain, greys = self._reach, steps[-1], steps[:, None]
        passage = roomiest_tints(reach, self.weights, steps)
        none, whole = np.zeros(len(steps)), np.ones(len(steps))
        room = last_fitting(lambda widths: reach.fits(greys + passage, widths), none, whole)
        room = np.maximum(room, 1 - steps)  # the gamut itself always fits
        # The cubes must keep shrinking, or the greys would jump. So a narrow place sets the pace.
        pace = np.minimum.accumulate(room[:-1] / (gain - steps[:-1]))
        if pace[-1] <= 0:
            return None

        def lifts_using(share: float) -> Floats:
            widths = np.minimum(share * pace, share / _USED / gain) * (gain - steps[:-1])
            lifts = np.append(np.maximum(steps[:-1] - 1 + widths, 0), gain - 1)
            return np.minimum.accumulate(lifts[::-1])[::-1]

        lifts, cleared = lifts_using(_USED), lifts_using(_CLEARED)
        cleared[0] = lifts[0] = 0
        widths, neutral = np.maximum(1 - steps + cleared, 0), np.outer(lifts, self._tint_of_white)

        def fits(shares: Floats) -> Verdicts:
            return reach.fits(greys + neutral + shares[..., None] * (passage - neutral), widths)

        # From the passage towards neutral, as far as the first tint that does not fit.
        shares = np.linspace(1, 0, _TINT_STEPS + 1)
        fitting = np.logical_and.accumulate(fits(np.outer(shares, whole))).sum(axis=0)
        good, bad = shares[np.maximum(fitting - 1, 0)], shares[np.minimum(fitting, _TINT_STEPS)]
        needed = last_fitting(fits, good, bad) * (cleared > 0)
        needed[-1] *= not is_exact
        tints = neutral + needed[:, None] * (passage - neutral)
        return _Ramp(steps, lifts, tints * (np.abs(tints).max() > _NO_TINT))


def _in_few_pieces(reach: Reach, ramp: _Ramp) -> SharedBoost | None:
    """Keep the knots without which a piece would stray from the ramp, or not fit."""
    added = np.column_stack([ramp.lifts, ramp.tints])
    untouched = int(added.any(axis=1).argmax()) - 1
    kept = np.unique([0, untouched, len(added) - 1])
    while len(kept) <= MOST_KNOTS:
        few = _Ramp(*(each[kept] for each in ramp))
        lines = [np.interp(ramp.luminances, few.luminances, each) for each in added[kept].T]
        strays = np.abs(np.transpose(lines) - added).max(axis=1)
        more = [
            start + 1 + strays[start + 1 : end].argmax()
            for start, end, fits in zip(kept, kept[1:], few.fits_between(reach), strict=False)
            if end > start + 1 and (not fits or strays[start:end].max() > _NEAR_THE_PLAN)
        ]
        if not more:
            if np.diff(few.levels).min() <= 0:
                return None
            return SharedBoost(tuple(few.lifts), tuple(few.levels), tuple(map(tuple, few.tints)))
        kept = np.union1d(kept, more)
    return None
