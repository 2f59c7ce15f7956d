"""Push flat colours through the files' own values and through the model of the whole wall."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tilegamut.common.arrays import Floats
from tilegamut.common.dither import DITHER
from tilegamut.exporters.baking import Baker
from tilegamut.exporters.maps.conventions import PNG_PAIR, Convention
from tilegamut.exporters.maps.encoding import Encoding
from tilegamut.exporters.maps.sampling import Size, Windows, clear_places, windows
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.gamut import CORNER_RGB
from tilegamut.result import Result

MEAN_AIM, WORST_AIM, BLACK_AIM = 0.3, 1.5, 0.03

_GREYS = np.outer([0.1, 0.2, 0.5, 0.8], np.ones(3))
_SKIN, _SKY = [0.85, 0.65, 0.55], [0.35, 0.5, 0.75]
_COLOURS = np.vstack([CORNER_RGB, _GREYS, _SKIN, _SKY])  # black is first
_ANCHORS = (1.0, 0.8, 0.6, 0.45, 0.3, 0.2)  # in linear light
_NO_LIGHT = 1e-6  # of white


@dataclass(frozen=True)
class Unevenness:
    """What a way of playing the files is predicted to leave on the wall, if the model is right.

    Attributes:
        mean_delta_E, worst_delta_E: The ΔE2000 of flat colours from their medians over the wall,
            away from the pictures' very edges. What `smooth`, unlifted blacks or a trimmed rim are
            meant to leave does not count.
        black: How much brighter the brightest black is than the darkest; 0.03 is 3 %.
        shift: The worst ΔE2000 between such a median and the colour that was meant.
        close_up: For dithered maps, the same at points. The other figures are then of the light
            averaged over 4 × 4 pixels.
    """

    mean_delta_E: float
    worst_delta_E: float
    black: float
    shift: float
    close_up: "Unevenness | None" = None

    def __str__(self) -> str:
        return (
            f"mean dE2000 {self.mean_delta_E:.2f}, worst {self.worst_delta_E:.2f}, "
            f"black uneven by {100 * self.black:.1f} %"
        )

    def in_full(self) -> list[str]:
        """Lines for a file's header."""
        lines = [f"Predicted over the whole wall: {self}."]
        lines.append(f"A colour as a whole is off by up to dE2000 {self.shift:.2f}.")
        if self.close_up:
            lines.append(
                f"The maps are dithered, so those figures are over {DITHER} x {DITHER} pixels. "
                f"At points they leave {self.close_up}."
            )
        return lines


# From a projector's index to its light at its places, shape (colours, places, 3).
_Lights = Callable[[int], Floats]


class Predictor:
    """`baker` stands for the .cube files, if those are the tables. `indices` have maps as files."""

    def __init__(
        self, result: Result, sizes: list[Size], indices: list[int], baker: Baker | None
    ) -> None:
        self._result, self._room = result, result.room
        places = clear_places(self._room, sizes)
        self._lit = self._room.lit(places)
        self._rows = dict(self._lit.cover.rows())
        self._corrections = {index: result.correction(index) for index in self._rows}
        example, content = result.correction(0), result.signal.to_range(_COLOURS)
        self._rgb = example.wall_rgb(content)
        self._meant = result.meant_at(places, self._rgb[:, None])
        self._windows: dict[int, Windows] = {}
        self._tables: dict[int, Floats] = {}
        low, high = result.signal.levels()
        for index in sorted(self._rows.keys() & indices):
            correction, at = self._corrections[index], self._lit.cover.at[self._rows[index]]
            assert correction.maps
            self._windows[index] = windows(correction.maps, sizes[index], at)
            table = baker.looked_up(correction, content) if baker else correction(content)
            self._tables[index] = ((table - low) / (high - low)).clip(0, 1)[:, None]

    def best_anchor(self, convention: Convention) -> float:
        """The grey that it is best to make exact: from white down, as long as that helps."""

        def cost(anchor: float) -> float:
            def lights(index: int) -> Floats:
                encoding = Encoding(self._corrections[index], convention, anchor)
                return encoding.played(self._tables[index], *encoding.stored(*exact[index]))

            left = self._judged(lights)
            black = max(left.black / BLACK_AIM - 1, 0) if can_level_black else 0.0
            worst = left.worst_delta_E + left.shift
            return round(left.mean_delta_E / MEAN_AIM + worst / WORST_AIM + black, 2)

        has_full_lift = convention.lift_gamma and not convention.is_grey
        can_level_black = has_full_lift and self._result.lift_black
        exact = {
            index: (_weighed(each.at_point, each.gain), _weighed(each.at_point, each.lift))
            for index, each in self._windows.items()
        }
        best, least = _ANCHORS[0], math.inf
        for anchor in _ANCHORS:
            if not (found := cost(anchor)) < least:
                break
            best, least = anchor, found
        return best

    def by_formula(self, convention: Convention, anchor: float) -> Unevenness:
        """Through each projector's table, and then its maps by the player's formula."""

        def at_points(index: int) -> Floats:
            encoding, stored = self._stored(index, convention, anchor)
            values = (_weighed(self._windows[index].at_point, each) for each in stored)
            return encoding.played(self._tables[index], *values)

        def over_pattern(index: int) -> Floats:
            encoding, stored = self._stored(index, convention, anchor)
            lights = (encoding.played(table, *stored) for table in self._tables[index])
            return np.array([_weighed(self._windows[index].over_pattern, each) for each in lights])

        close_up = self._judged(at_points)
        if not convention.is_mpcdi:
            return close_up
        return replace(self._judged(over_pattern), close_up=close_up)

    def by_shader(self, anchor: float, convention: Convention = PNG_PAIR) -> Unevenness:
        """Through the GLSL, which finds the exact maps again from the stored ones."""

        def lights(index: int) -> Floats:
            encoding, stored = self._stored(index, convention, anchor)
            correction = self._corrections[index]
            weights, own = self._windows[index].at_point, correction.device.gamut
            gain, lift = (_weighed(weights, each) for each in stored)
            table = own.XYZ_to_rgb(correction.wall_XYZ(self._rgb))[:, None]
            wanted = own.rgb_to_XYZ(encoding.restored(table, gain, lift))
            return self._light_of(index, correction.device.XYZ_to_drive(wanted))

        return self._judged(lights)

    def _stored(
        self, index: int, convention: Convention, anchor: float
    ) -> tuple[Encoding, list[Floats]]:
        encoding, near = (
            Encoding(self._corrections[index], convention, anchor),
            self._windows[index],
        )
        codes = encoding.codes(near.gain, near.lift, near.rows, near.columns)
        return encoding, [each / convention.top_code for each in codes]

    def _light_of(self, index: int, drives: Floats) -> Floats:
        device = self._corrections[index].device
        return device.gamut.XYZ_to_rgb(device.drive_to_XYZ(drives))

    def _judged(self, lights: _Lights) -> Unevenness:
        cover, gains, black = self._lit
        shown = np.tile(black, (len(_COLOURS), 1, 1))
        for index, rows in self._rows.items():
            if index in self._windows:
                light = lights(index)
            else:  # it has no files, so it is left to `Result.apply`
                drives = self._corrections[index].drive(self._rgb[:, None], cover.at[rows])
                light = self._light_of(index, drives)
            shown[:, cover.place[rows]] += gains[rows] * light @ self._room.edges[index]
        offsets = np.median(shown - self._meant, axis=1, keepdims=True)
        typical, middle = self._meant + offsets, np.median(self._meant, axis=1, keepdims=True)
        white = np.median(typical[len(CORNER_RGB) - 1], axis=0)
        errors = delta_E_2000(shown, typical, white)
        blacks = np.maximum(shown[0, :, 1], _NO_LIGHT * white[1])
        spread = blacks.max() / blacks.min() - 1
        shift = delta_E_2000(middle + offsets, middle, white).max()
        return Unevenness(float(errors.mean()), float(errors.max()), float(spread), float(shift))


def _weighed(weights: Floats, values: NDArray[Any]) -> Floats:
    return np.asarray(np.einsum("kij,kijc->kc", weights, values))
