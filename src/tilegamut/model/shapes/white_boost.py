"""A three-channel device that adds white as its drives rise together."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.common.arrays import Floats
from tilegamut.errors import DeviceError
from tilegamut.model.gamut import CORNER_NAMES, Gamut
from tilegamut.model.shape import Shape
from tilegamut.model.shapes.boost_slabs import boost_slabs
from tilegamut.model.shapes.slabs import finite_floats, is_flat, slabs_in_XYZ, values_of
from tilegamut.model.stages import Boost


class WhiteBoost(Shape):
    """A DLP projector with a white segment, or an RGBW panel.

    Linear drives d show `gamut.rgb_to_XYZ(d) + extra * interp(min(d), levels, amounts)`. `extra` is
    the XYZ that full white has beyond the sum of the primaries; it is negative for a panel that
    dims its white. `levels` and `amounts` both rise from 0 to 1.

    A boost that sets in late leaves a hollow between the primaries and white. The slabs then
    describe a convex part of what the device reaches, and `XYZ_to_drive` inverts all of it.

    >>> cube = Gamut([0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1])
    >>> WhiteBoost(cube, [1, 1, 1], [0, 0.5, 1], [0, 0, 1]).XYZ_to_drive([1.25] * 3).tolist()
    [0.75, 0.75, 0.75]
    """

    kind = "white_boost"

    def __init__(
        self,
        gamut: Gamut,
        extra: ArrayLike,
        levels: ArrayLike = (0.0, 1.0),
        amounts: ArrayLike = (0.0, 1.0),
    ) -> None:
        if not isinstance(gamut, Gamut):
            gamut = Gamut(*finite_floats(gamut, (4, 3), "a white boost's gamut"))
        if not np.isfinite(gamut.array).all() or is_flat(gamut.edges):
            raise DeviceError("a white boost needs a finite red, green and blue that span a volume")
        self._gamut = gamut
        self._extra = finite_floats(extra, (3,), "a white boost's extra")
        self._levels = finite_floats(levels, (None,), "a white boost's levels")
        self._amounts = finite_floats(amounts, self._levels.shape, "a white boost's amounts")
        _check_curve(self._levels, self._amounts)

        self._extra_rgb: Floats = self._extra @ np.linalg.inv(gamut.edges)
        # What equal drives show at each level, in the gamut's own RGB: one channel a row.
        self._greys: Floats = self._levels + np.outer(self._extra_rgb, self._amounts)
        if (np.diff(self._greys) <= 0).any():
            raise DeviceError(
                "this white boost takes light away faster than the drives add it, so two drives "
                "would show one colour; spread its amounts over more of the levels"
            )
        self._slabs = slabs_in_XYZ(boost_slabs(self._extra_rgb, self._levels, self._amounts), gamut)

    @property
    def gamut(self) -> Gamut:
        return self._gamut

    @property
    def extra(self) -> Floats:
        """The XYZ that full white has beyond the sum of the primaries."""
        return self._extra

    @property
    def levels(self) -> Floats:
        """The least drives at which `amounts` are given."""
        return self._levels

    @property
    def amounts(self) -> Floats:
        """The share of `extra` that is added at each level."""
        return self._amounts

    @property
    def channels(self) -> int:
        return 3

    def slabs(self) -> Floats:
        return self._slabs

    def drive_to_XYZ(self, drive: ArrayLike) -> Floats:
        drive = np.asarray(drive, dtype=np.float64)
        level = np.minimum(np.minimum(drive[..., 0], drive[..., 1]), drive[..., 2])
        return self._gamut.rgb_to_XYZ(drive) + self._amount(level) * self._extra

    def XYZ_to_drive(self, XYZ: ArrayLike) -> Floats:
        # Each channel shows at least the grey of the least drive, and that drive's shows just it.
        rgb = self._gamut.XYZ_to_rgb(XYZ)
        red, green, blue = (np.interp(rgb[..., c], self._greys[c], self._levels) for c in range(3))
        level = np.minimum(np.minimum(red, green), blue)
        return np.clip(rgb - self._amount(level) * self._extra_rgb, 0, 1)

    def as_boost(self) -> Boost:
        return self._boost

    @cached_property
    def _boost(self) -> Boost:
        extra = np.linalg.solve(self._gamut.edges.T, self._extra).astype(np.float64)
        extra.flags.writeable = False  # every caller gets this one
        return Boost(extra, self._levels, self._amounts)

    def with_zero_black(self) -> Shape:
        gamut = Gamut(np.zeros(3), *self._gamut.array[1:])
        return WhiteBoost(gamut, self._extra, self._levels, self._amounts)

    def scaled(self, factor: float) -> Shape:
        return WhiteBoost(
            Gamut(*self._gamut.array * factor), self._extra * factor, self._levels, self._amounts
        )

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Shape:
        values = values_of(data, (*CORNER_NAMES[:4], "extra", "levels", "amounts"))
        return cls(Gamut(*values[:4]), *values[4:])

    def to_dict(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            **dict(zip(CORNER_NAMES, self._gamut.array.tolist(), strict=False)),
            "extra": self._extra.tolist(),
            "levels": self._levels.tolist(),
            "amounts": self._amounts.tolist(),
        }

    def _amount(self, level: Floats) -> Floats:
        return np.asarray(np.interp(level, self._levels, self._amounts))[..., None]


def _check_curve(levels: Floats, amounts: Floats) -> None:
    if len(levels) < 2 or (levels[0], levels[-1]) != (0, 1) or (np.diff(levels) <= 0).any():
        raise DeviceError("a white boost's levels must rise strictly from 0 to 1")
    if (amounts[0], amounts[-1]) != (0, 1) or (np.diff(amounts) < 0).any():
        raise DeviceError("a white boost's amounts must go from 0 to 1 and never fall")
