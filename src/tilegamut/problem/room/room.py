"""The devices in their places: whose light falls where, and how much of it.

To show the colour T at a place where the blacks of all projectors add up to K, each one gives its
share α of T − K. In amounts of its own red, green and blue, whose gains there are g, that takes

    drive = α / g · (T − K).
"""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tilegamut.common.arrays import Floats, Indices
from tilegamut.errors import OptionError
from tilegamut.model.field import gains_and_black
from tilegamut.model.layout.blend import Blend, Cover
from tilegamut.model.layout.layout import Layout
from tilegamut.problem.room.probes import BESIDE, probes
from tilegamut.problem.wall import Wall

_LEAST_SHARE = 1e-9
_LEAST_NEED = 1e-6
_AT_THE_EDGE = 8 * BESIDE


class Lit(NamedTuple):
    """The light at some places on the wall."""

    cover: Cover
    gains: Floats  # for each row of the cover, shape (k, 3)
    black: Floats  # the XYZ at each place with all projectors on, shape (m, 3)


class Demands(NamedTuple):
    """What the probes ask of one projector, a row for each that it lights."""

    probe: Indices
    at: Floats  # in its picture
    loads: Floats  # α / g, shape (k, 3)
    leaks: Floats  # K in amounts of its own red, green and blue


class Room:
    """A wall's model and its layout. Without a layout, the pictures abut."""

    def __init__(self, wall: Wall, layout: Layout | None) -> None:
        self.wall = wall = wall.model
        names = [device.name for device in wall.objects] if wall.objects else None
        self.layout = abutting(len(wall)) if layout is None else layout.matched(names, len(wall))
        self.fields = [one.field for one in wall.objects] if wall.objects else [None] * len(wall)
        self.gamuts = [(device.shape or device).gamut for device in wall.devices]
        self.edges = np.array([gamut.edges for gamut in self.gamuts])
        self.to_drive = np.linalg.inv(self.edges)
        self.blend = Blend(self.layout, self._strengths())
        self.reaches: dict[bool, Wall] = {}  # kept here by `reach_of`

    def _strengths(self) -> list[Floats]:
        """How much of the wall's average white each device can give, over its picture."""
        needs = np.abs(self.edges.sum(axis=1).mean(axis=0) @ self.to_drive)
        needs = np.maximum(needs, _LEAST_NEED * needs.max(axis=1, keepdims=True))
        gains = (np.ones((2, 2, 3)) if field is None else field.gains for field in self.fields)
        shares = (np.moveaxis(each / own, -1, 0) for each, own in zip(gains, needs, strict=True))
        return [np.minimum(np.minimum(red, green), blue)[..., None] for red, green, blue in shares]

    def own_light(self, index: int, at: Floats) -> tuple[Floats, Floats]:
        """A device's gains, and the XYZ of its own black, at places in its picture."""
        return gains_and_black(self.fields[index], self.gamuts[index], self.to_drive[index], at)

    def lit(self, places: Floats) -> Lit:
        """The light at places on the wall, shape (m, 2)."""
        cover = self.blend.cover(places)
        return self._lit(cover, cover.at, len(places))

    def _lit(self, cover: Cover, at: Floats, count: int) -> Lit:
        gains, blacks = np.empty((2, len(at), 3))
        for index, rows in cover.rows():
            gains[rows], blacks[rows] = self.own_light(index, at[rows])
        totals = [np.bincount(cover.place, each, count) for each in blacks.T]
        return Lit(cover, gains, np.column_stack(totals))

    @cached_property
    def probes(self) -> Floats:
        """The places on the wall at which its limits are sought, shape (m, 2)."""
        return probes(self.blend, self.fields)

    @cached_property
    def probed(self) -> Lit:
        """The light at the probes."""
        cover = self.blend.cover(self.probes)
        # A probe beside an edge stands for the edge itself.
        at = np.where(np.abs(cover.at - 0.5) > 0.5 - _AT_THE_EDGE, np.rint(cover.at), cover.at)
        return self._lit(cover, at, len(self.probes))

    @cached_property
    def counted(self) -> Indices:
        """The probes that are lit, within the trimmed rim, and clearly on one side of each edge."""
        cover, count = self.probed.cover, len(self.probes)
        is_unclear = np.bincount(cover.place[cover.depth < BESIDE / 4], minlength=count) > 0
        shares = cover.share * (cover.depth > self.layout.trim)
        return np.flatnonzero((np.bincount(cover.place, shares, count) > 0) & ~is_unclear)

    @cached_property
    def demands(self) -> list[Demands]:
        """Those of each device."""
        (cover, gains, black), is_counted = self.probed, np.zeros(len(self.probes), dtype=bool)
        is_counted[self.counted] = True
        rows = np.flatnonzero(is_counted[cover.place] & (cover.share > _LEAST_SHARE))
        probe, at = cover.place[rows], cover.at.take(rows, axis=0)
        loads, black = cover.share[rows, None] / gains.take(rows, axis=0), black.take(probe, axis=0)
        ends = np.searchsorted(rows, cover.starts).tolist()
        demands = []
        for index, own in enumerate(map(slice, ends, ends[1:])):
            if own.start == own.stop:
                raise OptionError(
                    f"the picture of {self.wall.name(index)} lights no part of the wall. Check "
                    "its place in the layout, whose wall runs from 0 to 1",
                    [index],
                )
            leaks = black[own] @ self.to_drive[index]
            demands.append(Demands(probe[own], at[own], loads[own], leaks))
        return demands

    def lighting(self, probe: int) -> list[int]:
        """The devices whose light falls on a probe."""
        cover = self.probed.cover
        rows = np.flatnonzero(cover.place == probe)
        return list((np.searchsorted(cover.starts, rows, side="right") - 1).tolist())


def abutting(count: int, shape: tuple[int, int] | None = None) -> Layout:
    """The first `count` tiles of a grid of these columns and rows, or else of the squarest."""
    columns = math.ceil(math.sqrt(count))
    grid = Layout.grid(*shape or (columns, -(-count // columns)))
    return Layout(grid.pictures[:count], grid.aspect)
