"""Which pictures light a place on the wall, and what share of its light each is to give.

A picture's weight is a power of the product of its distances from its own edges. That is smooth,
and falls to zero at each edge with no slope, whatever the shape of the overlap.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tilegamut.common.arrays import Floats, Indices
from tilegamut.common.grids import interpolated
from tilegamut.model.layout.layout import Layout

# The power is also written out in the kernel. At 1.5 a plain overlap is as steep as a smoothstep.
POWER = 1.5

_ON_THE_EDGE = 1e-6  # of the wall
_NO_ROWS = (np.empty(0, dtype=np.intp), np.empty((0, 2)), np.empty(0), np.empty(0))


class Cover(NamedTuple):
    """A row for each picture at each place that it lights, one picture after another."""

    place: Indices  # which of the places asked about
    starts: Indices  # each picture's first row, and then the number of rows
    at: Floats  # where that is in the picture
    depth: Floats  # how far that is from its nearest edge, in pictures
    share: Floats  # of the place's light above black

    def rows(self) -> Iterator[tuple[int, slice]]:
        """Each picture that lights any of the places, with its rows."""
        ends = self.starts.tolist()
        for index in np.flatnonzero(np.diff(self.starts)).tolist():
            yield index, slice(ends[index], ends[index + 1])


class Blend:
    """`strengths` is each projector's light at nodes over its picture, (rows, columns, 1).

    One that is brighter at a place takes more of it. Without them, all count alike.
    """

    def __init__(self, layout: Layout, strengths: Sequence[Floats] | None = None) -> None:
        self.layout, self._weights = layout, layout.masks or strengths
        # An edge with no wall beyond it needs no fade, so stacked pictures share evenly.
        self._fades = [[self._is_on_wall(edge) for edge in one.edges()] for one in layout.pictures]

    def _is_on_wall(self, edge: Floats) -> bool:
        firsts, seconds = edge[:-1] - 0.5, edge[1:] - 0.5
        beyond = (np.minimum(firsts, seconds) > 0.5 - _ON_THE_EDGE) | (
            np.maximum(firsts, seconds) < _ON_THE_EDGE - 0.5
        )
        return not (beyond[:, 1] if self.layout.ring else beyond.any(axis=1)).all()

    def factors(self, index: int, at: Floats) -> tuple[Floats, Floats, Floats]:
        """Return a, b and c. The picture is where a and b are positive, and both pass smoothly
        through zero. Its weight there is c·(a·b)^POWER, or c alone if the layout has masks."""
        left, right, top, bottom = self._fades[index]
        first, second = _fade(at[..., 0], left, right), _fade(at[..., 1], top, bottom)
        if (depth := self.layout.pictures[index].depth_in_use(at)) is not None:
            least = np.minimum(first, depth)
            first = least / (1 + np.maximum(least, 0) / np.maximum(np.maximum(first, depth), 1e-9))
        if self._weights is None:
            return first, second, np.ones(at.shape[:-1])
        return first, second, interpolated(self._weights[index], at)[..., 0]

    def neighbours(self, index: int) -> list[int]:
        """The other pictures that may overlap this one."""
        low, high = self.layout.bounds[:, 0], self.layout.bounds[:, 1]
        apart = (low + high - low[index] - high[index]) / 2
        if self.layout.ring:
            apart[:, 0] -= np.rint(apart[:, 0])
        reach = (high - low + high[index] - low[index]) / 2 - 1e-9
        near = np.flatnonzero((np.abs(apart) < reach).all(axis=1))
        return [at for at in near.tolist() if at != index]

    def window(self, index: int, grid: Floats) -> tuple[slice, slice]:
        """The part of a grid of places, (rows, columns, 2), that a picture may reach."""
        low, high = self.layout.bounds[index]
        apart = grid - (low + high) / 2
        if self.layout.ring:
            apart[..., 0] -= np.rint(apart[..., 0])
        across, down = np.moveaxis(np.abs(apart) <= (high - low) / 2, -1, 0)
        rows, columns = (np.flatnonzero((across & down).any(axis=axis)) for axis in (1, 0))
        if not len(rows):
            return slice(0, 0), slice(0, 0)
        return slice(max(rows[0] - 2, 0), rows[-1] + 3), slice(
            max(columns[0] - 2, 0), columns[-1] + 3
        )

    def cover(self, places: Floats) -> Cover:
        """The pictures at places of shape (m, 2)."""
        found = [_NO_ROWS] * len(self.layout)
        for index, near in self._nearby(places):
            found[index] = self._lit_by(index, near, places)
        starts = np.cumsum([0, *(len(each[0]) for each in found)])
        place, at, depth, weight = (np.concatenate(parts) for parts in zip(*found, strict=True))
        totals = np.bincount(place, weight, len(places))
        return Cover(place, starts, at, depth, weight / np.where(totals > 0, totals, 1)[place])

    def _nearby(self, places: Floats) -> Iterator[tuple[int, Indices]]:
        """The places within each picture's bounds, without a pass over all of them for each."""
        across = places[:, 0] % 1 if self.layout.ring else places[:, 0]
        order = np.argsort(across)
        across, down = across[order], places[order, 1]
        low, high = self.layout.bounds[:, 0], self.layout.bounds[:, 1]
        apart = (low > places.max(axis=0, initial=-np.inf)) | (
            high < places.min(axis=0, initial=np.inf)
        )
        apart[:, 0] &= not self.layout.ring
        for index in np.flatnonzero(~apart.any(axis=1)).tolist():
            (left, top), (right, bottom) = self.layout.bounds[index].tolist()
            turns = range(int(left // 1), int(right // 1) + 1) if self.layout.ring else [0]
            runs = []
            for turn in turns:
                first, last = np.searchsorted(across, [left - turn, right - turn])
                runs.append(
                    order[first:last][(down[first:last] > top) & (down[first:last] < bottom)]
                )
            yield index, runs[0] if len(runs) == 1 else np.unique(np.concatenate(runs))

    def _lit_by(
        self, index: int, near: Indices, places: Floats
    ) -> tuple[Indices, Floats, Floats, Floats]:
        at = self.layout.to_picture(index, places.take(near, axis=0))
        depth = 0.5 - np.maximum(np.abs(at[:, 0] - 0.5), np.abs(at[:, 1] - 0.5))
        if (in_use := self.layout.pictures[index].depth_in_use(at)) is not None:
            depth = np.minimum(depth, in_use)
        inside = np.flatnonzero(depth > 0)
        at = at.take(inside, axis=0)
        first, second, weight = self.factors(index, at)
        if not self.layout.masks:
            weight = weight * (first * second) ** POWER
        return near[inside], at, depth[inside], weight


def _fade(along: Floats, from_start: bool, from_end: bool) -> Floats:
    """The distance from an edge. It does not bend there, so few nodes place the edge exactly."""
    if from_start and from_end:
        arch = along * (1 - along)
        return np.asarray(arch * (1 + np.maximum(arch, -0.5)))
    return along if from_start else 1 - along if from_end else np.ones_like(along)


def off_the_edges(places: Floats) -> Floats:
    """Move places by a hair, so that one on a seam or on the wall's edge is in just one picture."""
    return np.asarray(places + (0.3819 - places) * 1e-7)
