"""A polytope with short integer rows that contains the given halfspaces' region, and its peaks.

cddlib's time grows with the length of the numbers. So six well-spread rows near the optimum
become the axes: in terms of their slacks s ≥ 0 they hold only zeros and ones. Since s ≥ 0, any
other row is relaxed by rounding each of its numbers one way.
"""

import numpy as np
from numpy.typing import ArrayLike

from tilegamut._kernels.maxima import interior_maxima
from tilegamut._kernels.region import Region
from tilegamut._kernels.triangulation import pulling_simplices
from tilegamut.model.arrays import Floats
from tilegamut.model.solution import Work
from tilegamut.solvers.enumeration import Incidence, enumerate_vertices

DIMENSION = 6
BITS = 44
# A halfspace and its opposite are 2 apart, so no slack of a real gamut is larger.
LARGEST_SLACK = 2
# An axis must stand this well apart from the axes before it, relative to the best on offer.
LEAST_SPREAD = 0.1


def relaxed_polytope(
    region: Region, rows: Floats, near: ArrayLike, other_rows: Floats | None = None
) -> tuple[Floats, Incidence]:
    """Return the vertices, nearest to `near` first, and the incidences of a bounded relaxation.

    `rows` are halfspaces of the region, row[:6]·x ≤ row[6]; `other_rows` may be any halfspaces.
    """
    offered = np.vstack([rows, region.rows(region.frame_tags())])
    chosen = _choose_axes(offered, len(rows), np.asarray(near))
    steps = np.linalg.inv(offered[chosen, :-1])
    corner = steps @ offered[chosen, -1]

    rest = np.delete(rows, [index for index in chosen if index < len(rows)], axis=0)
    if other_rows is not None:
        rest = np.vstack([rest, other_rows])
    # With x = corner − steps·s, a row reads (limit − row·corner) + (row·steps)·s ≥ 0.
    in_slacks = np.column_stack([rest[:, -1] - rest[:, :-1] @ corner, rest[:, :-1] @ steps])
    in_slacks /= np.abs(in_slacks).max(axis=1, keepdims=True)
    integer_rows = np.vstack(
        [
            np.eye(DIMENSION, DIMENSION + 1, 1),
            # Where the rows leave a ray, this one cuts it far from any real gamut.
            [DIMENSION * LARGEST_SLACK + 1, *[-1] * DIMENSION],
            np.ceil(in_slacks * 2.0**BITS),
        ]
    ).astype(np.int64)

    slacks, incidence = enumerate_vertices(integer_rows)
    vertices = corner - slacks @ steps.T
    order = np.argsort(np.square(vertices - near).sum(axis=1), kind="stable")
    return vertices[order], incidence[order]


def _choose_axes(offered: Floats, preferred: int, near: Floats) -> list[int]:
    """Pick six independent rows: the tightest of the first `preferred`, as far as they go."""
    slack = offered[:, -1] - offered[:, :-1] @ near
    slack[preferred:] += 2 * LARGEST_SLACK
    rest = offered[:, :-1].copy()
    chosen = []
    for _ in range(DIMENSION):
        spread = np.square(rest).sum(axis=1)
        index = int(np.where(spread >= LEAST_SPREAD**2 * spread.max(), slack, np.inf).argmin())
        rest -= np.outer(rest @ rest[index], rest[index] / spread[index])
        chosen.append(index)
    return chosen


def peaks(
    region: Region, vertices: Floats, incidence: Incidence, max_dimension: int, work: Work
) -> Floats:
    """Return every point at which the volume peaks within a simplex of the triangulation."""
    simplices = pulling_simplices(incidence, DIMENSION, max_dimension)
    work.exact_rounds += 1
    work.rows_enumerated += incidence.shape[1]
    work.vertices += len(vertices)
    work.simplices += len(simplices)
    return interior_maxima(vertices, simplices, region.form)
