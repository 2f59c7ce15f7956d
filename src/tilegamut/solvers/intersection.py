"""The polyhedron P of the colours that every device can show."""

import numpy as np

from tilegamut.model.arrays import Floats, Indices
from tilegamut.model.gamut import Gamut
from tilegamut.model.polyhedron import Polyhedron
from tilegamut.model.solution import Work
from tilegamut.solvers.conflicts import LEAST_OVERLAP, no_common_volume
from tilegamut.solvers.interior import deepest_point, slab_frame
from tilegamut.solvers.own_black import above_own_black
from tilegamut.solvers.wall import Wall
from tilegamut.solvers.working_set import solve_on_working_set

# Beyond this many devices, streaming over them is quicker than handing them all to Qhull.
_DIRECT_UP_TO = 1024
# Unless P has more vertices than this: testing each against every device would then be quadratic.
_MOST_STREAMED = 2048


def intersection(wall: Wall, work: Work, *, mirrored_in: Floats | None = None) -> Polyhedron:
    """Return P or, given a colour well inside it, the part of P that is symmetric about that."""

    def solve(part: Wall) -> tuple[Polyhedron, Floats]:
        solid = intersect_slabs(part, *part.slabs(), mirrored_in)
        if len(solid.vertices) <= _MOST_STREAMED:
            return solid, solid.vertices
        if len(part) < len(wall):
            solid = intersect_slabs(wall, *wall.slabs(), mirrored_in)
        return solid, solid.vertices[:1]

    return solve_on_working_set(wall, solve, work, _DIRECT_UP_TO)


def intersect_slabs(
    wall: Wall, rows: Floats, owners: Indices, mirrored_in: Floats | None = None
) -> Polyhedron:
    """Intersect all these slabs of the wall at once."""
    from tilegamut.solvers.halfspaces import intersect_halfspaces

    if mirrored_in is None:
        frame = slab_frame(rows)
        inside, depth, _ = deepest_point(frame.normals, frame.offsets, frame.lower, frame.lower + 1)
        if depth <= LEAST_OVERLAP / 4:  # lenient, so that any wall with a result has a P
            raise no_common_volume(wall)
    else:
        drives = rows[:, :3] @ mirrored_in + rows[:, 3]
        frame = slab_frame(slabs_about(mirrored_in, rows[:, :3], np.minimum(drives, 1 - drives)))
        inside = frame.lower + 0.5
    positions = np.array([wall.position(index) for index in range(len(wall))])
    return intersect_halfspaces(frame, np.tile(positions[owners], 2), inside)


def slabs_about(centre: Floats, normals: Floats, reaches: Floats) -> Floats:
    """The rows (a, c), with 0 ≤ a·XYZ + c ≤ 1, that say |normals·(XYZ − centre)| ≤ reaches."""
    scaled = normals / (2 * reaches[:, None])
    return np.column_stack([scaled, 0.5 - scaled @ centre])


def intersection_share(wall: Wall, gamut: Gamut, *, lift_black: bool = True) -> float:
    """The share of P's volume that a gamut inside it keeps.

    Without `lift_black`, P is what every device can show above its own black.
    """
    whole = intersection(wall if lift_black else above_own_black(wall), Work())
    return min(1.0, gamut.volume / whole.volume)
