"""A white boost that the whole wall shows alike."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.common.arrays import Floats, frozen_floats
from tilegamut.errors import OptionError


@dataclass(frozen=True)
class SharedBoost:
    """Adds white light to pale colours, and leaves saturated ones alone.

    Linear wall RGB c becomes c + lift(min(c)) + tint(min(c)), in amounts of the gamut's primaries.
    Both are given at `levels`, and are linear between them.

    Attributes:
        lifts: How much of the gamut's own white is added. That changes no hue.
        levels: They rise from 0 to 1. None stands for even spacing.
        tints: Red, green and blue that are added as well, where no neutral grey leads into the
            devices' boosts. Together they have no luminance. None stands for zeros.

    >>> SharedBoost((0.0, 0.5))([[1, 1, 1], [1, 0, 0]]).tolist()
    [[1.5, 1.5, 1.5], [1.0, 0.0, 0.0]]
    """

    lifts: tuple[float, ...]
    levels: tuple[float, ...] | None = None
    tints: tuple[tuple[float, ...], ...] | None = None

    def __post_init__(self) -> None:
        lifts = frozen_floats(self.lifts, (None,), "a shared boost's lifts")
        if len(lifts) < 2 or lifts[0] or not (np.diff(lifts) >= 0).all() or np.isinf(lifts[-1]):
            raise OptionError("a shared boost's lifts must start at 0, be finite and never fall")
        object.__setattr__(self, "lifts", tuple(lifts.tolist()))
        if self.levels is not None:
            levels = frozen_floats(self.levels, lifts.shape, "a shared boost's levels")
            if (levels[0], levels[-1]) != (0, 1) or not (np.diff(levels) > 0).all():
                raise OptionError("a shared boost's levels must rise strictly from 0 to 1")
            object.__setattr__(self, "levels", tuple(levels.tolist()))
        if self.tints is not None:
            tints = frozen_floats(self.tints, (len(lifts), 3), "a shared boost's tints")
            if tints[0].any() or not np.isfinite(tints).all():
                raise OptionError("a shared boost's tints must start at 0 and be finite")
            rows = tuple(map(tuple, tints.tolist()))
            object.__setattr__(self, "tints", rows if tints.any() else None)

    @property
    def gain(self) -> float:
        """The light of white above black, over that of red, green and blue together."""
        return 1 + self.lifts[-1]

    @property
    def white_rgb(self) -> Floats:
        """The boosted white, in amounts of the gamut's primaries."""
        return np.asarray(1 + self.knots[1][-1])

    @property
    def is_simple(self) -> bool:
        """Whether `lifts` say everything: the levels are evenly spaced, and there is no tint."""
        return self.levels is None and self.tints is None

    @property
    def knots(self) -> tuple[Floats, Floats]:
        """The levels, (n,), and all that is added to red, green and blue at each, (n, 3)."""
        levels = np.array(self.levels or np.linspace(0, 1, len(self.lifts)))
        return levels, np.array(self.lifts)[:, None] + np.array(self.tints or np.zeros(3))

    @property
    def single_knots(self) -> tuple[Floats, Floats]:
        """`knots` with levels that single precision holds and tells apart, so no rise is lost."""
        levels, added = self.knots
        spacing = np.arange(len(levels))[::-1] * 2.0**-23
        apart = np.minimum.accumulate((levels + spacing)[::-1])[::-1] - spacing
        return apart.astype(np.float32).astype(np.float64), added

    def __call__(self, rgb: ArrayLike) -> Floats:
        """Boost linear wall RGB in 0–1, shape (..., 3)."""
        rgb = np.asarray(rgb, dtype=np.float64)
        least, (levels, added) = rgb.min(axis=-1, keepdims=True), self.knots
        columns = added.T if self.tints else added.T[:1]
        return np.asarray(rgb + np.concatenate([np.interp(least, levels, c) for c in columns], -1))

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON."""
        if self.is_simple:
            return {"lifts": list(self.lifts)}
        # No key "lifts", so that a release which knows only those cannot take them for the whole.
        data: dict[str, Any] = {"neutral_lifts": list(self.lifts)}
        if self.levels:
            data["levels"] = list(self.levels)
        if self.tints:
            data["tints"] = [list(tint) for tint in self.tints]
        return data

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "SharedBoost":
        """The reverse of `to_dict`."""
        lifts = data["neutral_lifts" if "neutral_lifts" in data else "lifts"]
        return cls(lifts, data.get("levels"), data.get("tints"))
