"""A profile's video-card curves, and whether its readings were taken through them.

The tags always describe the device with the curves loaded. Argyll measures it that way too, but
X-Rite measures the bare device and works the curves into the tags afterwards.
"""

from typing import NamedTuple

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.errors import GamutError, ReadError
from tilegamut.fitting.fit import fit_device, shows_primaries
from tilegamut.model.adaptation import bradford, is_adaptable
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.device import Device
from tilegamut.model.finding import Finding
from tilegamut.model.readings import Readings
from tilegamut.readers.icc.model import modelled
from tilegamut.readers.icc.tags import Profile
from tilegamut.readers.record import CALIBRATION_LOADED
from tilegamut.readers.signals import is_identity

CALIBRATION_OFF = Finding(
    "calibration-off",
    "measured without the profile's video-card curves, so those must be off.",
    "Reset the video card's curves, and take this profile off the display: the system loads them "
    "from it.",
    is_note=True,
)
_UNCLEAR = Finding(
    "calibration-unclear",
    "the profile has video-card curves, and its tags do not show whether the readings were taken "
    "through them.",
    "X-Rite's programs measure with the curves off, and Argyll with them loaded. Run the display "
    "as it was measured, and verify; or measure it again.",
)
# Greys, white last. Darker ones would compare the black, which tags often leave out.
_GREYS = np.outer(np.linspace(0.3, 1, 8), np.ones(3))
# One account wins if it leaves under this share of the other's mean ΔE2000, and this much less.
_SHARE, _MARGIN = 0.5, 0.3


class Verdict(NamedTuple):
    """`dimming` is the white that the tags describe, as a share of the white that was read."""

    finding: Finding
    dimming: float = 1.0


def video_card_curves(profile: Profile) -> Floats | None:
    """The curves of the `vcgt` tag, shape (3, entries), if they do something."""
    if not (tag := profile.tags.get("vcgt")):
        return None
    try:
        if tag.integer(8) == 1:
            gamma, least, most = tag.fixed(12, 9).reshape(3, 3).T[:, :, None]
            curves = least + (most - least) * np.linspace(0, 1, 256) ** np.abs(gamma)
        else:
            channels, entries, width = map(int, tag.unsigned(12, 2, 3))
            curves = tag.fractions(18, width, channels * entries).reshape(channels, entries)
    except ReadError:
        return None  # the curves are not needed, so damage to them does no harm
    if len(curves) not in (1, 3) or not curves.size or is_identity(curves.T):
        return None
    return np.broadcast_to(np.clip(curves, 0, 1), (3, curves.shape[1]))


def judged(profile: Profile, readings: Readings, curves: Floats) -> Verdict:
    """Compare the tags' greys with the readings' as they stand, and with the curves before them."""
    try:
        tags, device = _as_device(modelled(profile).content), _as_device(readings)
    except GamutError:
        return Verdict(_UNCLEAR)
    steps = np.linspace(0, 1, curves.shape[1])
    bent = np.column_stack([np.interp(_GREYS[:, 0], steps, curve) for curve in curves])
    expected = tags.signal_to_XYZ(_GREYS)
    bare, through = device.signal_to_XYZ(_GREYS), device.signal_to_XYZ(bent)
    if not all(is_adaptable(one[-1]) and one[-1].min() > 0 for one in (expected, bare, through)):
        return Verdict(_UNCLEAR)
    # Where the tags have lost the colour of white, the run of the greys up to it may still tell.
    for adapted in (False, True):
        loaded, off = (_distance(one, expected, adapted) for one in (bare, through))
        if min(loaded, off) < min(_SHARE * max(loaded, off), max(loaded, off) - _MARGIN):
            if loaded < off:
                return Verdict(CALIBRATION_LOADED)
            return Verdict(CALIBRATION_OFF, float(through[-1, 1] / bare[-1, 1]))
    return Verdict(_UNCLEAR)


def _as_device(content: Readings | Device) -> Device:
    if isinstance(content, Device):
        return content
    # Only greys are compared, and ramps alone are far quicker to fit.
    is_ramp = ((content.rgb > 0).sum(axis=1) < 2) | (np.ptp(content.rgb, axis=1) == 0)
    ramps = Readings("", content.rgb[is_ramp], content.XYZ[is_ramp])
    return fit_device(ramps if shows_primaries(ramps) else content, model="additive")


def _distance(greys: Floats, expected: Floats, adapted: bool) -> float:
    white = expected[-1]
    greys = greys @ bradford(greys[-1], white).T if adapted else greys * white[1] / greys[-1, 1]
    return float(delta_E_2000(greys, expected, white).mean())
