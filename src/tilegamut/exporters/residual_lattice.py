"""A residual as a shaper and a 3-D table, for formats that cannot add a table to its own input.

The shaper is linear between the nodes, and tetrahedral interpolation reproduces a linear function,
so the two are exact. Light beyond the residual's own nodes gets one more node on that side.
"""

import math
from typing import NamedTuple

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.model.residual import Residual

# A graphics card rounds between a shaper's entries, which would show in the dark with fewer.
_LEAST_STEPS = 2048
_ROUNDING = 1e-10


class Lattice(NamedTuple):
    """`matrix`, (3, 4), takes light to a place in the shaper, in 0–1.

    `knots` are the shaper's entries at which the nodes stand. `table` has blue varying fastest.
    """

    matrix: Floats
    knots: tuple[int, ...]
    table: Floats


def as_lattice(residual: Residual, lights: Floats, ceiling: Floats) -> Lattice:
    """Exact for any mixture of `lights`, (m, 3), once it is clipped to between 0 and `ceiling`."""
    values, top, cells = residual.values, residual.top, len(residual.values) - 1
    fineness = math.ceil(_LEAST_STEPS / cells**2)
    steps, knots = fineness * cells**2, [fineness * node**2 for node in range(cells + 1)]
    # Further out than this, the light is clipped whatever the residual adds.
    least = (np.maximum(lights.min(axis=0), -values.max(axis=(0, 1, 2))) / top).min()
    most = (np.minimum(lights.max(axis=0), ceiling - values.min(axis=(0, 1, 2))) / top).max()
    below = [math.floor(least * steps)] if least < -_ROUNDING else []
    above = [math.ceil(most * steps)] if most > 1 + _ROUNDING else []
    knots = [*below, *knots, *above]
    nodes = np.stack(np.meshgrid(knots, knots, knots, indexing="ij"), axis=-1) * top / steps
    span = knots[-1] - knots[0]
    matrix = np.column_stack([np.diag(steps / top), np.full(3, -knots[0])]) / span
    return Lattice(matrix, tuple(knot - knots[0] for knot in knots), residual(nodes).reshape(-1, 3))
