"""What every solver returns."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tilegamut.common.arrays import Floats
from tilegamut.common.printable import counted
from tilegamut.model.colour import XYZ_to_xy
from tilegamut.model.gamut import Gamut
from tilegamut.result.outcome import Outcome

if TYPE_CHECKING:
    from tilegamut.correction.reference import Correction


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Result(Outcome):
    """A gamut that the whole wall can show, and the correction that makes each device show it.

    Attributes:
        gamut: The common gamut.
        wall: The devices, checked and in one array. Most callers want `devices`. Both hold what
            was read; the corrections rest on `wall.model`.
        method: The method that found the gamut.
        options: The keyword options it was given, as plain data that cannot be changed.
        max_contrast: The best contrast that the wall allows under those options; `inf` for a
            zero black, and None if the method does not find it.
        gap: The proven relative distance to the optimum, or None if the method proves none.
            It is for the chosen black and white. For a device that is not convex, such as one with
            a white boost, it covers only the convex part that the solver was given (`gap_scope`).
        work: Counts of the work done.
        findings: The warnings, with their remedies.
        dropped: The indices of devices that were left out, whose corrections clip.
        lift_black: False if the gamut sits above each device's own black.
        export_options: How it was exported, if it was: above all, the signal that is expected.
        boost: With `keep_boost`, the white boost that the wall shares on top of `gamut`.
        layout: The layout that was given, with its pictures in the order of the devices.
        brightness: With `smooth`, how much brighter than `gamut` each place on the wall is.
        refinements: What each round of `refine` found and changed, oldest first. After one, the
            gamut is the one that `method` once found, or the nearest to it that fits.
    """

    def drive(self, device: int | str, rgb: ArrayLike, at: ArrayLike | None = None) -> Floats:
        """Map linear wall RGB, shape (..., 3), to a device's linear drives, which are in 0–1.

        If the wall `has_maps`, give the places `at` in the device's picture, shape (..., 2).
        Without them these are the drives of its table, before the maps.
        """
        return self.correction(device).drive(rgb, at)

    def shown(self, device: int | str, rgb: ArrayLike) -> Floats:
        """Predict the XYZ that a corrected device shows for linear wall RGB, shape (..., 3)."""
        correction = self.correction(device)
        return correction.device.drive_to_XYZ(correction.drive(rgb))

    def shown_at(self, places: ArrayLike, rgb: ArrayLike) -> Floats:
        """Predict the XYZ at places on the wall, (..., 2), with all projectors on and corrected.

        `rgb` is linear wall RGB: one colour, or one for each place. Unlit places give NaN.
        """
        from tilegamut.correction.whole_wall import predicted

        return predicted(self.room, self.correction, rgb, places)

    def meant_at(self, places: ArrayLike, rgb: ArrayLike) -> Floats:
        """The XYZ that those places should show. Only `smooth` or unlifted blacks vary it."""
        from tilegamut.correction.whole_wall import meant

        light = (
            np.asarray(self.boost(rgb) if self.boost else rgb, dtype=np.float64) @ self.gamut.edges
        )
        black = self.gamut.black if self.lift_black else None
        return meant(self.room, light, black, self.brightness, places)

    def correction(
        self,
        device: int | str,
        *,
        source: str | None = None,
        content_gamma: float | None = None,
        range: str | None = None,
    ) -> Correction:
        """A device's whole correction, as a function from content to its signal, both in 0–1.

        Args:
            source: "wall" if the content's RGB cube is to fill the common gamut, or the content's
                colour space, such as "sRGB", "Rec. 709", "P3" or "Rec. 2020".
            content_gamma: The content's gamma, if it is not the source's own (2.2 for "wall").
            range: "full" or "video", for both the content and the device.

        What is not given comes from `export_options`.
        """
        from tilegamut.correction.reference import Correction

        index = self.index(device)
        chosen = self.wall.model.devices[index]
        gamut = self.gamut if self.lift_black else Gamut(*(self.gamut.array + chosen.gamut.black))
        signal = self._signal(source, content_gamma, range)
        maps = self._maps(index) if self.has_maps else None
        return Correction(maps.table_device if maps else chosen, gamut, signal, self.boost, maps)

    def apply(
        self,
        device: int | str,
        image: ArrayLike,
        *,
        source: str | None = None,
        content_gamma: float | None = None,
        range: str | None = None,
        out: NDArray[Any] | None = None,
        threads: int | None = None,
        dither: bool = True,
    ) -> NDArray[Any]:
        """Correct an image for a device, and return an array of the same type.

        `image` is uint8, uint16 or floats in 0–1, of shape (..., 3), or (..., 4) with an alpha
        that is copied. A device with more than three channels gets a value for each. `out` takes
        the answer, and may be the image. The other options are those of `correction`.

        If the wall `has_maps`, the image is that device's whole picture, (height, width, 3 or 4),
        at any size. It is blended and made even too. A uint8 answer is then dithered, or its steps
        would draw rings round each hot spot; `dither=False` rounds it instead.
        """
        from tilegamut.correction.images import apply_function, apply_stages

        chosen = self.correction(device, source=source, content_gamma=content_gamma, range=range)
        threads = self.wall.threads if threads is None else threads
        if chosen.stages:
            return apply_stages(chosen.stages, image, out, threads, chosen.maps, dither)
        return apply_function(chosen, chosen.channels, image, out, threads, chosen.maps, dither)

    def to_json(self) -> str:
        """Return versioned JSON that holds the inputs, the options and the matrices."""
        from tilegamut.result.json_format import result_to_json

        return result_to_json(self)

    @staticmethod
    def from_json(text: str | bytes) -> Result:
        """Invert `to_json`."""
        from tilegamut.result.json_format import result_from_json

        return result_from_json(Result, text)

    @staticmethod
    def load(path: str | os.PathLike[str]) -> Result:
        """Read a result.json, or the one in a folder of exports."""
        from tilegamut.result.json_format import load_result

        return load_result(Result, path)

    def _repr_html_(self) -> str:
        from tilegamut.result.summary.notebook import result_html

        return result_html(self)

    def __repr__(self) -> str:
        x, y = XYZ_to_xy(self.white)
        return (
            f"<Result of {self.method} for {counted(len(self.wall), 'device')}: "
            f"white x={x:.4f} y={y:.4f} Y={self.white[1]:.4g}, "
            f"contrast {self.contrast:.4g}:1, volume {self.gamut.volume:.4g}>"
        )
