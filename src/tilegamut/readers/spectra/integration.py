"""Sum a spectrum against an observer, at the wavelengths where it was read (CIE 15:2004, 7.1)."""

from dataclasses import dataclass

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.model.finding import Finding
from tilegamut.model.observer import Observer
from tilegamut.readers.record import Source
from tilegamut.readers.spectra.matching_functions import matching_functions

# Fewer bands than this are some other numbers.
LEAST_BANDS = 8
_LUMENS_PER_WATT = 683.0
_VISIBLE = (400, 700)
# A spectrum that still has this share of its peak where it ends was cut off.
_LIT_END = 0.02
# In the dark, a spectrum's shape is noise.
_BRIGHT = 0.03
_WIDEST_STEP = 5.01
# A sample this many times above both its second neighbours is a line that the step cannot resolve.
_LINE = 10
# No display is bright at all of these wavelengths.
_FLAT_ON_PAPER = np.arange(450, 721, 10)
_LIKE_PAPER = Finding(
    "maybe-print",
    "its white is as flat as the reflectance of paper, but was read as emitted light.",
    "Check that it is the right file.",
)
_COARSE = Finding(
    "spectrum-coarse",
    "the spectra have narrow lines but steps of over 5 nm, so X, Y and Z may be some percent out.",
    "Export them in steps of 1 or 2 nm.",
)


@dataclass(frozen=True)
class Spectra:
    """`values`, shape (patches, bands), are power per nm at `wavelengths`, which rise."""

    wavelengths: Floats
    values: Floats

    @classmethod
    def checked(cls, wavelengths: Floats, values: Floats, source: Source) -> "Spectra":
        order = np.argsort(wavelengths)
        rising = wavelengths[order]
        if (repeated := rising[1:][np.diff(rising) == 0]).size:
            raise source.error(f"has the wavelength {repeated[0]:g} nm twice; remove one")
        if len(rising) < LEAST_BANDS or rising[0] > 500 or rising[-1] < 600:
            raise source.error(
                f"has {len(rising)} wavelengths from {rising[0]:g} to {rising[-1]:g}, which are no "
                "visible spectrum in nm; export 380 to 780 nm"
            )
        return cls(rising, values[:, order])

    def XYZ(self, observer: Observer) -> Floats:
        """In cd/m², if the values are in W/(sr·m²·nm).

        The observer is interpolated and the spectrum never: resampling would drop or smear a line.
        """
        known, functions = matching_functions(observer)
        weights = np.array([np.interp(self.wavelengths, known, one, 0, 0) for one in functions.T])
        return np.asarray(_LUMENS_PER_WATT * self.values @ (weights * self._widths).T)

    def doubts(self) -> tuple[Finding, ...]:
        """What the sampling may have lost."""
        peaks = self.values.max(axis=1)
        is_bright = peaks > max(_BRIGHT * peaks.max(), 0)
        shapes = self.values[is_bright] / peaks[is_bright, None]
        first, last = self.wavelengths[[0, -1]]
        is_short = np.array([first > _VISIBLE[0], last < _VISIBLE[1]])
        found = []
        if (is_short & (shapes[:, [0, -1]] > _LIT_END)).any():
            message = f"the spectra cover only {first:g} to {last:g} nm, and light is cut off."
            found.append(Finding("spectrum-short", message, "Export 380 to 780 nm."))
        beside = np.maximum(shapes[:, :-4], shapes[:, 4:])
        is_line = (shapes[:, 2:-2] > 0.5) & (shapes[:, 2:-2] > _LINE * beside)
        if (is_line & (self._widths[2:-2] > _WIDEST_STEP)).any():
            found.append(_COARSE)
        white = self.values[self.values.sum(axis=1).argmax()]
        across = np.interp(_FLAT_ON_PAPER, self.wavelengths, white, 0, 0)
        if across.min() > 0.6 * across.max() > 0:
            found.append(_LIKE_PAPER)
        return tuple(found)

    def described(self, observer: Observer) -> str:
        first, last = self.wavelengths[[0, -1]]
        return f"{len(self.wavelengths)} wavelengths, {first:g} to {last:g} nm, for the {observer}"

    @property
    def _widths(self) -> Floats:
        """Each sample stands for the band that reaches halfway to its neighbours."""
        return np.asarray(np.gradient(self.wavelengths))
