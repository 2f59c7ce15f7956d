"""The paper's algorithm, on a working set of halfspaces.

A few halfspaces relax the polytope Γ. If the best gamut of the relaxation fits all of Γ, it is the
global optimum, however those halfspaces were chosen. If not, the ones that it breaks join them.
"""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from tilegamut._kernels.region import Region
from tilegamut.model.arrays import Floats
from tilegamut.model.solution import Work
from tilegamut.solvers.relaxation import peaks, relaxed_polytope
from tilegamut.solvers.ties import largest, settle

# The volume has two negative directions, so it peaks inside no face of higher dimension.
PEAK_DIMENSION = 2
# A halfspace broken by less than this is met by shrinking the gamut, not by another round.
BROKEN = 2e-11
# A guess this near to the optimum is the same gamut, without the relaxation's rounding.
SAME_POINT = 1e-10


def solve_exactly(
    region: Region, tags: Iterable[int], heading: ArrayLike, guess: ArrayLike, work: Work
) -> tuple[list[float], float]:
    """Return the best point of the region and its proven gap.

    `tags` name the first halfspaces, and `guess` is a point of the region. Only gamuts whose z is
    within 60° of the unit vector `heading` are tried. All three affect the cost alone.
    """
    working = set(tags)
    wedge = _wedge(region, np.asarray(heading))
    guess = np.asarray(guess, dtype=np.float64)
    while True:
        polytope = relaxed_polytope(region, region.rows(sorted(working)), guess, wedge)
        best, bound = largest(region, peaks(region, *polytope, PEAK_DIMENSION, work))
        broken = set(region.broken(best[None], BROKEN).ravel().tolist()) - working - {-1}
        if not broken:
            return settle(region, guess if np.abs(best - guess).max() < SAME_POINT else best, bound)
        working |= broken


def _wedge(region: Region, heading: Floats) -> Floats:
    """Two rows that hold one of each gamut's three cyclic labellings."""
    sideways = np.array([-heading[1], heading[0]]) / math.sqrt(3)
    return np.column_stack([[sideways - heading, -sideways - heading] @ region.z_map, [0, 0]])
