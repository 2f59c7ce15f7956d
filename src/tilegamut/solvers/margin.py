"""Shrink each device to the colours that it still shows after a stated change.

In a device's own drive coordinates, let a change move black by at most `lift`, leave each channel
at least `gain` of its light, and mix at most `stray[c, j]` of channel j into channel c. By the
Poincaré–Miranda theorem, some drive between 0 and D then shows the colour y whenever

    lift + stray·D ≤ y ≤ (gain − stray)·D − lift.

Take y at its upper limit, and let s ≥ 0 be the width of this range. D and y are then affine in s,
and D ≤ 1 holds on a box of s. So these safe colours form a parallelepiped, which any solver takes.
Every bound is a share of the light that it applies to: black rises by a share of black alone.
"""

import itertools
from dataclasses import replace
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.errors import OptionError
from tilegamut.model.arrays import Floats
from tilegamut.model.device import Device
from tilegamut.model.gamut import Gamut
from tilegamut.model.shape import Shape
from tilegamut.solvers.chunks import map_chunks
from tilegamut.solvers.wall import Wall

# A channel with less than this share of its range left is as good as gone.
LEAST_RANGE = 0.02

_BLOCK = 1024  # devices whose intermediate arrays stay in the cache
_IDENTITY = np.eye(3)[..., None]
_SIGNS = np.array(list(itertools.product((-1.0, 1.0), repeat=3)))


class Margin(NamedTuple):
    """`drift` is a share of each reading's brightness, and `noise` of each X, Y and Z."""

    drift: float = 0.0
    noise: float = 0.0

    def as_option(self) -> float | list[float]:
        """The plain data that `checked_margin` turns back into this margin."""
        return list(self) if self.noise else self.drift


def checked_margin(margin: Any) -> Margin:
    """Resolve the `margin` option: None, a drift, or a (drift, noise) pair."""
    if margin is None:
        return Margin()
    shares = list(margin) if isinstance(margin, list | tuple) or np.ndim(margin) else [margin]
    if len(shares) not in (1, 2) or not all(
        isinstance(share, Real) and 0 <= float(share) < 1 for share in shares
    ):
        raise OptionError(
            "margin is a share from 0 to below 1, such as 0.05 for 5 % of drift, or a "
            f"(drift, noise) pair such as (0.05, 0.002); got {margin!r}"
        )
    return Margin(*map(float, shares))


def with_margin(wall: Wall, margin: Margin, *, strict: bool = True) -> Wall:
    """Return the wall to solve for, so that the gamut still fits `wall` after the change.

    A device with no safe colours is an error. Without `strict` it stays as it is, to be dropped.
    """
    if not any(margin):
        return wall
    shrunk = np.empty(wall.array.shape)

    def fill(piece: slice) -> None:
        for start in range(piece.start, piece.stop, _BLOCK):
            block = slice(start, min(start + _BLOCK, piece.stop))
            shrunk[block] = _safe_corners(wall, block, margin, strict)

    list(map_chunks(fill, len(wall), wall.threads))
    if not wall.objects:
        return wall.with_devices(shrunk)
    devices = [
        replace(device, shape=_SafeShape(device.shape, margin))
        if device.shape
        else Device(device.name, Gamut(*corners))
        for device, corners in zip(wall.objects, shrunk, strict=True)
    ]
    return wall.with_devices(devices)


def _safe_corners(wall: Wall, piece: slice, margin: Margin, strict: bool) -> Floats:
    # Colours are columns, and the last axis runs over the devices.
    readings = np.ascontiguousarray(wall.array[piece].T, dtype=np.float64)
    black = readings[:, :1]
    edges = readings[:, 1:] - black
    to_drive = _inverse(edges)
    noise_to_drive = margin.noise * (1 + margin.drift) * np.abs(to_drive)

    lift = margin.drift * np.abs(_product(to_drive, black)) + _product(
        noise_to_drive, np.abs(black)
    )
    # An edge is a reading minus the black, so it has the black's error twice over.
    error = 2 * lift + _product(noise_to_drive, np.abs(edges))
    stray = error * (1 - _IDENTITY)
    spread = (1 - margin.drift) * _IDENTITY - error - stray
    widths = spread.sum(axis=1) - 2 * lift[:, 0]

    is_hopeless = widths.min(axis=0) < LEAST_RANGE
    for index in np.flatnonzero(is_hopeless) + piece.start if strict else ():
        if index not in wall.shapes:  # a shape is shrunk by its slabs
            raise OptionError(
                f"a margin of {margin.as_option()} leaves {wall.name(index)} no colours that are "
                "safe. Give a smaller one; noise costs several times what drift does",
                [wall.position(index)],
            )
    spread[..., is_hopeless] = _IDENTITY

    mixing = _product(stray, _inverse(spread))
    safe_black = black + _product(edges, lift + 2 * _product(mixing, lift))
    safe_edges = _product(edges, (_IDENTITY + mixing) * widths)
    safe = np.concatenate([safe_black, safe_black + safe_edges], axis=1)
    return np.where(is_hopeless, readings, safe).T


def _product(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.einsum("ijn,jkn->ikn", first, second))


def _inverse(matrices: Floats) -> Floats:
    # By cofactors: LAPACK takes many times as long over matrices this small.
    turned, back = matrices[[1, 2, 0]], matrices[[2, 0, 1]]
    cofactors = (
        turned[:, [1, 2, 0]] * back[:, [2, 0, 1]] - turned[:, [2, 0, 1]] * back[:, [1, 2, 0]]
    )
    return np.asarray(cofactors.transpose(1, 0, 2) / (matrices[0] * cofactors[0]).sum(axis=0))


class _SafeShape(Shape):
    """The part of a shape that stays in it when its red, green and blue, or X, Y and Z, scale."""

    def __init__(self, shape: Shape, margin: Margin) -> None:
        self._shape, self._margin = shape, margin
        edges, rows = shape.gamut.edges, shape.slabs()
        # Undoing a change must land in the shape. That is convex, so the extreme changes decide.
        undo = edges.T @ (np.linalg.inv(edges.T) / (1 + margin.drift * _SIGNS[:, :, None]))
        normals = rows[:, :3] @ undo
        if margin.noise:
            normals = normals * (1 + margin.noise / (1 - margin.noise) * _SIGNS[:, None, None])
        normals = normals.reshape(-1, 3)
        self._slabs = np.column_stack([normals, np.resize(rows[:, 3], len(normals))])

    @property
    def gamut(self) -> Gamut:
        return self._shape.gamut

    @property
    def channels(self) -> int:
        return self._shape.channels

    @property
    def white(self) -> Floats:
        return self._shape.white

    def slabs(self) -> Floats:
        return self._slabs

    def drive_to_XYZ(self, drive: ArrayLike) -> Floats:
        return self._shape.drive_to_XYZ(drive)

    def XYZ_to_drive(self, XYZ: ArrayLike) -> Floats:
        return self._shape.XYZ_to_drive(XYZ)

    def to_dict(self) -> dict[str, Any]:
        return {**self._shape.to_dict(), "margin": list(self._margin)}
