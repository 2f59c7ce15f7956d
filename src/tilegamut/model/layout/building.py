"""From what a caller knows of the wall's geometry to pictures, with the wall scaled to 0–1."""

import math
import operator
import re
from collections.abc import Callable, Iterable, Mapping
from itertools import product
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np

from tilegamut.common.arrays import Floats, frozen_floats
from tilegamut.common.grids import nodes, resampled
from tilegamut.errors import OptionError
from tilegamut.model.layout.picture import Picture, Quad

USUAL_ASPECT = 16 / 9
MASK_NODES = 129

_Made = TypeVar("_Made")
_UNIT_CORNERS = np.array([[0.0, 0.0], [1, 0], [1, 1], [0, 1]])
_MIDDLE = 0.25 + nodes(2, 2) / 2
_MASK_DECIMALS = 5


def each_made(make: Callable[[Any], _Made], given: Any) -> tuple[list[_Made], list[str] | None]:
    """Make one thing for each entry of a sequence or a mapping, naming the entry that fails."""
    names = list(map(str, given)) if isinstance(given, Mapping) else None
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise OptionError(f"a layout takes a list or a dict with an entry a picture, not {given!r}")
    made = []
    for index, entry in enumerate(given.values() if isinstance(given, Mapping) else given):
        try:
            made.append(make(entry))
        except OptionError as error:
            raise OptionError(
                f"picture {repr(names[index]) if names else index}: {error}"
            ) from None
    if not made:
        raise OptionError("a layout needs at least one picture")
    return made, names


def columns_and_rows(grid: str | tuple[int, int]) -> tuple[int, int]:
    try:
        sizes = map(int, re.split("[xX×]", grid)) if isinstance(grid, str) else grid
        columns, rows = map(operator.index, sizes)
    except (TypeError, ValueError):
        columns = rows = 0
    if columns < 1 or rows < 1:
        raise OptionError(f"the grid must be columns x rows, such as 4x3, not {grid!r}")
    return columns, rows


def grid_pictures(columns: Any, rows: Any, overlap: Any, ring: bool) -> tuple[list[Quad], Floats]:
    """The pictures row by row, and the size of the wall in pictures."""
    if not all(isinstance(n, Integral) and not isinstance(n, bool) for n in (columns, rows)) or (
        min(columns, rows) < 1
    ):
        raise OptionError(
            f"a grid has whole numbers of columns and rows; got {columns!r}, {rows!r}"
        )
    shares = list(overlap) if np.ndim(overlap) else [overlap] * 2
    if len(shares) != 2 or not all(isinstance(one, Real) and 0 <= float(one) < 1 for one in shares):
        raise OptionError(
            "overlap is a share of a picture from 0 to below 1, such as 0.15 or 15%, or a pair of "
            f"them for across and down; got {overlap!r}"
        )
    steps = 1 - np.array(shares, dtype=np.float64)
    size = steps * [columns - 1, rows - 1] + [steps[0] if ring else 1, 1]
    if ring and size[0] <= 1:
        raise OptionError("in this ring a picture would overlap itself; give more columns")
    places = product(range(rows), range(columns))
    return [Quad((_UNIT_CORNERS + steps * place[::-1]) / size) for place in places], size


def quads_on_screen(quads: list[Quad], screen: Any, ring: bool) -> tuple[list[Quad], float | None]:
    """Scale the screen to 0–1. Also returns its aspect, unless the corners were shares already."""
    corners = np.array([quad.corners for quad in quads])
    if screen is not None:
        box = np.sort(frozen_floats(screen, (4,), "the screen").reshape(2, 2), axis=0)
    elif ring:
        raise OptionError("a ring needs its screen, [left, top, right, bottom], to know its length")
    else:
        box = np.array([corners.min(axis=(0, 1)), corners.max(axis=(0, 1))])
    size = box[1] - box[0]
    if not np.all((size > 0) & (size < math.inf)):
        raise OptionError("the screen is [left, top, right, bottom], with a width and a height")
    corners = (corners - box[0]) / size
    across, down = corners[:, 1] - corners[:, 0], corners[:, 3] - corners[:, 0]
    is_mirrored = (across[:, 0] * down[:, 1] - across[:, 1] * down[:, 0]).sum() < 0
    runs_rightwards = across[:, 0].sum() > np.abs(across[:, 1]).sum()
    if is_mirrored and runs_rightwards:  # heights above the floor
        corners[..., 1] = 1 - corners[..., 1]
    are_shares = np.abs(box - [[0], [1]]).max() < 0.1
    return [Quad(each) for each in corners], None if are_shares else float(size[0] / size[1])


def likely_aspect(pictures: Iterable[Picture], own_aspects: Iterable[float]) -> float:
    """The wall's width over its height at which the pictures are least distorted."""
    totals = np.zeros(2)
    for picture, own in zip(pictures, own_aspects, strict=True):
        mesh = picture.to_wall(_MIDDLE)
        across, down = (mesh[:, 1] - mesh[:, 0]).sum(axis=0) / own, (mesh[1] - mesh[0]).sum(axis=0)
        squares = across**2 + down**2  # undistorted, these are the same for x and y
        totals += squares / math.sqrt(squares.prod())
    return math.sqrt(totals[1] / totals[0])


def checked_aspect(aspect: Any) -> float:
    if isinstance(aspect, bool) or not (isinstance(aspect, Real) and 1e-4 < float(aspect) < 1e6):
        raise OptionError(f"an aspect is a width over a height, such as 1.78; got {aspect!r}")
    return float(aspect)


def checked_trim(share: Any) -> float:
    if isinstance(share, bool) or not (isinstance(share, Real) and 0 <= float(share) <= 0.25):
        raise OptionError(
            f"the rim to trim is a share of a picture up to 0.25, such as 0.02 or 2%; got {share!r}"
        )
    return float(share)


def mask_nodes(image: Any) -> Floats:
    """A blend mask, from the pixels of an image in linear light to nodes, (rows, columns, 1)."""
    pixels = np.asarray(image)
    if pixels.ndim not in (2, 3) or min(pixels.shape[:2]) < 2 or pixels.dtype.kind not in "fiub":
        raise OptionError("its mask must be numbers of shape (rows, columns), at least 2 × 2")
    if not (pixels.min() >= 0 and 0 < pixels.max() < math.inf):
        raise OptionError("its mask must be finite, nowhere negative and somewhere lit")
    full = np.iinfo(pixels.dtype).max if pixels.dtype.char in "BH" else 1
    mask = resampled(np.atleast_3d(pixels)[..., :3], MASK_NODES, are_pixels=True) / full
    return np.asarray(np.maximum(mask.mean(axis=2, keepdims=True), 0).round(_MASK_DECIMALS))
