"""A picture on a screen of any shape, given by a mesh."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.common.arrays import Floats
from tilegamut.common.grids import cells, interpolated, nodes, resampled
from tilegamut.errors import OptionError
from tilegamut.model.layout.picture import Picture

# A finer mesh is resampled. A smooth one then moves by a small part of a pixel.
MOST_NODES = 129

_DECIMALS = 7  # all that a PFM file holds
_NEWTON_STEPS = 12
_SETTLED = 1e-10  # of the wall
_FAR_OUTSIDE = 0.25  # of a picture
_STARTS = 32  # nodes each way from which a search may start


class Warp(Picture):
    """`mesh` has the place on the wall of each node, (rows, columns, 2), or NaN if it is unused."""

    def __init__(self, mesh: Floats) -> None:
        self.mesh = mesh.round(_DECIMALS)
        self.mesh.flags.writeable = False
        self._is_used = np.asarray(np.isfinite(self.mesh).all(axis=2))
        corner, across, down = self.mesh[:-1, :-1], self.mesh[:-1, 1:], self.mesh[1:, :-1]
        areas = _cross(across - corner, down - corner) + 0 * self.mesh[1:, 1:].sum(axis=2)
        self._cell_is_used = np.isfinite(areas)
        areas = areas[self._cell_is_used]
        if not np.abs(areas.sum()) > 0.9 * np.abs(areas).sum():
            raise OptionError(
                "its warp is empty, flat or folded; it must give each node's place in the "
                "content, from 0 to 1, and NaN for a node that is not used"
            )
        self._whole = _continued(self.mesh)

    def to_wall(self, places: Floats) -> Floats:
        return interpolated(self._whole, places)

    def to_picture(self, places: Floats) -> Floats:
        tree, starts = self._starts
        found = starts[tree.query(np.nan_to_num(places))[1]]
        moving, sizes = np.arange(len(places)), np.subtract(self.mesh.shape[1::-1], 1)
        for _ in range(_NEWTON_STEPS):
            (first, right, below, last), across, down = cells(self._whole, found[moving])
            twist = last - below - right + first
            along_row, along_column = right - first + down * twist, below - first + across * twist
            miss = places[moving] - (first + across * (right - first) + down * along_column)
            with np.errstate(all="ignore"):
                step = np.column_stack([_cross(miss, along_column), _cross(along_row, miss)])
                found[moving] += step / (_cross(along_row, along_column)[:, None] * sizes)
            is_lost = ~(np.abs(found[moving] - 0.5).max(axis=1) < 0.5 + _FAR_OUTSIDE)
            found[moving[is_lost]] = np.nan
            moving = moving[~is_lost & (np.abs(miss).max(axis=1) > _SETTLED)]
            if not len(moving):
                break
        found[moving] = np.nan
        return np.asarray(found)

    def edges(self) -> list[Floats]:
        return [self._whole[:, 0], self._whole[:, -1], self._whole[0], self._whole[-1]]

    def outline(self) -> Floats:
        used, mesh = np.pad(self._cell_is_used, 1), self.mesh
        level, upright = used[1:, 1:-1] != used[:-1, 1:-1], used[1:-1, 1:] != used[1:-1, :-1]
        starts = np.concatenate([mesh[:, :-1][level], mesh[:-1][upright]])
        return np.stack([starts, np.concatenate([mesh[:, 1:][level], mesh[1:][upright]])], axis=1)

    def depth_in_use(self, places: Floats) -> Floats | None:
        return None if self._depths is None else interpolated(self._depths, places)[..., 0]

    def to_dict(self) -> dict[str, Any]:
        return {"warp": np.ma.masked_invalid(self.mesh).tolist()}

    @cached_property
    def _starts(self) -> tuple[Any, Floats]:
        from scipy.spatial import KDTree

        rows, columns = self._is_used.shape
        chosen = np.zeros_like(self._is_used)
        chosen[:: -(-rows // _STARTS), :: -(-columns // _STARTS)] = True
        chosen = chosen if self._is_used.all() else self._is_used
        return KDTree(self.mesh[chosen]), nodes(columns, rows)[chosen]

    @cached_property
    def _depths(self) -> Floats | None:
        if self._is_used.all():
            return None
        from scipy.ndimage import binary_erosion, distance_transform_edt

        inner = binary_erosion(self._is_used, np.ones((3, 3), bool), border_value=1)
        cell = [1 / (count - 1) for count in inner.shape]
        within, beyond = (distance_transform_edt(part, cell) for part in (inner, ~self._is_used))
        return np.asarray(np.subtract(within, beyond))[..., None]


def checked_mesh(given: ArrayLike) -> tuple[Floats, bool]:
    """The first two values of each node, and whether they had to be joined across a ring's end."""
    try:
        mesh = np.asarray(given, dtype=given.dtype if isinstance(given, np.ndarray) else float)
    except (TypeError, ValueError):
        mesh = np.empty(0)
    if mesh.ndim != 3 or min(mesh.shape) < 2 or mesh.dtype.kind not in "fiu":
        raise OptionError("its warp must be numbers of shape (rows, columns, 2), at least 2 × 2")
    # Evenly spaced nodes are enough to find a jump, and keep a full-size warp from being copied.
    some = (np.linspace(0, n - 1, min(n, MOST_NODES)).astype(np.intp) for n in mesh.shape[:2])
    across = mesh[..., 0][np.ix_(*some)]
    middle = _middle_across_the_end(np.where(np.isfinite(across), across, np.nan))

    def joined(values: Floats) -> Floats:
        values = np.where(np.isfinite(values[..., :2]), values[..., :2], np.nan)
        if middle is not None:
            values[..., 0] -= np.rint(values[..., 0] - middle)
        return values

    return resampled(mesh, MOST_NODES, prepare=joined), middle is not None


def _middle_across_the_end(across: Floats) -> float | None:
    """The middle of a picture that runs off one end of the content and on at the other."""
    # Only a jump of nearly the whole content is one: a coarse mesh has long steps of its own.
    steps = [np.abs(np.diff(across, axis=axis)) for axis in (0, 1) if across.shape[axis] > 2]
    if not any((step > 0.75).any() for step in steps):
        return None
    return float(np.angle(np.nansum(np.exp(2j * np.pi * across))) / (2 * np.pi) % 1)


def _continued(mesh: Floats) -> Floats:
    """Carry rows and columns on in straight lines through the unused nodes."""
    whole = np.where(np.isfinite(mesh).all(axis=2, keepdims=True), mesh, np.nan)
    while (missing := np.isnan(whole)).any():
        guesses = np.full((4, *whole.shape), np.nan)
        guesses[0, 2:], guesses[1, :-2] = (2 * whole[1:-1] - far for far in (whole[:-2], whole[2:]))
        guesses[2, :, 2:] = 2 * whole[:, 1:-1] - whole[:, :-2]
        guesses[3, :, :-2] = 2 * whole[:, 1:-1] - whole[:, 2:]
        counts = np.isfinite(guesses).sum(axis=0)
        fresh = missing & (counts > 0)
        whole[fresh] = np.nansum(guesses, axis=0)[fresh] / counts[fresh]
    return whole


def _cross(first: Floats, second: Floats) -> Floats:
    return np.asarray(first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0])
