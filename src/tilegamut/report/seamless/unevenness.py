"""Figures for how a flat colour varies over a wall with maps, before and after correction."""

from dataclasses import dataclass

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.model.colour import delta_E_2000
from tilegamut.report.predictions import PATCHES, Differences, Spread, as_reference
from tilegamut.report.seamless.light import before_and_after
from tilegamut.result import Result
from tilegamut.result.summary import survey

_WHITE, _BLACK = map(list(PATCHES).index, ("White", "Black"))


@dataclass(frozen=True)
class Levels:
    """The luminance of one colour over the wall."""

    least: float
    mean: float
    most: float

    @property
    def evenness(self) -> float:
        """The dimmest place as a share of the brightest; NaN if there is no light."""
        return max(self.least, 0) / self.most if self.most > 0 else np.nan


@dataclass(frozen=True)
class Unevenness:
    """`spread` is each colour's ΔE2000 from its own median, beside the median white."""

    white: Levels
    black: Levels
    spread: Spread


@dataclass(frozen=True)
class WallFigures:
    """`beyond_smooth` is the worst ΔE2000 from what is meant, on a wall that is meant to vary.

    `leaves_out` is True if a trimmed rim, or the places of dropped devices, are not counted.
    """

    before: Unevenness
    after: Unevenness
    beyond_smooth: float | None
    leaves_out: bool

    def differences(self, result: Result) -> Differences:
        return Differences(survey.matched(result), self.before.spread, self.after.spread, True)


def wall_figures(result: Result) -> WallFigures:
    """Means come from an even lattice, and extremes also from the edges that the solver probed."""
    room, lattice = result.room, survey.lit_lattice(result)
    places = np.vstack([lattice, room.probes[room.counted]])
    is_even = np.arange(len(places)) < len(lattice)
    kept = ~survey.may_fall_short(result, room.blend.cover(places), len(places))
    # A dropped projector may be stacked on all the others.
    if leaves_out := bool((len(result.dropped) or room.layout.trim) and (kept & is_even).any()):
        places, is_even = places[kept], is_even[kept]
    signals = np.array(list(PATCHES.values()))[:, None]
    before, after = before_and_after(result, room, signals, places)
    beyond = None
    if result.brightness:
        meant = result.meant_at(places, result.correction(0, range="full").wall_rgb(signals))
        white = as_reference(result.white)
        beyond = max(delta_E_2000(*pair, white).max() for pair in zip(after, meant, strict=True))
    return WallFigures(
        _unevenness(before, is_even), _unevenness(after, is_even), beyond, leaves_out
    )


def _unevenness(light: Floats, is_even: np.ndarray) -> Unevenness:
    medians = np.median(light[:, is_even], axis=1)
    white = as_reference(medians[_WHITE])
    errors = np.array([delta_E_2000(*pair, white) for pair in zip(light, medians, strict=True)])
    whites, blacks = (
        Levels(Y.min(), Y[is_even].mean(), Y.max()) for Y in light[[_WHITE, _BLACK], :, 1]
    )
    return Unevenness(whites, blacks, Spread(errors[:, is_even].mean(axis=1), errors.max(axis=1)))
