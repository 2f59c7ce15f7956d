"""One device's new readings, beside its model and all that was read of it before."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tilegamut.analysis.refinement.drift import Comparison, Drift, Seen, rough_gain
from tilegamut.analysis.refinement.history import evidence_of
from tilegamut.analysis.refinement.laws import uneven_gains
from tilegamut.common.arrays import Floats, Indices
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.places import CENTRE
from tilegamut.model.readings import Readings
from tilegamut.result import Result

# Nine numbers gain little from more readings than this, and the work grows with the cube.
_MOST_COMPARED = 150
_NEAR = 0.03  # of the picture: a meter is not aimed more exactly
_DARK = 0.02  # of white
# A reading is wild if it is missed by this many times the median, and by this ΔE2000.
_WILD = 5.0
# It stands out if it is this many times as surprising as the median, and missed by this ΔE2000.
_SURPRISING, _VISIBLE = 14.0, 1.0
_PASSES, _FEWEST_TO_JUDGE = 3, 5


class Followed(NamedTuple):
    """A drift, the readings that it rests on, and those that disagree with the rest.

    `errors` is the ΔE2000 by which the drifted model misses each of `rows`, when that is left out.
    """

    case: "Case"
    sent: Floats
    drift: Drift
    rows: Indices
    errors: Floats
    is_odd: NDArray[np.bool_]


class Case:
    """`at` is where each reading was taken in the picture. `sent` is always the device's signal."""

    def __init__(self, result: Result, index: int, readings: Readings) -> None:
        self.result, self.index, self.readings = result, index, readings
        self.device = device = result.wall.model.devices[index]
        self.name, self.own = device.name, (device.shape or device).gamut
        self.reference = np.array(CENTRE)
        if (placed := device.place_readings) and placed.places is not None:
            self.reference = placed.places[placed.is_at_reference()][0]
        usual = CENTRE if result.has_maps else self.reference
        self.at = np.tile(usual, (len(readings), 1)) if readings.places is None else readings.places
        self.is_elsewhere = np.abs(self.at - self.reference).max(axis=1) > _NEAR
        self._gains, self._black = np.ones(3), self.own.black
        if result.has_maps:
            self._gains, self._black = result.room.own_light(index, self.at)
        self.usual_error = (device.fit and device.fit.held_out_mean) or 0.0
        self.evidence = evidence_of(result, index)

    def at_places(self, shown: Floats) -> Floats:
        """What the readings should be if the reference place shows these colours."""
        return np.asarray(self._black + self._gains * self.own.XYZ_to_rgb(shown) @ self.own.edges)

    def at_reference(self, gain: float, uneven: Floats | float = 1.0) -> Floats:
        """The readings as the reference place would give them, under a lamp with this gain."""
        light = (self.readings.XYZ - gain * self._black) @ np.linalg.inv(self.own.edges)
        return np.asarray(gain * self.own.black + light / (self._gains * uneven) @ self.own.edges)

    def seen(self, sent: Floats) -> Seen:
        shown = self.device.signal_to_XYZ(sent)
        return Seen(self.at_reference(self.gain(Seen(self.at_reference(1), shown))), shown)

    def gain(self, seen: Seen) -> float:
        return rough_gain(seen, self.result.white)

    def errors(self, first: Floats, second: Floats, gain: float = 1.0) -> Floats:
        """ΔE2000 beside the wall's white."""
        return delta_E_2000(first, second, gain * np.abs(self.result.white))

    def is_dark(self, XYZ: Floats) -> NDArray[np.bool_]:
        return np.asarray((XYZ / np.abs(self.result.white)).max(axis=1) < _DARK)

    def rough_errors(self, seen: Seen) -> Floats:
        """What the model misses after a gain on each channel, which is most of any drift."""
        read, shown = (each @ np.linalg.inv(self.own.edges) for each in seen)
        gain = self.gain(seen)
        gains, is_lit = np.full(3, gain), shown > np.abs(shown).max() / 10
        for channel in np.flatnonzero(is_lit.any(axis=0)):
            rows = is_lit[:, channel]
            gains[channel] = np.median(read[rows, channel] / shown[rows, channel])
        return self.errors(seen.XYZ, gains * shown @ self.own.edges, gain)

    def rows_to_compare(self, seen: Seen, most: int = _MOST_COMPARED) -> Indices:
        rows = np.flatnonzero(~_is_wild(self.rough_errors(seen)))
        if len(rows) <= most:
            return rows
        # In order of brightness, and more of the bright ones, in which a drift shows best.
        rows = rows[np.argsort(-seen.shown[rows].sum(axis=1), kind="stable")]
        steps = np.linspace(0, 1, most)
        return np.asarray(rows[np.arange(most) + ((len(rows) - most) * steps**2).astype(np.intp)])

    def comparison(self, seen: Seen, rows: Indices) -> Comparison:
        uneven = None
        if self.is_elsewhere[rows].any():
            uneven = uneven_gains(self.at[rows], self.reference)
        return Comparison(self.own, self.device.white, self._earlier, seen.subset(rows), uneven)

    def followed(self, sent: Floats) -> Followed:
        """The drift, without the readings that stand out from the others."""
        seen = self.seen(sent)
        rows, is_odd = self.rows_to_compare(seen), _is_wild(self.rough_errors(seen))
        if self.is_dark(seen.shown).all():  # a toe can be far enough off to pass for any drift
            none = Drift(np.eye(3), None, (seen.XYZ - seen.shown)[rows], np.zeros(len(rows)))
            return Followed(self, sent, none, rows, self.errors(*seen.subset(rows)), is_odd)
        for passes_left in reversed(range(_PASSES)):
            drift = self.comparison(seen, rows).drift(seen.shown[rows])
            limit = max(_SURPRISING * np.median(drift.surprises), drift.surprises.max() / 2)
            missed = self.errors(seen.XYZ[rows], seen.XYZ[rows] - drift.misses)
            stands_out = (drift.surprises > limit) & (missed > _VISIBLE)
            if not (passes_left and stands_out.any() and len(rows) >= _FEWEST_TO_JUDGE):
                break
            is_odd[rows[stands_out]], rows = True, rows[~stands_out]
        return Followed(self, sent, drift, rows, missed, is_odd)

    @cached_property
    def _earlier(self) -> Seen:
        rgb, XYZ = self.evidence.rgb, self.evidence.XYZ
        if self.device.shape and not self.device.shape.as_boost():  # its signals may be any others
            return Seen(self.own.array, self.own.array)
        seen = Seen(XYZ, self.device.signal_to_XYZ(rgb))
        return seen.subset(
            np.flatnonzero(~_is_wild(delta_E_2000(*seen, np.abs(self.device.white))))
        )


def _is_wild(errors: Floats) -> NDArray[np.bool_]:
    return np.asarray(errors > _WILD * max(float(np.median(errors)), 1.0))
