"""Brightness that varies slowly over the wall."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.common.arrays import Floats, frozen_floats
from tilegamut.common.grids import interpolated
from tilegamut.errors import OptionError


@dataclass(frozen=True, eq=False)
class Brightness:
    """What `smooth` multiplies the light above black by, at each place on the wall.

    Attributes:
        factors: From 1 up, at nodes that span the wall, shape (rows, columns).
        mean: Their mean over the lit part of the wall.
        peak: The greatest of them there.
    """

    factors: Floats
    mean: float
    peak: float

    def __post_init__(self) -> None:
        factors = frozen_floats(self.factors, (None, None), "the wall's brightness")
        if min(factors.shape) < 2 or not np.all((factors >= 1) & (factors < np.inf)):
            raise OptionError("the wall's brightness must be from 1 up, on 2 × 2 nodes or more")
        vars(self).update(factors=factors, mean=float(self.mean), peak=float(self.peak))

    def at(self, places: ArrayLike) -> Floats:
        """The factor at places on the wall, shape (..., 2)."""
        return interpolated(self.factors[..., None], np.clip(np.asarray(places), 0, 1))[..., 0]

    def to_dict(self) -> dict[str, Any]:
        """Return plain data for JSON."""
        return {"mean": self.mean, "peak": self.peak, "factors": self.factors.tolist()}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Brightness:
        """Invert `to_dict`."""
        return cls(data["factors"], data["mean"], data["peak"])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Brightness) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(self.factors.shape)

    def __repr__(self) -> str:
        return f"<Brightness of {self.mean:.3f} on average and {self.peak:.3f} at most>"
