"""What a device that is no plain box reaches at all of its places.

Place by place, its light in its own RGB is `scales` · y + `offsets`, where y is the colour in the
RGB of the box that it reaches everywhere.
"""

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.model.gamut import CORNER_RGB, Gamut
from tilegamut.model.shape import Shape
from tilegamut.model.shapes.moved import Moved, slabs_in_rgb
from tilegamut.model.shapes.slabs import slabs_in_XYZ
from tilegamut.model.shapes.white_boost import WhiteBoost
from tilegamut.model.stages import Boost

_AMOUNTS = np.linspace(0, 1, 33)
_LEAST_AMOUNT = 1e-3
_TINY = 1e-9


def box_ceilings(shape: Shape | None) -> Floats:
    """The top of the plain box, which a boost lowers if it takes light from some channel."""
    boost = _adding(shape)
    return boost.ceilings(np.zeros(3)) if boost else np.ones(3)


def shape_in_reach(shape: Shape, box: Gamut, scales: Floats, offsets: Floats) -> Shape | None:
    """None if nothing beyond the box is sure."""
    if boost := _adding(shape):
        return _boost_in_reach(boost, box, scales, offsets) if boost.extra.min() > 0 else None
    return Moved(shape, box, slabs_in_XYZ(_slabs_in_reach(shape, scales, offsets), box))


def _adding(shape: Shape | None) -> Boost | None:
    boost = shape.as_boost() if shape else None
    return boost if boost and boost.extra.max() > 0 else None


def _boost_in_reach(boost: Boost, box: Gamut, scales: Floats, offsets: Floats) -> Shape | None:
    """The same boost, setting in later and ending sooner.

    A tint costs boost: the strongest channel is driven least, and the least drive sets the boost.
    """
    amounts = np.union1d(boost.amounts, _AMOUNTS)[:, None, None]
    tops = scales * (1 + amounts * boost.extra) + offsets
    needed = ((tops - 1) / boost.extra).max(axis=2)  # by amount and place
    rises = boost.amounts + _TINY * boost.levels  # so that no amount has two levels
    own_levels = np.interp(np.maximum(needed, 2 * _TINY), rises, boost.levels)
    bottoms = (own_levels[..., None] + needed[..., None] * boost.extra - offsets) / scales
    levels = (bottoms - amounts * boost.extra).max(axis=2)
    levels = np.where(needed > -_TINY, levels, 0).max(axis=1)
    levels = np.maximum.accumulate(levels) + _TINY * np.arange(1, len(levels) + 1)
    most = float(np.interp(1, levels, amounts.ravel()))
    if most < _LEAST_AMOUNT:
        return None
    kept = (levels < 1) & (amounts.ravel() < most)
    return WhiteBoost(
        box,
        most * boost.extra @ box.edges,
        [0, *levels[kept], 1],
        [0, *amounts.ravel()[kept] / most, 1],
    )


def _slabs_in_reach(shape: Shape, scales: Floats, offsets: Floats) -> Floats:
    """Each slab at the places where some corner, or white, comes nearest to one of its faces."""
    own, rows = shape.gamut, slabs_in_rgb(shape)
    normals, constants = rows[:, :3], rows[:, 3]
    # A projector that gives little of a place's light is far from its limits there.
    is_loaded = scales.max(axis=1) > 0.5
    scales, offsets = scales[is_loaded], offsets[is_loaded]
    colours = np.vstack([CORNER_RGB[1:], own.XYZ_to_rgb(shape.white)])
    values = (scales * colours[:, None] + offsets) @ normals.T
    places = np.vstack([values.argmax(axis=1), values.argmin(axis=1)])
    slab, place = np.divmod(np.unique(np.arange(len(rows)) * len(scales) + places), len(scales))
    scaled, lifted = normals[slab] * scales[place], (normals[slab] * offsets[place]).sum(axis=1)
    # The offset is zero where the wall's black is brightest.
    return np.vstack([np.column_stack([scaled, constants[slab] + each]) for each in (0, lifted)])
