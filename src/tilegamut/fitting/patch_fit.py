"""Fit a response to a set of patches, and predict patches that the fit never saw."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from tilegamut.common.arrays import Floats, Indices
from tilegamut.errors import DeviceError
from tilegamut.fitting import response
from tilegamut.fitting.boost_laws import Rise
from tilegamut.fitting.corners import CORNER_SLACK, has_ramps, is_corner
from tilegamut.fitting.metric import local_metrics
from tilegamut.fitting.onset import Onset, fit_onset
from tilegamut.fitting.regression import Limits, Patches, Regression
from tilegamut.fitting.response import AMOUNTS, BLACK, EDGES, EXTRA, GAMMAS, KNOTS
from tilegamut.fitting.steadying import steadied
from tilegamut.fitting.toe import with_toes
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.device import Device
from tilegamut.model.gamut import CORNER_RGB, Gamut
from tilegamut.model.readings import Readings
from tilegamut.model.shapes import WhiteBoost
from tilegamut.model.tone import ToneCurve

# The solver works from the corners, so each counts as this many ordinary patches.
_CORNER_WEIGHT = 4.0
_FOLDS = 4
# A hundred-odd parameters gain nothing from more patches than this.
_MAX_PATCHES = 4000
# A boost with an onset of its own must save this ΔE2000 of one patch, and this share of the cost.
_ONSET_COST, _ONSET_SHARE = 0.5, 0.03


def _spread_directions(count: int) -> Floats:
    """Unit vectors along a Fibonacci spiral, which covers the sphere evenly."""
    heights = (2 * np.arange(count) + 1) / count - 1
    turns = np.arange(count) * np.pi * (3 - np.sqrt(5))
    radii = np.sqrt(1 - heights**2)
    return np.column_stack([radii * np.cos(turns), radii * np.sin(turns), heights])


# No direction is over 16° from one of these, so their polyhedron is within 4 % of its ball.
_DIRECTIONS = _spread_directions(100)


class Fold(NamedTuple):
    """The `rows` of the readings that a fit left out, its ΔE2000 on them, and its device if any."""

    rows: Indices
    errors: Floats
    device: Device | None


class PatchFit:
    """The unnamed `device` that best explains `readings`, which have no repeats.

    It starts from the additive device with `corners` and `gamma`. `anchors` are the corners of the
    RGB cube, by position in CORNER_RGB, that must stay near the given colours; black stays exactly.
    `white` is the reference for ΔE2000 and, if `boosted`, the top of the boost. `rise` is that
    boost's law, if it has an onset of its own.
    """

    def __init__(
        self,
        readings: Readings,
        corners: Floats,
        white: Floats,
        anchors: dict[int, Floats],
        *,
        gamma: float,
        boosted: bool,
    ) -> None:
        # In units of white's luminance, so that the fit does not depend on the meter's unit.
        self._unit, self._boosted = float(white[1]), boosted
        self._white = white / self._unit
        self._rows = _chosen(readings.rgb)
        rgb, XYZ = readings.rgb[self._rows], readings.XYZ[self._rows] / self._unit
        weights = np.where(is_corner(rgb), _CORNER_WEIGHT, 1.0)
        self._patches = Patches(rgb, XYZ, local_metrics(XYZ, self._white), weights)
        start = response.plain_parameters(corners / self._unit, gamma)
        if boosted:
            start[EXTRA] = self._white - start[BLACK] - start[EDGES].sum(axis=0)
        self._ramped = has_ramps(readings.rgb)
        self._fixed_black = anchors.get(0)
        limits = _corner_limits({at: XYZ / self._unit for at, XYZ in anchors.items()}, start)
        self._problem = start, self._free(), limits
        self._regression = Regression(*self._problem)
        parameters, levels = self._fit(self._patches), response.BOOST_LEVELS
        self.rise: Rise | None = None
        if onset := self._better_onset(parameters):
            parameters, levels, self.rise = onset.parameters, onset.rise.levels, onset.rise
        self._smooth = self._device(parameters, levels)
        self.device = self._with_toes(self._smooth, self._patches)

    def folds(self) -> list[Fold]:
        """Fresh fits that between them leave out each patch but the corners."""
        patches = self._patches
        spare = np.flatnonzero(~is_corner(patches.rgb))
        if len(spare) < _FOLDS:
            return []
        folds = []
        # In order of brightness, so that no fold takes a whole stretch of a ramp.
        spare = spare[np.argsort(patches.XYZ[spare].sum(axis=1), kind="stable")]
        for fold in range(_FOLDS):
            left_out = spare[fold::_FOLDS]
            kept = np.delete(np.arange(len(patches.rgb)), left_out)
            seen = patches.subset(kept)
            if self.rise and (onset := fit_onset(seen, *self._problem)):
                parameters, levels = onset.parameters, onset.rise.levels
            else:
                parameters, levels = self._fit(seen), response.BOOST_LEVELS
            predicted = response.Response(patches.rgb[left_out], levels).predict(parameters)
            device = None
            with suppress(DeviceError):  # this fold's boost has no inverse
                device = self._device(parameters, levels)
                if self.device is not self._smooth:
                    device = self._with_toes(device, seen, rough=True)
                    predicted = device.signal_to_XYZ(patches.rgb[left_out]) / self._unit
            errors = delta_E_2000(predicted, patches.XYZ[left_out], self._white)
            folds.append(Fold(self._rows[left_out], errors, device))
        return folds

    def _fit(self, patches: Patches) -> Floats:
        parameters = self._regression.fit(patches)
        if self._boosted or not self._ramped.all():
            return parameters
        steadier = steadied(parameters, patches)
        return (
            steadier if steadier is not None and self._regression.allows(steadier) else parameters
        )

    def _better_onset(self, parameters: Floats) -> Onset | None:
        """A boost with its own onset, if that beats these parameters and has an inverse."""
        if not self._shows_rise():
            return None
        most = (1 - _ONSET_SHARE) * self._regression.cost(self._patches, parameters) - _ONSET_COST
        onset = fit_onset(self._patches, *self._problem)
        if onset and onset.cost < most:
            with suppress(DeviceError):
                self._device(onset.parameters, onset.rise.levels)
                return onset
        return None

    def _device(self, parameters: Floats, levels: Floats) -> Device:
        black = self._fixed_black
        if black is None:
            black = np.maximum(parameters[BLACK], 0) * self._unit
        gamut, shape = Gamut(black, *(black + parameters[EDGES] * self._unit)), None
        curves = tuple(
            ToneCurve(gamma, tuple(_rising(knots))) if ramped else ToneCurve(gamma)
            for gamma, knots, ramped in zip(
                parameters[GAMMAS], parameters[KNOTS], self._ramped, strict=True
            )
        )
        if self._boosted:
            extra, amounts = parameters[EXTRA] * self._unit, _rising(parameters[AMOUNTS])
            shape = WhiteBoost(gamut, extra, levels, amounts)
        return Device("", gamut, curves, shape)

    def _with_toes(self, device: Device, patches: Patches, *, rough: bool = False) -> Device:
        return with_toes(device, patches.rgb, patches.XYZ * self._unit, rough=rough)

    def _free(self) -> Indices:
        groups = [EDGES, GAMMAS[self._ramped], KNOTS[self._ramped, 1:-1]]
        if self._fixed_black is None:
            groups.append(BLACK)
        if self._boosted:
            groups.append(EXTRA)
        if self._shows_rise():
            groups.append(AMOUNTS[1:-1])
        return np.concatenate([group.ravel() for group in groups])

    def _shows_rise(self) -> bool:
        """Only greys show how a boost sets in. Without them it keeps step with the least drive."""
        rgb = self._patches.rgb
        return self._boosted and bool(np.any((np.ptp(rgb, axis=1) == 0) & ~is_corner(rgb)))


def _chosen(rgb: Floats) -> Indices:
    drawn = np.random.default_rng(0).permutation(len(rgb)) < _MAX_PATCHES
    return np.flatnonzero(is_corner(rgb) | drawn)


def _corner_limits(anchors: dict[int, Floats], start: Floats) -> Limits:
    """Keep black from going negative, and each anchor in a ball that is drawn as a polyhedron."""
    limits = Limits(response.corner_rows(CORNER_RGB[0]), np.minimum(start[BLACK], 0))
    for position, XYZ in anchors.items():
        rows = response.corner_rows(CORNER_RGB[position])
        radius = max(CORNER_SLACK, float(np.linalg.norm(rows @ start - XYZ)))
        limits += Limits(_DIRECTIONS @ rows, _DIRECTIONS @ XYZ - radius)
    return limits


def _rising(values: Floats) -> Floats:
    """Remove the rounding that could let a monotone table fall or leave 0–1."""
    return np.maximum.accumulate(np.clip(values, 0, 1))
