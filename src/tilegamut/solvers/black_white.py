"""Choose black and white: the brightest white within a slack of the best contrast."""

from __future__ import annotations

import math
from collections.abc import Callable
from numbers import Real
from typing import Any, NamedTuple

from tilegamut._kernels.ends import brightest_ends, ends_on_ray
from tilegamut._kernels.slabs import Slabs
from tilegamut.errors import OptionError
from tilegamut.model.arrays import Triple
from tilegamut.model.solution import Work
from tilegamut.model.spaces import Chromaticity, white_point
from tilegamut.solvers.conflicts import no_common_volume, unreachable_white
from tilegamut.solvers.wall import Wall

_NUMBER = (float, Real)  # float first, because the abstract check is slow


class Ends(NamedTuple):
    """Black and white. The choice stands for any wall that also shows the `witnesses`."""

    black: Triple
    white: Triple
    max_contrast: float
    witnesses: tuple[Triple, ...] = ()


# A rule gets a wall, its slabs and the counters. It raises if the wall has no black and white.
EndsRule = Callable[[Wall, Slabs, Work], Ends]


def contrast_rule(white: Chromaticity | None, contrast_slack: float) -> EndsRule:
    """Return the rule for a white of this chromaticity or, for None, of any."""

    def any_white(wall: Wall, slabs: Slabs, work: Work) -> Ends:
        found = brightest_ends(slabs, contrast_slack)
        if found is None:
            raise no_common_volume(wall)
        work.linear_programs += found[4]
        work.pivots += found[5]
        return Ends(*found[:4])

    def given_white(wall: Wall, slabs: Slabs, work: Work) -> Ends:
        # Along one ray the brightest white also has the best contrast, so slack buys nothing.
        assert white is not None
        x, y = white
        found = ends_on_ray(slabs, (x, y, 1 - x - y))
        if found is None:
            raise unreachable_white(wall, white)
        return Ends(*found)

    return any_white if white is None else given_white


def checked_slack(contrast_slack: Any) -> float:
    if not (isinstance(contrast_slack, _NUMBER) and 0 <= float(contrast_slack) <= 1):
        raise OptionError(
            f"contrast_slack is the share of the best contrast to give up, from 0 to 1, "
            f"such as 0.05; got {contrast_slack!r}"
        )
    return float(contrast_slack)


def white_chromaticity(white: Any, wall: Wall) -> Chromaticity | None:
    """Resolve the `white` option: None, an (x, y) pair, a name or "average"."""
    if white is None:
        return None
    if isinstance(white, str):
        if white.strip().lower() != "average":
            return white_point(white)
        white = wall.average_white
    try:
        x, y = (float(value) for value in white)
    except (TypeError, ValueError):
        x = y = math.nan
    if not (0 < x < 1 and 0 < y < 1):
        raise OptionError(
            "white must be a chromaticity such as (0.3127, 0.329), a name such as 'D65', "
            f"or 'average'; got {white!r}"
        )
    return x, y
