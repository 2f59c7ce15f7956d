"""Take the folds out of a residual's table, so that no two signals seem to give one colour.

The table is linear in each tetrahedron. Where its slopes there break a rule, the four nodes take
the least step that mends it, and neighbours share the outcome: Cimmino's method of projections.
"""

from functools import cache
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tilegamut.common.arrays import Floats, Indices
from tilegamut.model.residual import Residual

# The least rise of a channel with its own light, and of a grey's luminance. It is low enough to
# follow a device that clips. Steps aim for twice as much, so that they end.
_LEAST_RISE = 0.005
# The least volume, as a share of the product of the channels' own rises.
_LEAST_VOLUME = 0.1
_NEAR_GREY = 3  # cells
_MOST_STEPS, _ANCHORED_STEPS = 100, 40
_OVERSHOOT, _LONGEST_STEP = 1.5, 0.05


class _Mesh(NamedTuple):
    """For each tetrahedron: the nodes at which its edges along red, green and blue start and end,
    their widths, and for one near grey its direction from black."""

    starts: Indices
    ends: Indices
    widths: Floats
    greys: Floats


@cache
def _mesh(size: int) -> _Mesh:
    cells = np.indices((size - 1,) * 3).reshape(3, -1).T
    strides = np.array([size * size, size, 1])
    ranks = np.array(list(permutations(range(3))))
    before = (ranks[:, None, :] < ranks[:, :, None]) @ strides
    starts = ((cells @ strides)[:, None, None] + before).reshape(-1, 3)
    cells = np.repeat(cells, len(ranks), axis=0)
    middles = np.square(cells + 0.5) * (np.ptp(cells, axis=1, keepdims=True) <= _NEAR_GREY)
    greys = middles / np.maximum(middles.mean(axis=1, keepdims=True), 1e-9)
    return _Mesh(starts, starts + strides, (2 * cells + 1) / (size - 1) ** 2, greys)


def folds(residual: Residual) -> NDArray[np.bool_]:
    """Which of the table's tetrahedra are flat or inside out."""
    size = len(residual.values)
    shown = (Residual.nodes(size) + residual.values / residual.top).reshape(-1, 3)
    return np.asarray(np.linalg.det(_slopes(shown, _mesh(size))) <= 0)


def unfolded(values: Floats, luminances: Floats, held: NDArray[np.bool_]) -> Floats:
    """Mend `values`, (n³, 3), which are shares of the table's top. The `held` nodes stay.

    `luminances` are the channels' shares of white's.
    """
    size = round(len(values) ** (1 / 3))
    whole, light = _mesh(size), Residual.nodes(size).reshape(-1, 3)
    # The eye forgives a greater step in a brighter colour.
    ease = (light.mean(axis=1) + 0.005) ** (4 / 3) * ~held
    longest = _LONGEST_STEP * np.sqrt(ease)[:, None]  # a collapsed cell has next to no gradient
    shown, mesh, moved = light + values, whole, np.zeros(len(light), dtype=np.bool_)
    for step in range(_MOST_STEPS):
        # Halpern's pull towards the start, or the steps would wander past the nearest mend.
        if step < _ANCHORED_STEPS:
            shown += (light + values - shown) / (step + 2)
        rows, shortfalls, normals = _faults(_slopes(shown, mesh), mesh.greys, luminances)
        if not len(rows):
            break
        nodes = np.hstack([mesh.starts[rows], mesh.ends[rows]])
        pulls = normals / mesh.widths[rows, :, None]
        pulls = np.concatenate([-pulls, pulls], axis=1)
        # The two inner nodes end one edge and start the next.
        totals = (nodes[:, :, None] == nodes[:, None]) @ pulls
        reach = np.sum(ease[nodes] * np.sum(pulls * totals, axis=2), axis=1)
        steps = (pulls * (shortfalls / (reach + 1e-12))[:, None, None]).reshape(-1, 3)
        sums = np.column_stack([np.bincount(nodes.ravel(), one, len(light)) for one in steps.T])
        # Steps that agree are averaged, by how far they go.
        lengths = np.linalg.norm(steps, axis=1)
        total, squares = (np.bincount(nodes.ravel(), lengths**n, len(light)) for n in (1, 2))
        sums *= (_OVERSHOOT * ease * squares / (total**2 + 1e-300))[:, None]
        shown += np.clip(sums, -longest, longest)
        moved = (total > 0) | (step < _ANCHORED_STEPS) & moved
        near = np.flatnonzero(np.any([moved[one] for one in (*whole.starts.T, *whole.ends.T)], 0))
        mesh = _Mesh._make(part[near] for part in whole)
    return np.asarray(shown - light)


def _slopes(shown: Floats, mesh: _Mesh) -> Floats:
    """For each tetrahedron, the light shown for a unit of each channel, (t, channel, 3)."""
    return np.asarray(
        (shown.take(mesh.ends, 0) - shown.take(mesh.starts, 0)) / mesh.widths[..., None]
    )


def _faults(slopes: Floats, greys: Floats, luminances: Floats) -> tuple[Indices, Floats, Floats]:
    """The tetrahedra that break a rule, by how much, and that rule's gradient in their slopes."""
    (a, b, c), (d, e, f), (g, h, i) = slopes.transpose(1, 2, 0)
    volumes = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)
    least = _LEAST_VOLUME * np.minimum(a * e * i, 1)
    lights = np.einsum("tc,tc->t", greys, (slopes.reshape(-1, 3) @ luminances).reshape(-1, 3))
    rules = [a < _LEAST_RISE, e < _LEAST_RISE, i < _LEAST_RISE]
    rules += [(lights < _LEAST_RISE) & (greys[:, 0] > 0), volumes < least]
    broken = np.array(rules)
    rows = np.flatnonzero(broken.any(axis=0))
    first, each, slopes = broken[:, rows].argmax(axis=0), np.arange(len(rows)), slopes[rows]
    shortfalls = [2 * _LEAST_RISE - rise[rows] for rise in (a, e, i, lights)]
    shortfalls.append(2 * least[rows] - volumes[rows])
    normals = np.zeros((5, len(rows), 3, 3))
    normals[range(3), :, range(3), range(3)] = 1
    normals[3] = greys[rows, :, None] * luminances
    normals[4] = np.cross(np.roll(slopes, -1, axis=1), np.roll(slopes, -2, axis=1))
    return rows, np.array(shortfalls)[first, each], normals[first, each]
