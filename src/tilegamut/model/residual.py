"""What a device shows beyond its primaries, curves and boost."""

from __future__ import annotations

import base64
import zlib
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tilegamut._kernels.lattice import looked_up
from tilegamut.common.arrays import Floats, frozen_floats
from tilegamut.errors import OptionError

_MOST_NODES = 65
_STORED = np.dtype("<f2")
# An inverse that misses by about this share of the signal, on average, has its cells halved.
_COARSE, _MOST_TO_HALVE = 1 / 255, 17
_NEWTON_STEPS = 24
_SOLVED = 1e-4  # of a cell's width
_SLOPE_STEP = 0.25  # of a cell's width: wide enough to see past a crease


class Residual:
    """A smooth change to a device's light, in amounts of its own red, green and blue.

    Call it with the light that the rest of the model gives, to get the light that is shown.
    `values`, shape (n, n, n, 3) and indexed by red, green and blue, is what it adds at
    `Residual.nodes(n, top)`. Between the nodes that is interpolated tetrahedrally, in linear light.
    Beyond them it stays as at the nearest face. `top` is the light of the model's white.

    The values are rounded to the half precision in which they are stored.

    >>> brighter = Residual(0.125 * Residual.nodes(2))
    >>> brighter([0.5, 0, 1]).tolist()
    [0.5625, 0.0, 1.125]
    """

    def __init__(self, values: ArrayLike, top: ArrayLike = (1.0, 1.0, 1.0)) -> None:
        given = frozen_floats(values, (None, None, None, 3), "a residual's values")
        self._top = frozen_floats(top, (3,), "a residual's top")
        if len(set(given.shape[:3])) > 1 or not 2 <= len(given) <= _MOST_NODES:
            raise OptionError(f"a residual needs 2 to {_MOST_NODES} nodes, as many on each axis")
        if not (np.abs(given).max() < np.finfo(_STORED).max and 0 < self._top.min() < np.inf):
            raise OptionError("a residual's values must be finite, and its top above zero")
        if given[0, 0, 0].any():
            raise OptionError("a residual must be zero at black, which stays as it was measured")
        self._values = np.ascontiguousarray(given.astype(_STORED), dtype=np.float64) + 0.0
        self._values.flags.writeable = False

    @staticmethod
    def nodes(size: int, top: ArrayLike = (1.0, 1.0, 1.0)) -> Floats:
        """The light at each node, (size, size, size, 3): `top` times the squares of even steps."""
        steps = np.moveaxis(np.indices((size,) * 3), 0, -1) / (size - 1)
        return np.asarray(np.square(steps) * np.asarray(top, dtype=np.float64))

    @property
    def values(self) -> Floats:
        """What is added at each node, shape (n, n, n, 3)."""
        return self._values

    @property
    def top(self) -> Floats:
        """The light at the last node."""
        return self._top

    def __call__(self, light: ArrayLike) -> Floats:
        light = np.asarray(light, dtype=np.float64)
        shares = np.ascontiguousarray(light.reshape(-1, 3) / self._top)
        return np.asarray(light + looked_up(self._values, shares).reshape(light.shape))

    @cached_property
    def inverse(self) -> Residual:
        """The residual that undoes this one: exactly at its nodes, and so nearly between them.

        Being a table too, it is continuous even where this one folds, and every export carries it.
        """
        size = len(self._values)
        shown = self(self.nodes(size, self._top))
        top = self._top * max(1.0, float((shown / self._top).max()))
        inverse = self._inverted(size, top)
        roots = (np.sqrt(np.abs(each) / top) for each in (shown, self(inverse(shown))))
        is_coarse = np.abs(np.subtract(*roots)).max(axis=-1).mean() > _COARSE
        return (
            self._inverted(2 * size - 1, top) if is_coarse and size <= _MOST_TO_HALVE else inverse
        )

    def _inverted(self, size: int, top: Floats) -> Residual:
        wanted = self.nodes(size, top)
        return Residual(self._solved(wanted.reshape(-1, 3)).reshape(wanted.shape) - wanted, top)

    def _solved(self, wanted: Floats) -> Floats:
        """Levenberg's method at all nodes at once, in units of each node's cell."""
        cells = len(self._values) - 1
        widths = self._top * (2 * cells * np.sqrt(wanted / self._top) + 1) / cells**2
        light = 2 * wanted - self(wanted)
        misses, damping = (self(light) - wanted) / widths, np.full(len(wanted), 1e-3)
        for _ in range(_NEWTON_STEPS):
            if not len(rows := np.flatnonzero(np.abs(misses).max(axis=1) > _SOLVED)):
                break
            at, width, miss = light[rows], widths[rows], misses[rows]
            spans = np.minimum(np.abs(miss).max(axis=1), _SLOPE_STEP)[:, None, None]
            steps = spans * width[:, None] * np.eye(3)
            slopes = self(at[:, None] + steps) - self(at[:, None] - steps)
            slopes /= 2 * spans * width[:, None]
            normal = slopes @ slopes.transpose(0, 2, 1) + damping[rows, None, None] * np.eye(3)
            tried = at - width * np.linalg.solve(normal, slopes @ miss[..., None])[..., 0]
            left = (self(tried) - wanted[rows]) / width
            is_better = np.square(left).sum(axis=1) < np.square(miss).sum(axis=1)
            light[rows[is_better]], misses[rows[is_better]] = tried[is_better], left[is_better]
            damping[rows] *= np.where(is_better, 0.3, 10)
        return light

    def to_dict(self) -> dict[str, Any]:
        """Return plain data for JSON. The values are little-endian half floats, zlib, base 64."""
        packed = base64.b64encode(zlib.compress(self._values.astype(_STORED).tobytes()))
        return {"size": len(self._values), "top": self._top.tolist(), "values": packed.decode()}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Residual:
        """Invert `to_dict`."""
        most = 3 * _STORED.itemsize * _MOST_NODES**3
        try:
            unpacked = zlib.decompressobj().decompress(base64.b64decode(data["values"]), most)
            values = np.frombuffer(unpacked, _STORED).reshape(*[data["size"]] * 3, 3)
        except (zlib.error, ValueError):
            raise OptionError("a residual's values are damaged; fit the device again") from None
        return cls(values, data["top"])

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Residual)
            and np.array_equal(self._top, other._top)
            and np.array_equal(self._values, other._values)
        )

    def __hash__(self) -> int:
        return hash(tuple(self._top))

    def __reduce__(self) -> tuple[type[Residual], tuple[Any, Floats]]:
        return Residual, (self._values.astype(_STORED), self._top)

    def __repr__(self) -> str:
        return f"<Residual: {len(self._values)} nodes a side, up to {abs(self._values).max():.2g}>"
