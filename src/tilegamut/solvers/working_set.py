"""Clarkson's method: solve for a few devices, and stream over the rest for those that object.

Leaving devices out only relaxes a problem. So an answer for the working set that fits every
device is the answer for the whole wall.
"""

import math
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.model.arrays import Floats, Indices
from tilegamut.model.solution import Work
from tilegamut.solvers.chunks import map_chunks
from tilegamut.solvers.wall import Wall

# Up to this many devices, the core solver is quicker on all of them at once.
DIRECT_UP_TO = 8192
# A sample of r devices leaves about 15 n / r that object, so r ≈ 4 √n balances the two.
SAMPLE_FACTOR = 4
# Drives that differ by less than this differ by rounding.
DRIVE_ROUNDING = 4e-15
# As a share of white.
DEEP_BLACK = 1e-5

_Answer = TypeVar("_Answer")
_GOLDEN_RATIO = (math.sqrt(5) - 1) / 2


def solve_on_working_set(
    wall: Wall,
    solve: Callable[[Wall], tuple[_Answer, ArrayLike]],
    work: Work,
    direct_up_to: int = DIRECT_UP_TO,
) -> _Answer:
    """Return the answer of `solve` for the whole wall, having run it only on small subsets.

    `solve` returns its answer and the colours, shape (m, 3), that must fit every device for that
    answer to stand. Anything it raises must hold for any wall that includes those devices.
    """
    if len(wall) <= direct_up_to:
        work.working_devices = len(wall)
        return solve(wall)[0]

    size = min(SAMPLE_FACTOR * math.isqrt(len(wall)), direct_up_to * 4, len(wall))
    working = _sample(len(wall), size)
    while True:
        part = wall.subset(working)
        answer, colours = solve(part)
        work.working_devices = len(part)
        work.passes += 1
        for some, rounding in colour_checks(np.reshape(colours, (-1, 3))):
            # A device no worse than one that the solver accepted has nothing to add.
            tolerated = max(part.excess(some).max(), 0.0) + rounding
            if len(objectors := _worst_devices(wall, some, tolerated, len(part))):
                break
        else:
            return answer
        working = np.union1d(working, objectors)


def colour_checks(colours: Floats) -> list[tuple[Floats, float]]:
    """Group colours, each group with the drive by which it may leave a device through rounding.

    A deep black is checked again on its own, or the rounding at white would hide its error.
    """
    sizes = np.abs(colours).max(axis=1)
    is_dark = sizes < DEEP_BLACK * sizes.max()
    if not is_dark.any():
        return [(colours, DRIVE_ROUNDING)]
    darkness = float(sizes[is_dark].max() / sizes.max())
    return [(colours, DRIVE_ROUNDING), (colours[is_dark], DRIVE_ROUNDING * darkness)]


def _sample(count: int, size: int) -> Indices:
    # One device from each of `size` equal runs, at offsets that no grid or sorting lines up with.
    runs = np.arange(size)
    return np.unique(((runs + runs * _GOLDEN_RATIO % 1) * (count / size)).astype(np.intp))


def _worst_devices(wall: Wall, colours: ArrayLike, tolerated: float, most: int) -> Indices:
    def worst_of(indices: Indices, excess: Floats) -> tuple[Indices, Floats]:
        if len(indices) <= most:
            return indices, excess
        kept = np.argpartition(excess, -most)[-most:]
        return indices[kept], excess[kept]

    def search(piece: slice) -> tuple[Indices, Floats]:
        excess = wall.excess_in(piece, colours)
        found = np.flatnonzero(excess > tolerated)
        return worst_of(found + piece.start, excess[found])

    indices, excess = np.empty(0, np.intp), np.empty(0)
    for more_indices, more_excess in map_chunks(search, len(wall), wall.threads):
        if len(more_indices):
            indices, excess = worst_of(
                np.append(indices, more_indices), np.append(excess, more_excess)
            )
    return indices
