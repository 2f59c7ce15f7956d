"""What every solver returns."""

from __future__ import annotations

import math
import operator
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tilegamut.errors import OptionError
from tilegamut.model.arrays import Floats, Indices
from tilegamut.model.colour import XYZ_to_xy
from tilegamut.model.device import Device
from tilegamut.model.export_options import ExportOptions
from tilegamut.model.finding import Finding
from tilegamut.model.gamut import Gamut
from tilegamut.model.printable import counted
from tilegamut.model.solution import Work
from tilegamut.solvers.matrices import correction_matrices
from tilegamut.solvers.own_black import BlackMismatch, black_mismatch
from tilegamut.solvers.wall import Wall

if TYPE_CHECKING:
    from tilegamut.correction import Correction

_NONE_DROPPED: Indices = np.empty(0, dtype=np.intp)
_DEFAULT_EXPORT = ExportOptions()


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A gamut that the whole wall can show, and the correction that makes each device show it.

    Attributes:
        gamut: The common gamut.
        wall: The devices, as the solvers see them. Most callers want `devices`.
        method: The method that found the gamut.
        options: The keyword options it was given, as plain data.
        max_contrast: The best contrast that the wall allows under those options; `inf` for a
            zero black, and None if the method does not find it.
        gap: The proven relative distance to the optimum, or None if the method proves none.
        work: Counts of the work done.
        findings: The warnings, with their remedies.
        dropped: The indices of devices that were left out, whose corrections clip.
        lift_black: False if the gamut sits above each device's own black.
        export_options: How it was exported, if it was: above all, the signal that is expected.
    """

    gamut: Gamut
    wall: Wall
    method: str
    options: Mapping[str, Any] = field(default_factory=dict)
    max_contrast: float | None = None
    gap: float | None = None
    work: Work = field(default_factory=Work)
    findings: tuple[Finding, ...] = ()
    dropped: Indices = field(default_factory=lambda: _NONE_DROPPED)
    lift_black: bool = True
    export_options: ExportOptions = _DEFAULT_EXPORT

    @property
    def devices(self) -> Sequence[Device]:
        return self.wall.devices

    @property
    def contrast(self) -> float:
        """The luminance of white over that of black; `inf` for a zero black.

        Without `lift_black` the gamut's black is zero, and each device's contrast is its own.
        """
        black, white = float(self.gamut.black[1]), float(self.gamut.white[1])
        return white / black if black > 0 else math.inf

    @property
    def unit(self) -> str | None:
        """The unit of luminance: "cd/m²", or None if the readings are known to be relative."""
        relative = any(finding.code == "relative-luminance" for finding in self.findings)
        return None if relative else "cd/m²"

    @cached_property
    def intersection_share(self) -> float:
        """The share of the volume common to all kept devices that the gamut holds."""
        from tilegamut.solvers.intersection import intersection_share

        kept = self.wall.without(self.dropped)
        return intersection_share(kept, self.gamut, lift_black=self.lift_black)

    @property
    def black_mismatch(self) -> BlackMismatch | None:
        """How the kept devices' own blacks differ; None if the blacks are lifted to one."""
        if self.lift_black:
            return None
        kept = self.wall.without(self.dropped)
        mismatch = black_mismatch(kept, self.gamut)
        first, second = map(kept.position, mismatch.devices)
        return mismatch._replace(devices=(first, second))

    @cached_property
    def matrices(self) -> Floats:
        """Shape (n, 4, 4). Matrix i takes linear wall RGB [r, g, b, 1] to device i's linear drive.

        For a device with a `shape`, a matrix is not the correction: use `drive`.
        """
        matrices = self.matrices_of(slice(None))
        matrices.flags.writeable = False
        return matrices

    def matrices_of(self, piece: slice) -> Floats:
        """Compute `matrices[piece]` alone, for walls too large to hold them all."""
        return correction_matrices(
            self.wall.array[piece],
            self.gamut,
            lift_black=self.lift_black,
            threads=self.wall.threads,
        )

    def index(self, device: int | str) -> int:
        """The position of a device, given by name or by position."""
        count = len(self.wall)
        try:
            if isinstance(device, str):
                return next(i for i in range(count) if self.wall.name(i) == device)
            return range(count)[operator.index(device)]
        except (StopIteration, IndexError, TypeError):
            raise OptionError(
                f"there is no device {device!r}; give a name such as {self.wall.name(0)!r}, "
                f"or a position from 0 to {count - 1}"
            ) from None

    def drive(self, device: int | str, rgb: ArrayLike) -> Floats:
        """Map linear wall RGB, shape (..., 3), to a device's linear drives, which are in 0–1."""
        return self.correction(device).drive(rgb)

    def shown(self, device: int | str, rgb: ArrayLike) -> Floats:
        """Predict the XYZ that a corrected device shows for linear wall RGB, shape (..., 3)."""
        return self.devices[self.index(device)].drive_to_XYZ(self.drive(device, rgb))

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
        from tilegamut.correction import Correction

        chosen = self.devices[self.index(device)]
        gamut = self.gamut if self.lift_black else Gamut(*(self.gamut.array + chosen.gamut.black))
        signal = self.export_options.signal.updated(source, content_gamma, range)
        return Correction(chosen, gamut, signal)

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
    ) -> NDArray[Any]:
        """Correct an image for a device, and return an array of the same type.

        `image` is uint8, uint16 or floats in 0–1, of shape (..., 3), or (..., 4) with an alpha
        that is copied. A device with more than three channels gets a value for each. `out` takes
        the answer, and may be the image. The other options are those of `correction`.
        """
        from tilegamut.solvers.apply import apply_function, apply_stages

        chosen = self.correction(device, source=source, content_gamma=content_gamma, range=range)
        threads = self.wall.threads if threads is None else threads
        if chosen.stages:
            return apply_stages(chosen.stages, image, out, threads)
        return apply_function(chosen, chosen.channels, image, out, threads)

    def to_json(self) -> str:
        """Return versioned JSON that holds the inputs, the options and the matrices."""
        from tilegamut.result_json import result_to_json

        return result_to_json(self)

    @staticmethod
    def from_json(text: str | bytes) -> Result:
        """Invert `to_json`."""
        from tilegamut.result_json import result_from_json

        return result_from_json(text)

    @staticmethod
    def load(path: str | os.PathLike[str]) -> Result:
        """Read a result.json, or the one in a folder of exports."""
        from tilegamut.result_json import load_result

        return load_result(path)

    def __eq__(self, other: object) -> bool:
        plain = operator.attrgetter(
            "gamut", "method", "options", "max_contrast", "gap", "findings", "lift_black", "wall"
        )
        return (
            isinstance(other, Result)
            and plain(self) == plain(other)
            and self.export_options == other.export_options
            and np.array_equal(self.dropped, other.dropped)
        )

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def _repr_html_(self) -> str:
        from tilegamut.report.notebook import result_html

        return result_html(self)

    def __repr__(self) -> str:
        x, y = XYZ_to_xy(self.gamut.white)
        return (
            f"<Result of {self.method} for {counted(len(self.wall), 'device')}: "
            f"white x={x:.4f} y={y:.4f} Y={self.gamut.white[1]:.4g}, "
            f"contrast {self.contrast:.4g}:1, volume {self.gamut.volume:.4g}>"
        )
