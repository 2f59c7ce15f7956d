"""The darkest and the brightest colour that every device can show, each of any chromaticity."""

import numpy as np

from tilegamut.model.arrays import Floats
from tilegamut.model.solution import Work
from tilegamut.solvers.conflicts import no_common_volume
from tilegamut.solvers.interior import slab_frame
from tilegamut.solvers.lp import maximize
from tilegamut.solvers.wall import Wall
from tilegamut.solvers.working_set import solve_on_working_set

# A trace of X and Z decides between equally bright colours, as it does in the default rule.
LUMINANCE = np.array([6.18034e-11, 1, 4.14214e-11])


def darkest_colour(wall: Wall, work: Work) -> Floats:
    """The darkest common colour, or zero if the devices can show that: there is no less light."""
    return np.zeros(3) if wall.excess(np.zeros(3)).max() <= 0 else _extreme(wall, -1, work)


def brightest_colour(wall: Wall, work: Work) -> Floats:
    return _extreme(wall, 1, work)


def _extreme(wall: Wall, sign: int, work: Work) -> Floats:
    def solve(part: Wall) -> tuple[Floats, Floats]:
        axes, normals, offsets, lower = slab_frame(part.slabs()[0])
        rows = np.column_stack([normals, offsets])
        best = maximize(sign * axes @ LUMINANCE, rows, lower, lower + 1, work)
        if best is None:
            raise no_common_volume(part)
        return best.x @ axes, best.x @ axes

    return solve_on_working_set(wall, solve, work)
