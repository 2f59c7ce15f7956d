"""The brightest wall whose brightness changes too slowly to be seen.

After Majumder and Stevens, "Perceptual Photometric Seamlessness in Projection-Based Tiled
Displays" (2005). The greatest function under the headroom whose logarithm has a bounded slope is
a min-plus distance transform. Its creases are then rounded off, and it is lowered to fit again.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from tilegamut.common.arrays import Floats
from tilegamut.common.grids import pixel_centres
from tilegamut.model.brightness import Brightness
from tilegamut.problem.room.probes import LATTICE_STEPS
from tilegamut.problem.room.room import Room

# Cells to a picture's width: as many as keep the whole wall to about this many nodes.
_FEWEST_CELLS, _MOST_CELLS, _NODES = 24, 128, 60_000
_REACH = 3  # cells in one step of the transform, whose distances are then right to 1.3 %
_ROUNDED_OVER = 1.8  # cells, as a standard deviation
_DECIMALS = 7
_PLACES_EACH_WAY = 101  # for the mean


def smooth_brightness(room: Room, headroom: Floats, smooth: float) -> Brightness:
    """The brightness whose logarithm changes by at most `smooth` in a picture's width."""
    layout = room.layout
    density = np.clip(math.sqrt(_NODES * layout.picture_size.prod()), _FEWEST_CELLS, _MOST_CELLS)
    cells = np.ceil(density / layout.picture_size).astype(np.intp)
    cell_size = 1 / (cells * layout.picture_size)  # in pictures' widths

    limits = np.full((cells[1] + 1, cells[0] + (not layout.ring)), np.log(headroom.max()))
    column, row = (room.probes * cells).astype(np.intp).T
    for down, across in np.ndindex(2, 2):
        np.minimum.at(limits, (row + down, (column + across) % limits.shape[1]), np.log(headroom))

    down, across = np.mgrid[-_REACH : _REACH + 1, -_REACH : _REACH + 1]
    cone = smooth * np.hypot(across * cell_size[0], down * cell_size[1])
    levels = _under_cones(np.tile(limits, 3) if layout.ring else limits, cone)
    levels = _rounded(levels, math.ceil(density / LATTICE_STEPS))
    if layout.ring:
        levels, limits = levels[:, cells[0] : 2 * cells[0] + 1], limits[:, np.r_[: cells[0], 0]]
    levels *= smooth / max(_steepest(levels, cell_size), smooth)
    levels -= (levels - limits).max()  # rounding raised the tips of the cones

    factors = np.floor(np.exp(np.maximum(levels, 0)) * 10**_DECIMALS) / 10**_DECIMALS
    places = pixel_centres(*np.minimum(cells, _PLACES_EACH_WAY)).reshape(-1, 2)
    lit = np.unique(room.blend.cover(places).place)
    seen = Brightness(factors, 1, 1).at(places[lit] if len(lit) else room.probes)
    return Brightness(factors, seen.mean(), seen.max())


def _under_cones(limits: Floats, cone: Floats) -> Floats:
    """Lower each node to the least of the others' limits plus the rise from them.

    A shortest way never turns back up or down, so one sweep in each direction finds it.
    """
    padded = np.pad(limits, _REACH, constant_values=np.inf)
    ramp = cone[_REACH, _REACH + 1] * np.arange(limits.shape[1])
    for rows in (padded, padded[::-1]):
        shifted = sliding_window_view(rows, limits.shape[1], axis=1)
        for row in range(_REACH, len(rows) - _REACH):
            own = rows[row, _REACH:-_REACH]
            above = (shifted[row - _REACH : row] + cone[:_REACH, :, None]).min(axis=(0, 1))
            rightwards = np.minimum.accumulate(np.minimum(own, above) - ramp) + ramp
            own[:] = np.minimum.accumulate((rightwards + ramp)[::-1])[::-1] - ramp
    return np.asarray(padded[_REACH:-_REACH, _REACH:-_REACH])


def _rounded(levels: Floats, gap: int) -> Floats:
    """Cut off the peaks between probes that are `gap` cells apart, and round off the creases.

    Neither makes any slope steeper.
    """
    padded = np.pad(levels, gap, "edge")
    opened = ndimage.grey_opening(padded, (gap + 1, gap + 1))[gap:-gap, gap:-gap]
    return np.asarray(ndimage.gaussian_filter(opened, _ROUNDED_OVER, mode="nearest"))


def _steepest(levels: Floats, cell_size: Floats) -> float:
    """A bound on the slope of the logarithm, where the factors themselves are interpolated."""
    across, down = (np.expm1(np.abs(np.diff(levels, axis=axis))) for axis in (1, 0))
    across, down = np.maximum(across[:-1], across[1:]), np.maximum(down[:, :-1], down[:, 1:])
    return float(np.hypot(across / cell_size[0], down / cell_size[1]).max())
