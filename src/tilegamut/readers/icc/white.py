"""The white and the luminance that a profile states, which programs often write wrongly."""

from tilegamut.common.arrays import Floats
from tilegamut.model.colour import XYZ_to_xy, xy_to_XYZ
from tilegamut.model.finding import Finding
from tilegamut.readers.icc.tags import Profile

# About 2,500 K to far above 20,000 K, and twice as far off the daylight locus as a green lamp.
_LEAST_X, _MOST_X, _OFF_DAYLIGHT = 0.23, 0.48, 0.09
_DIMMEST, _BRIGHTEST = 2, 12_000
MEASURE_IT = "Measure the device, or give the readings that the profile was made from."


def is_plausible(white: Floats) -> bool:
    """Whether a display could have been set to this XYZ."""
    if white.min() <= 0:
        return False
    x, y = XYZ_to_xy(white)
    daylight = -3 * x**2 + 2.87 * x - 0.275  # CIE 15:2004, equation 3.2
    return bool(_LEAST_X <= x <= _MOST_X and abs(y - daylight) <= _OFF_DAYLIGHT)


def media_white(profile: Profile) -> tuple[Floats | None, tuple[Finding, ...]]:
    """The `wtpt` tag with Y = 1, and a remark if it had to be mended."""
    stored = profile.XYZ("wtpt")
    if stored is None or stored.min() < 0 or stored[1] == 0:
        return None, ()
    if is_plausible(stored) or not _is_xyY(stored):
        return stored / stored[1], ()
    message = (
        "the profile's wtpt tag is no white as X, Y, Z, so it was read as "
        f"x = {stored[0]:.4f}, y = {stored[1]:.4f}."
    )
    return xy_to_XYZ(stored[:2]), (Finding("white-implausible", message, MEASURE_IT),)


def stated_luminance(profile: Profile) -> tuple[float | None, tuple[Finding, ...]]:
    """The cd/m² of the `lumi` tag, and a remark if it had to be mended or ignored."""
    stored = profile.XYZ("lumi")
    if stored is None or not stored.any():
        return None, ()
    if _DIMMEST <= stored[1] <= _BRIGHTEST:
        return float(stored[1]), ()
    luminance, outcome = None, f"says {stored[1]:.4g} cd/m², which is implausible and was ignored"
    if _is_xyY(stored) and _DIMMEST <= stored[2] <= _BRIGHTEST:
        luminance, outcome = float(stored[2]), f"was read as x, y and {stored[2]:.4g} cd/m²"
    remedy = "Give the true white with --luminance NAME=CDM2 (luminance=)."
    finding = Finding("luminance-implausible", f"the profile's lumi tag {outcome}.", remedy)
    return luminance, (finding,)


def _is_xyY(stored: Floats) -> bool:
    return bool(stored[1] > 0 and is_plausible(xy_to_XYZ(stored[:2])))
