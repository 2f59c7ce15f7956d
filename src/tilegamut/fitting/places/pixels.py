"""A camera's map of any size, reduced to cells that dead and hot pixels do not sway."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.common.arrays import Floats
from tilegamut.errors import OptionError

_MOST_CELLS = 128


class Cells(NamedTuple):
    """The cells' `places`, (n, 2), their `values`, (n, 1 or 3), and how full of pixels each is."""

    places: Floats
    values: Floats
    weights: Floats


def map_cells(values: ArrayLike, what: str, *, is_lit: bool = True) -> Cells:
    """Reduce a map to the mean of the middle half of each cell's pixels, at their centroid."""
    pixels = _checked(values, what)
    height, width, depth = pixels.shape
    tall, wide = -(-height // _MOST_CELLS), -(-width // _MOST_CELLS)
    columns = -(-width // wide)
    across = (np.arange(columns * wide).reshape(columns, 1, wide) + 0.5) / width
    rows = []
    # A strip at a time, so that a large map is never copied whole.
    for top in range(0, height, tall):
        strip = np.ma.filled(pixels[top : top + tall].astype(np.float64), np.nan)
        strip = np.pad(strip, [(0, 0), (0, columns * wide - width), (0, 0)], constant_values=np.nan)
        blocks = strip.reshape(len(strip), columns, wide, depth).transpose(3, 1, 0, 2)
        read = np.isfinite(blocks).all(axis=0)
        if is_lit:  # in the dark, zero and less are honest readings
            read &= blocks[depth // 2] > 0
        down = (np.arange(top, top + len(strip))[:, None] + 0.5) / height
        counts = read.sum(axis=(1, 2))
        centroid = [(read * one).sum(axis=(1, 2)) / np.maximum(counts, 1) for one in (across, down)]
        ordered = np.sort(np.where(read, blocks, np.inf).reshape(depth, columns, -1))
        ranks, trim = np.arange(ordered.shape[2]), (counts[:, None] + 1) // 4
        middle = (ranks >= trim) & (ranks < counts[:, None] - trim)
        means = ordered.sum(axis=2, where=middle) / np.maximum(middle.sum(axis=1), 1)
        rows.append(np.column_stack([*centroid, counts / (tall * wide), *means]))
    table = np.vstack(rows)
    means = table[:, 3:]
    table = table[(means.sum(axis=1) if is_lit else means.min(axis=1)) > 0]
    if is_lit and len(table) < 2:
        raise OptionError(f"{what} has no light in it; check the exposure")
    return Cells(table[:, :2], table[:, 3:], table[:, 2])


def _checked(values: ArrayLike, what: str) -> Floats:
    shapes = "numbers of shape (rows, columns, 3) for XYZ, or (rows, columns) for luminance"
    try:
        pixels = np.asanyarray(values)
    except ValueError:
        raise OptionError(f"{what} must be {shapes}, with rows of one length") from None
    if (
        pixels.dtype.kind not in "fiu"
        or pixels.ndim < 2
        or pixels.shape[2:] not in ((), (1,), (3,))
    ):
        raise OptionError(f"{what} must be {shapes}, not {pixels.dtype} of shape {pixels.shape}")
    if min(pixels.shape[:2]) < 2:
        raise OptionError(f"{what} must have 2 × 2 pixels or more, not shape {pixels.shape}")
    return pixels if pixels.ndim == 3 else pixels[..., None]
