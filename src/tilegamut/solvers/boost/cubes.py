"""Which cubes of wall RGB, also beyond the common gamut, every device can show.

Where the least of the wall's channels is at level v, a shared boost puts the colours in a cube of
width 1 − v. Its lowest corner, the *bottom*, is the boosted grey.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tilegamut.common.arrays import Floats
from tilegamut.model.gamut import Gamut
from tilegamut.model.stages import Boost
from tilegamut.problem.boosts import boosts_of, drift_in_drive
from tilegamut.problem.options import Options
from tilegamut.problem.problem import build_problem
from tilegamut.problem.samples import Samples

ROUNDING = 1e-9  # of full drive
_ROWS_AT_ONCE = 512

Verdicts = NDArray[np.bool_]


class Drives(NamedTuple):
    """Rows of black + slopes·rgb, which must lie between 0 and a ceiling."""

    slopes: Floats
    black: Floats

    def span(self, bottoms: Floats, widths: Floats | float) -> tuple[Floats, Floats]:
        """The least and the most of each row over each cube."""
        at_bottom, widths = self.black + bottoms @ self.slopes.T, np.asarray(widths)[..., None]
        rising, falling = np.maximum(self.slopes, 0), np.minimum(self.slopes, 0)
        return at_bottom + widths * falling.sum(axis=1), at_bottom + widths * rising.sum(axis=1)


class Boosted(NamedTuple):
    """A boosted device. Its `light` is in amounts of its own primaries."""

    light: Drives
    boost: Boost
    drift: Floats

    def ceilings(self, least: Floats) -> Floats:
        if not self.drift.any():
            return self.boost.ceilings(least)
        added = self.boost.ceilings(least / (1 + self.drift)) - 1
        return 1 - self.drift + added * np.where(added > 0, 1 + self.drift, 1 - self.drift)

    def slack(self, least: Floats, most: Floats) -> Floats:
        return _least_of_three(np.minimum(self.ceilings(least) - most, least))

    def greys(self) -> Floats:
        """What equal drives show at the boost's levels, in wall RGB."""
        own = self.boost.thresholds.T - self.light.black
        return np.asarray(own @ np.linalg.pinv(self.light.slopes).T)


class Reach:
    """A wall's devices, seen from a common gamut."""

    def __init__(self, wall: Samples, options: Options, gamut: Gamut) -> None:
        boosts, distinct = boosts_of(wall), {}
        for index, boost in boosts.items():
            own = wall.shapes[index].gamut
            mixing = (gamut.edges @ np.linalg.inv(own.edges)).T
            black = own.XYZ_to_rgb(gamut.black if options.lift_black else gamut.black + own.black)
            drift = drift_in_drive(own, options.margin)
            key = np.concatenate([own.array.ravel(), boost.extra, boost.levels, boost.amounts])
            distinct[key.tobytes()] = Boosted(Drives(mixing, black), _drifted(boost, drift), drift)
        self.boosted = list(distinct.values())
        self.convex: list[Drives] = []
        if others := [index for index in range(len(wall)) if index not in boosts]:
            convex = wall.subset(others)
            rows = build_problem(convex, options, samples=convex).samples.slabs()[0]
            slopes, black = rows[:, :3] @ gamut.edges.T, rows[:, :3] @ gamut.black + rows[:, 3]
            for start in range(0, len(rows), _ROWS_AT_ONCE):
                some = slice(start, start + _ROWS_AT_ONCE)
                self.convex.append(Drives(slopes[some], black[some]))

    def slack(self, bottoms: Floats, widths: Floats | float = 0.0) -> Floats:
        """The drive that the tightest device has to spare for each cube; negative if it lacks."""
        slack = np.full(bottoms.shape[:-1], np.inf)
        for device in self.boosted:
            slack = np.minimum(slack, device.slack(*device.light.span(bottoms, widths)))
        for drives in self.convex:
            least, most = drives.span(bottoms, widths)
            slack = np.minimum(slack, np.minimum(1 - most, least).min(axis=-1))
        return slack

    def fits(self, bottoms: Floats, widths: Floats | float = 0.0) -> Verdicts:
        return np.asarray(self.slack(bottoms, widths) >= -ROUNDING)

    def fits_between(self, bottoms: Floats, widths: Floats) -> Verdicts:
        """Whether every cube on the straight way from each of these to the next fits.

        This is exact: the slack is concave except where a channel crosses one of a boost's
        thresholds, so it is least at such a crossing or at an end.
        """
        at_ends = self.fits(bottoms, widths)
        fits = at_ends[:-1] & at_ends[1:]
        for device in self.boosted:
            span = np.array(device.light.span(bottoms, widths))
            past = span[0, :, :, None] - device.boost.thresholds * (1 + device.drift[:, None])
            crossings = np.nonzero(past[:-1] * past[1:] < 0)
            piece, before, after = crossings[0], past[:-1][crossings], past[1:][crossings]
            shares = (before / (before - after))[:, None]
            least, most = span[:, piece] + shares * np.diff(span, axis=1)[:, piece]
            fits[piece[device.slack(least, most) < -ROUNDING]] = False
        return np.asarray(fits)


def _drifted(boost: Boost, drift: Floats) -> Boost:
    """The boost at its weakest beside the primaries at their brightest, where it sets in latest."""
    weakest = np.where(boost.extra > 0, (1 - drift) / (1 + drift), (1 + drift) / (1 - drift))
    return replace(boost, extra=boost.extra * weakest)


def _least_of_three(values: Floats) -> Floats:
    """Several times faster than `min` along so short an axis."""
    return np.asarray(np.minimum(np.minimum(values[..., 0], values[..., 1]), values[..., 2]))
