"""Where to put the meter on a wall with all projectors on."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tilegamut.analysis.verification.subjects import knows_places
from tilegamut.common.arrays import Floats, Indices
from tilegamut.common.grids import pixel_centres
from tilegamut.errors import OptionError
from tilegamut.model.finding import some_names
from tilegamut.model.places import CENTRE, NAMED_PLACES
from tilegamut.problem.room.room import Room
from tilegamut.result import Result

_CELLS_A_PICTURE = 128  # across; the wall is searched on a raster of square cells
_MOST_CELLS = 1_000_000
# In cells. A meter's spot must lie on one side of every edge, where black may jump.
_LEAST_CLEARANCE = 1.4
_CORNER_CLEARANCE = 3
_SAME_PLACE = 12
_CORNERS = {name: at for name, at in NAMED_PLACES.items() if " " in name}


class WallPlace(NamedTuple):
    """A place on the wall, from its top left in 0–1. `kind` is "centre", "overlap" or "corner"."""

    across: float
    down: float
    kind: str
    description: str


def places_to_read(result: Result) -> list[WallPlace]:
    """The places that show most about a wall: picture centres, overlaps and outer corners.

    Each keeps clear of the pictures' edges. They come in reading order.
    """
    if not knows_places(result):
        raise OptionError(
            "the result has no layout, so it is not known where its pictures lie. Solve it with "
            "--grid (layout=), or read each device alone, with the list from `tilegamut patches`"
        )
    raster = _Raster(result.room)
    chosen: dict[int, WallPlace] = {}
    for cell, kind, words in (*_centres(raster), *_overlaps(raster), *_corners(raster)):
        alike = np.array([at for at in chosen if raster.regions[at] == raster.regions[cell]], int)
        if not (raster.distances(alike, raster.places[cell]) < _SAME_PLACE).any():
            across, down = raster.places[cell].round(4).tolist()
            chosen[cell] = WallPlace(across, down, kind, words)
    band = raster.room.layout.picture_size[1] / 8
    return sorted(chosen.values(), key=lambda place: (round(place.down / band), place.across))


class _Raster:
    """The wall in cells. A region is the cells that are lit by the same pictures."""

    def __init__(self, room: Room) -> None:
        from scipy.ndimage import distance_transform_edt

        size = _CELLS_A_PICTURE / room.layout.picture_size
        self.size = np.ceil(size * min(1, math.sqrt(_MOST_CELLS / size.prod())))
        width, height = self.size.astype(int).tolist()
        self.room, self.places = room, pixel_centres(width, height).reshape(-1, 2)
        cover = room.blend.cover(self.places)
        self.regions = np.zeros(len(self.places), dtype=np.intp)
        self.lit_by: list[tuple[int, ...]] = [()]
        for index, rows in cover.rows():
            before, which = np.unique(self.regions[cover.place[rows]], return_inverse=True)
            self.regions[cover.place[rows]] = len(self.lit_by) + which
            self.lit_by += [(*self.lit_by[region], index) for region in before.tolist()]
        self.regions[np.bincount(cover.place, cover.share, len(self.places)) == 0] = 0
        regions = self.regions.reshape(height, width)
        around = np.pad(regions, 1)
        beside = around[:-2, 1:-1], around[2:, 1:-1], around[1:-1, :-2], around[1:-1, 2:]
        is_inner = np.all([regions == each for each in beside], axis=0)
        self.clearances = (distance_transform_edt(is_inner).ravel() + 0.5) * (self.regions > 0)

    def distances(self, cells: Indices, place: Floats) -> Floats:
        return np.asarray(np.hypot(*((self.places[cells] - place) * self.size).T))

    def cell_of(self, index: int, at: tuple[float, float]) -> int | None:
        """The cell at a place in a picture, or None if that is off the wall or near an edge."""
        place = self.room.layout.to_wall(index, at)
        place[0] = place[0] % 1 if self.room.layout.ring else place[0]
        if not np.all((place >= 0) & (place < 1)):
            return None
        cell = int(np.floor(place * self.size) @ [1, self.size[0]])
        return cell if self.clearances[cell] >= _LEAST_CLEARANCE else None

    def middle(self, cells: Indices) -> int:
        """Of the cells that are about the furthest from any edge, the most central."""
        best = cells[self.clearances[cells] >= 0.7 * self.clearances[cells].max()]
        return int(best[self.distances(best, self.places[best].mean(axis=0)).argmin()])


_Found = Iterator[tuple[int, str, str]]


def _centres(raster: _Raster) -> _Found:
    for index in range(len(raster.room.wall)):
        name = raster.room.wall.name(index)
        if (cell := raster.cell_of(index, CENTRE)) is not None:
            yield cell, "centre", f"centre of {name}"
            continue
        own = [region for region, some in enumerate(raster.lit_by) if index in some]
        if len(cells := np.flatnonzero(np.isin(raster.regions, own))):
            yield raster.middle(cells), "centre", f"within {name}"


def _overlaps(raster: _Raster) -> _Found:
    clear = np.flatnonzero(raster.clearances >= _LEAST_CLEARANCE)
    clear = clear[raster.regions[clear].argsort(kind="stable")]
    regions, starts = np.unique(raster.regions[clear], return_index=True)
    each = zip(regions.tolist(), np.split(clear, starts[1:]), strict=False)
    overlaps = {region: cells for region, cells in each if len(raster.lit_by[region]) > 1}
    widths = {region: raster.clearances[cells].max() for region, cells in overlaps.items()}
    # Where keystoned corners meet, they leave slivers that a meter would miss.
    least = min(np.median([*widths.values()] or [0]) / 2, _CORNER_CLEARANCE)
    for region, cells in overlaps.items():
        if widths[region] >= least:
            names = some_names(list(map(raster.room.wall.name, raster.lit_by[region])))
            yield raster.middle(cells), "overlap", f"overlap of {names}"


def _corners(raster: _Raster) -> _Found:
    """Those of each picture that no other covers, and of a wall that crops its pictures."""
    for index in range(len(raster.room.wall)):
        for name, at in _CORNERS.items():
            cell = raster.cell_of(index, at)
            if cell is not None and len(raster.lit_by[raster.regions[cell]]) == 1:
                yield cell, "corner", f"{name} of {raster.room.wall.name(index)}"
    clear = np.flatnonzero(raster.clearances >= _CORNER_CLEARANCE)
    for name, at in _CORNERS.items() if len(clear) else ():
        yield (
            int(clear[raster.distances(clear, np.rint(at)).argmin()]),
            "corner",
            f"{name} of the wall",
        )
