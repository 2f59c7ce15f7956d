"""Values on a regular grid of nodes that spans a picture, corner to corner."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tilegamut.common.arrays import Floats, Indices

_EVEN_STEPS = 1.324717957244746 ** -np.arange(1.0, 3.0)


def nodes(columns: int, rows: int) -> Floats:
    """The (across, down) of each node, shape (rows, columns, 2)."""
    return np.stack(np.meshgrid(np.linspace(0, 1, columns), np.linspace(0, 1, rows)), axis=-1)


def pixel_centres(width: int, height: int) -> Floats:
    """The (across, down) of each pixel, shape (height, width, 2)."""
    axes = ((np.arange(count) + 0.5) / count for count in (width, height))
    return np.stack(np.meshgrid(*axes), axis=-1)


def even_places(count: int) -> Floats:
    """Places that fill 0–1 evenly and line up with no grid, shape (count, 2)."""
    return np.asarray(np.arange(1.0, count + 1)[:, None] * _EVEN_STEPS % 1)


def interpolated(grid: Floats, places: ArrayLike) -> Floats:
    """Bilinear values of `grid`, (rows, columns, k), at places (..., 2). It goes on past 0–1."""
    corners, across, down = _cells_of(grid, places)
    # A plane at a time, because NumPy is slow along so short a last axis.
    planes = np.ascontiguousarray(grid.reshape(-1, grid.shape[2]).T)
    top_left, top_right, bottom_left, bottom_right = (planes.take(at, axis=1) for at in corners)
    top = top_left + across * (top_right - top_left)
    values = top + down * (bottom_left + across * (bottom_right - bottom_left) - top)
    return np.stack(list(values), axis=-1)


def cells(grid: Floats, places: ArrayLike) -> tuple[list[Floats], Floats, Floats]:
    """The values at the four corners of each place's cell, and how far across and down it is."""
    corners, across, down = _cells_of(grid, places)
    flat = grid.reshape(-1, grid.shape[2])
    return [flat.take(at, axis=0) for at in corners], across[..., None], down[..., None]


def _cells_of(grid: Floats, places: ArrayLike) -> tuple[list[Indices], Floats, Floats]:
    rows, columns, _ = grid.shape
    places = np.asarray(places, dtype=np.float64)
    x, y = places[..., 0] * (columns - 1), places[..., 1] * (rows - 1)
    # fmin and fmax turn NaN into a valid index, and the value then comes out as NaN.
    column = np.fmax(np.fmin(x, columns - 2), 0).astype(np.intp)
    row = np.fmax(np.fmin(y, rows - 2), 0).astype(np.intp)
    first = row * columns + column
    return [first + step for step in (0, 1, columns, columns + 1)], x - column, y - row


def resampled(
    grid: NDArray[Any],
    most: int,
    *,
    are_pixels: bool = False,
    prepare: Callable[[Floats], Floats] = np.asarray,
) -> Floats:
    """A grid of at most `most` nodes each way. Pixels have no node on the picture's very edge.

    Only the values that are needed are read, and passed through `prepare`.
    """
    needed: list[Indices] = []
    between: list[Floats | None] = []
    for count in grid.shape[:2]:
        if count <= most and not are_pixels:
            needed.append(np.arange(count))
            between.append(None)
            continue
        shares = np.linspace(0, 1, min(count + 1, most))
        at = shares * count - 0.5 if are_pixels else shares * (count - 1)
        before = np.clip(at.astype(np.intp), 0, count - 2)
        needed.append(np.concatenate([before, before + 1]))
        between.append(at - before)
    values = prepare(grid[np.ix_(*needed)].astype(np.float64))
    for axis, part in enumerate(between):
        if part is not None:
            first, second = np.split(values, 2, axis)
            values = first + part.reshape(-1, *[1] * (values.ndim - axis - 1)) * (second - first)
    return values
