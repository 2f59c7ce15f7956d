"""A correction written out as matrices and curves."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.model.shared_boost import SharedBoost
from tilegamut.model.signal import Signal
from tilegamut.model.tone import ToneCurve

if TYPE_CHECKING:
    from tilegamut.model.residual import Residual


@dataclass(frozen=True, eq=False)
class Boost:
    """A white boost in the device's own RGB: light = drive + extra · amount(min(drive)).

    The amount is `amounts` at `levels`, and linear between. To undo it, find how far each channel's
    light has climbed its row of `thresholds`: the lowest of the three gives the amount.
    """

    extra: Floats
    levels: Floats
    amounts: Floats

    @property
    def thresholds(self) -> Floats:
        """Each channel's light when all three are driven at `levels`, shape (3, levels)."""
        return self.levels + np.outer(self.extra, self.amounts)

    def ceilings(self, light: Floats) -> Floats:
        """The most that each channel can give while every channel gives at least `light`, (..., 3).

        A channel from which the boost takes light is counted as it is at white.
        """
        amounts = [np.interp(light[..., c], self.thresholds[c], self.amounts) for c in range(3)]
        return np.asarray(1 + np.minimum(self.extra, np.min(amounts, 0)[..., None] * self.extra))


@dataclass(frozen=True, eq=False)
class Stages:
    """A correction as the steps that the exports and the image kernel take.

    In order: decode `signal`; `to_wall` (3, 3) and clip; add the wall's `shared_boost`; `to_device`
    (3, 4); call `residual`, which undoes the device's; take off the device's own `boost`; clip;
    invert the three `curves`; return to the signal's range.
    """

    signal: Signal
    to_wall: Floats | None
    to_device: Floats
    boost: Boost | None
    curves: tuple[ToneCurve, ...]
    shared_boost: SharedBoost | None = None
    residual: Residual | None = None
