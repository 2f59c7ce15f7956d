"""The gamut of greatest volume between a black and a white."""

import numpy as np

from tilegamut._kernels.region import Region, region_between
from tilegamut._kernels.search import Search
from tilegamut.errors import OptionError
from tilegamut.model.arrays import Floats
from tilegamut.model.solution import Solution, Work
from tilegamut.solvers.black_white import Ends, EndsRule
from tilegamut.solvers.conflicts import no_room_between
from tilegamut.solvers.exact import solve_exactly
from tilegamut.solvers.exhaustive import solve_exhaustively
from tilegamut.solvers.labels import labelled_gamut
from tilegamut.solvers.wall import Wall
from tilegamut.solvers.working_set import DIRECT_UP_TO, solve_on_working_set

METHODS = ("exact", "fast", "exhaustive")
# The search aims far below the gap that "fast" promises, because at a flat top the primaries are
# only as exact as the root of the gap.
SEARCH_GAP = 2e-12
PROMISED_GAP = 1e-9
SEARCH_BUDGET = 400  # LPs; only a flat ridge needs more, and the exact stage finishes that

# The devices solved for, their black and white, and the gamut if there is room for one.
_Attempt = tuple[Wall, Ends, Solution | None]


def largest_gamut(wall: Wall, rule: EndsRule, method: str) -> Solution:
    """Choose black and white by `rule`, then the primaries by `method`."""
    if method not in METHODS:
        raise OptionError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    work = Work()
    if len(wall) <= DIRECT_UP_TO:
        work.working_devices = len(wall)
        part, ends, solution = _attempt(wall, wall, rule, method, work)
    else:
        part, ends, solution = solve_on_working_set(
            wall, lambda part: _with_colours(_attempt(wall, part, rule, method, work)), work
        )
    # Only now is it certain that other devices would not have moved black and white.
    if solution is None:
        raise no_room_between(part, ends.black, ends.white)
    return solution


def _attempt(wall: Wall, part: Wall, rule: EndsRule, method: str, work: Work) -> _Attempt:
    slabs = part.kernel_slabs()
    ends = rule(part, slabs, work)
    black, white, max_contrast, _ = ends
    region = region_between(slabs, black, white)
    if region is None:
        return part, ends, None
    if method == "exhaustive":
        point, gap = solve_exhaustively(region, part, ends, work)
    else:
        point, gap = best_primaries(region, work, always_exact=method == "exact")
    gamut = labelled_gamut(wall, black, region.edges(point))
    return part, ends, Solution(gamut, max_contrast, gap, work)


def _with_colours(attempt: _Attempt) -> tuple[_Attempt, Floats]:
    """Add the colours that every device must show for the attempt to stand."""
    _, ends, solution = attempt
    corners = solution.gamut.corners if solution else [ends.black, ends.white]
    return attempt, np.vstack([corners, *ends.witnesses])


def best_primaries(region: Region, work: Work, *, always_exact: bool) -> tuple[list[float], float]:
    """Return the best point of the region and its proven gap."""
    search = Search(region, SEARCH_GAP, SEARCH_BUDGET)
    work.linear_programs += search.linear_programs
    work.pivots += search.pivots
    gap = search.gap + region.rounding
    if always_exact or search.is_tied or gap > PROMISED_GAP:
        return solve_exactly(region, search.proof(), search.point, work)
    return search.point, gap
