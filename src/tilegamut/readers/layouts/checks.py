"""Signs that a layout which could be read was not meant as it was read."""

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.common.grids import interpolated, nodes, pixel_centres
from tilegamut.common.warn import warn_caller
from tilegamut.model.finding import some_names
from tilegamut.model.layout.blend import Blend
from tilegamut.model.layout.layout import Layout
from tilegamut.model.layout.warp import Warp
from tilegamut.readers.layouts.choices import Choices
from tilegamut.readers.record import Source

# Shares of a picture that lie on the wall.
_HARDLY_ANY, _TOO_LITTLE = 0.02, 0.7
# Pictures that light less of the wall than this, or differ by its square, are in another unit.
_SPECK = 0.05
# A wall this wide may be a ring, if this share of a picture passes one of its ends.
_RING_ASPECT, _RING_SPILL = 3.0, 0.05
# Masks are amiss if their sum is off by this much in this share of the overlaps.
_SUM_TOLERANCE, _SHARE_AMISS = 0.2, 0.25
_MOST_PLACES = 40_000


def check_pictures(layout: Layout, source: Source, choices: Choices) -> None:
    names = np.array(layout.names or [f"picture {at + 1}" for at in range(len(layout))])
    grid = pixel_centres(32, 32)
    beyond = np.array([_share_beyond(layout, at, grid) for at in range(len(layout))])
    on_wall = 1 - beyond[:, 2]
    units = "Places in a warp run from 0 to 1, and corners are in the unit of their screen"
    if lost := names[on_wall < _HARDLY_ANY].tolist():
        raise source.error(f"puts {some_names(lost)} outside the wall. {units}")
    if choices.ring is None and layout.aspect > _RING_ASPECT and beyond[:, 0].max() > _RING_SPILL:
        if beyond[:, 1].max() < _RING_SPILL:
            warn_caller(
                f"{source.label}: {names[beyond[:, 0].argmax()]} goes past the wall's end, where "
                "its light does not count. If the wall goes all round, add --ring (ring=True)."
            )
    elif spilt := names[on_wall < _TOO_LITTLE].tolist():
        warn_caller(
            f"{source.label}: much of {some_names(spilt)} is outside the wall, and does not "
            f"count. {units}."
        )
    areas = np.ptp(layout.bounds, axis=1).prod(axis=1)
    if areas.sum() < _SPECK:
        warn_caller(f"{source.label}: the pictures light next to none of the wall. {units}.")
    elif (largest := areas.max()) > areas.min() / _SPECK**2:
        warn_caller(
            f"{source.label}: {names[areas.argmax()]} is {largest / areas.min():,.0f} times as "
            f"large as {names[areas.argmin()]}. Check that all pictures are in one unit."
        )
    mirrored = names[[_is_mirrored(layout, at) for at in range(len(layout))]].tolist()
    if mirrored and choices.flip != "none":
        remedy = (
            "Try --flip content if the warps count upwards in the content, or --flip rows if they "
            "store the top row first (flip=)"
            if any(isinstance(picture, Warp) for picture in layout.pictures)
            else "Give the corners as top left, top right, bottom right, bottom left"
        )
        warn_caller(
            f"{source.label}: {some_names(mirrored)} would show the content mirrored. {remedy}."
        )


def check_masks(layout: Layout, source: Source) -> None:
    """Masks are scaled to add up to 1, which would hide a wrong gamma or a flip."""
    assert layout.masks is not None
    count = min(_MOST_PLACES, 2000 * len(layout))
    places = np.random.default_rng(0).random((count, 2))
    cover = Blend(layout).cover(places)
    values = np.zeros(len(cover.place))
    for index, rows in cover.rows():
        values[rows] = interpolated(layout.masks[index], cover.at[rows])[:, 0]
    sums, pictures = np.bincount(cover.place, values, count), np.bincount(cover.place, None, count)
    shared, alone = sums[(pictures > 1) & (sums > 0)], sums[(pictures == 1) & (sums > 0)]
    # Masks may also dim the whole wall, to match brightness.
    level = min(float(np.median(alone)), 1) if len(alone) else 1
    is_amiss = (shared > 1 + _SUM_TOLERANCE) | (shared < (1 - _SUM_TOLERANCE) * level)
    if len(shared) and is_amiss.mean() > _SHARE_AMISS:
        low, high = np.percentile(shared, [5, 95])
        warn_caller(
            f"{source.label}: in linear light the masks add up to between {low:.2f} and {high:.2f} "
            "in the overlaps, and are scaled to add up to 1. Check --mask-gamma (mask_gamma=), "
            "that each mask is its own device's, and that masks and layout are the same way up."
        )


def _share_beyond(layout: Layout, index: int, grid: Floats) -> list[float]:
    """How much of a picture is past the wall's ends, past its top or bottom, and past either."""
    depth = layout.pictures[index].depth_in_use(grid)
    used = grid if depth is None or not (depth > 0).any() else grid[depth > 0]
    is_beyond = ~(np.abs(layout.to_wall(index, used).reshape(-1, 2) - 0.5) <= 0.5)
    is_beyond[:, 0] &= not layout.ring
    return [*is_beyond.mean(axis=0), is_beyond.any(axis=1).mean()]


def _is_mirrored(layout: Layout, index: int) -> bool:
    mesh = layout.to_wall(index, nodes(9, 9))
    across, down = np.diff(mesh, axis=1)[:-1], np.diff(mesh, axis=0)[:, :-1]
    return bool(np.median(across[..., 0] * down[..., 1] - across[..., 1] * down[..., 0]) < 0)
