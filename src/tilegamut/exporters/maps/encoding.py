"""Choose the values to store at each pixel, so that a player's formula gives the right light.

The exact maps act on the projector's true light, and a player acts on what it takes for light.
So the two stored values are chosen to make two colours exact: black, and one grey, the *anchor*.
The colours between are as right as the player's curve is like the projector's.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tilegamut.common.arrays import Floats, Indices
from tilegamut.common.dither import DITHER, THRESHOLDS
from tilegamut.correction.reference import Correction
from tilegamut.exporters.maps.allowance import allowance_for
from tilegamut.exporters.maps.conventions import Convention

# Where the table alone overshoots black, the lift keeps this share of it and not zero. The shader
# can then still tell what black should be.
LEAST_LIFT = 0.01
# Above the knee, a gain rises this many times more slowly. That makes room for one of 1.2.
KNEE, SQUEEZE = 0.996, 50.0

_PIXELS_AT_ONCE = 16384  # that stay in the cache
_STEPS = 4096  # of the table from the root of a drive to the player's light
_STARTS = np.arange(3, dtype=np.float32)[:, None] * (_STEPS + 1)
_TINY = 1e-20

Codes = NDArray[Any]
_Planes = NDArray[Any]  # single precision, shape (channels, pixels): several times as fast


class Encoding:
    """One projector's maps by one convention. Light is in amounts of its red, green and blue.

    A residual is undone in the table, so all but `played` and `restored` see the device without it.

    Attributes:
        allowance: How the maps make up for that, if there is a residual.
        lights: The table's light for black and for the anchor, shape (2, 3).
        inputs: What the player takes those for.
    """

    def __init__(self, correction: Correction, convention: Convention, anchor: float) -> None:
        self.convention, self._whole = convention, correction.device
        self._device, self.allowance = self._whole, None
        self._levels = correction.signal.levels() if convention.is_mpcdi else (0.0, 1.0)
        own = self._device.gamut
        black, grey = own.XYZ_to_rgb(correction.wall_XYZ(np.outer([0, anchor], np.ones(3))))
        if residual := self._whole.residual:
            self._device = replace(self._whole, residual=None)
            self.allowance = allowance_for(correction)
            black, grey = residual.inverse([black, grey])
        if not np.allclose(self.light(self._signal(self._drive(grey))), grey, atol=1e-6):
            grey = np.clip(grey / max(grey.max() / 0.95, 1), black + 0.01, 1)  # it was dropped
        self.lights = np.array([black, grey])
        self._signals = self._signal(self._drive(self.lights))
        self.inputs = convention.curve.decode(self._signals)
        luminances = np.abs(own.edges[:, 1])
        self._shares = (luminances / luminances.sum()).astype(np.float32)
        drives = np.outer(np.linspace(0, 1, _STEPS + 1) ** 2, np.ones(3))
        self._table = _planes(convention.curve.decode(self._signal(drives)))
        self._rises = np.diff(self._table, append=self._table[:, -1:])

    def light(self, signal: Floats) -> Floats:
        """The light for what the player sends."""
        low, high = self._levels
        XYZ = self._device.signal_to_XYZ((signal - low) / (high - low))
        return self._device.gamut.XYZ_to_rgb(XYZ)

    def played(self, table: Floats, gain: Floats, lift: Floats) -> Floats:
        """The light for the table's output in full range, and stored values in 0–1."""
        low, high = self._levels
        light = self.light(self.convention.signal(low + (high - low) * table, gain, lift))
        return self._whole.residual(light) if self._whole.residual else light

    def restored(self, table: Floats, gain: Floats, lift: Floats) -> Floats:
        """What the exact maps make of the table's light, found from a PNG pair as the GLSL does."""
        curve, (dark, bright) = self.convention.curve, self.inputs
        a, b = curve.decode(gain), curve.decode(lift)
        a = np.maximum(a, KNEE + SQUEEZE * (a - KNEE)) if self.convention.has_knee else a
        least = np.minimum(a * dark + b, b / LEAST_LIFT)
        black, grey = (self.light(curve.encode(y)) for y in (least, least + a * (bright - dark)))
        if self.allowance:
            gain = (grey - black) / (self.lights[1] - self.lights[0])
            return self.allowance.undone(table, gain, black)
        share = (table - self.lights[0]) / (self.lights[1] - self.lights[0])
        return np.asarray(black + share * (grey - black))

    def stored(self, gain: Floats, lift: Floats) -> list[Floats]:
        """The values to store for exact maps of shape (k, 3), before they are rounded."""
        return [each.T.astype(np.float64) for each in self._stored(*self._allowed(gain, lift))]

    def codes(self, gain: Codes, lift: Codes, rows: Indices, columns: Indices) -> list[Codes]:
        """The whole numbers to store for exact maps, (..., 3), at these pixels.

        Eight bits are dithered, or a step would draw a contour across the picture. The channels
        share one pattern, which keeps its grain nearly grey.
        """
        shape, top = gain.shape[:-1], self.convention.top_code
        gain, lift = self._allowed(gain, lift)
        first, second = self._stored(gain, lift)
        if self.convention.lift_gamma == 1:
            second = self._mixed_by_light(first, second, gain * self.lights[0, :, None] + lift)
        pattern: Any = 0.5
        if self.convention.is_mpcdi:
            pattern = THRESHOLDS[rows % DITHER, columns % DITHER].ravel()
        steps = (top * first + pattern, top * second + (1 - pattern))
        return [each.astype(np.min_scalar_type(top)).T.reshape(*shape, -1) for each in steps]

    def images(self, gain: NDArray[np.float32], lift: NDArray[np.float32]) -> list[Codes]:
        """The `codes` of whole pictures, (height, width, 1 or 3)."""
        height, width, _ = gain.shape
        step, rows, columns = -(-_PIXELS_AT_ONCE // width), np.arange(height), np.arange(width)
        parts = (slice(start, start + step) for start in range(0, height, step))
        strips = [self.codes(gain[part], lift[part], rows[part, None], columns) for part in parts]
        return [np.concatenate(each) for each in zip(*strips, strict=True)]

    def _allowed(self, gain: Codes, lift: Codes) -> tuple[_Planes, _Planes]:
        """The maps that are to act on the table's light."""
        gain, lift = _planes(gain), _planes(lift)
        if not self.allowance:
            return gain, lift
        gain, black = self.allowance.made(gain, lift)
        return gain, black - gain * self.lights[0, :, None].astype(np.float32)

    def _stored(self, gain: _Planes, lift: _Planes) -> tuple[_Planes, _Planes]:
        convention = self.convention
        dark, bright = self.inputs.astype(np.float32)[..., None]
        lights = self.lights.astype(np.float32)[..., None]
        black, grey = (self._as_player_has_it(gain * each + lift) for each in lights)
        if convention.lift_gamma:
            a = (grey - black) / np.maximum(bright - dark, _TINY)
            b = np.maximum(black - a * dark, LEAST_LIFT * black)
            a = a / np.maximum(1 - b, _TINY) if convention.is_mpcdi else a
        else:
            a, b = grey / np.maximum(bright, _TINY), np.zeros_like(grey)
        if convention.is_grey:
            a, b = (self._luminance(each) for each in (a, b))
        if convention.has_knee:
            a = np.minimum(a, KNEE + (a - KNEE) / SQUEEZE)
        lift_gamma = convention.lift_gamma or 1
        return a.clip(0, 1) ** (1 / convention.gain_gamma), b.clip(0, 1) ** (1 / lift_gamma)

    def _as_player_has_it(self, light: _Planes) -> _Planes:
        drive = _planes(self._drive(light.T)) if self._device.shape else light
        position = np.sqrt(drive.clip(0, 1)) * _STEPS
        below = np.floor(position)
        step = (below + _STARTS).astype(np.int32).astype(np.intp)  # faster than in one cast
        start, rise = (each.take(step, mode="clip") for each in (self._table, self._rises))
        return np.asarray(start + (position - below) * rise)

    def _drive(self, light: Floats) -> Floats:
        return self._device.XYZ_to_drive(self._device.gamut.rgb_to_XYZ(light))

    def _signal(self, drive: Floats) -> Floats:
        low, high = self._levels
        return low + (high - low) * self._device.drive_to_signal(drive)

    def _luminance(self, light: _Planes) -> _Planes:
        return np.asarray((self._shares[:, None] * light).sum(axis=0, keepdims=True))

    def _mixed_by_light(self, gain: _Planes, lift: _Planes, black: _Planes) -> _Planes:
        """Steps as large as black itself must be mixed by the light that each truly gives."""
        top, played = self.convention.top_code, self.convention.signal
        below = np.minimum(np.floor(top * lift), top - 1)
        less, more = (
            self._luminance(self.light(played(self._signals[0, :, None], gain, code / top).T).T)
            for code in (below, below + 1)
        )
        share = (self._luminance(black) - less) / np.maximum(more - less, _TINY)
        return np.asarray((below + share.clip(0, 1)) / top)


def _planes(values: NDArray[Any]) -> _Planes:
    return np.ascontiguousarray(values.reshape(-1, 3).T, dtype=np.float32)
