"""The device that a profile's own tags describe, with the adaptation to D50 undone."""

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.fitting.patches import patch_list
from tilegamut.model.adaptation import bradford, is_adaptable
from tilegamut.model.colour import XYZ_to_xy
from tilegamut.model.device import Device
from tilegamut.model.finding import Finding
from tilegamut.model.gamut import CORNER_RGB, Gamut
from tilegamut.model.readings import Readings
from tilegamut.model.tone import ToneCurve
from tilegamut.readers.colours import D50
from tilegamut.readers.icc.lut import lut_to_XYZ
from tilegamut.readers.icc.tags import Profile
from tilegamut.readers.icc.white import MEASURE_IT, is_plausible, media_white
from tilegamut.readers.record import Record

_MATRIX_TAGS = ("rXYZ", "gXYZ", "bXYZ", "rTRC", "gTRC", "bTRC")
_CURVE_SAMPLES = 256
# Whites that differ by less than this are one white, rounded differently.
_SAME_WHITE = 2e-3
# A black point above this share of white is a misuse of the tag.
_BRIGHTEST_BLACK = 0.2
# Version 4 maps every device's black to this in its perceptual table (ICC.1:2010, table 16).
_PERCEPTUAL_BLACK = np.array([0.003357, 0.003479, 0.002869])
# A table in 16-bit XYZ has steps of 3e-5.
_SAME_BLACK = 1.2e-4
_BLACK_UNKNOWN = Finding(
    "black-perceptual",
    "the profile has the standard black of ICC version 4 in place of the display's, so black was "
    "taken as zero.",
    MEASURE_IT,
)
_WHITE_UNKNOWN = Finding(
    "white-unknown",
    "the profile does not say what the display's white was before it was adapted, so it was read "
    "as D50.",
    MEASURE_IT,
)


def modelled(profile: Profile) -> Record:
    """The device with a white near Y = 1: a model from the matrix tags, or patches from a table."""
    # A table comes first, as in every colour engine: the matrix beside it may be a decoy.
    if name := next((one for one in ("A2B1", "A2B0") if one in profile.tags), None):
        return _from_table(profile, name)
    if missing := [name for name in _MATRIX_TAGS if name not in profile.tags]:
        raise profile.source.error(f"has no readings, no A2B0 table and no {missing[0]} tag")

    columns = np.array([profile.XYZ(name) for name in _MATRIX_TAGS[:3]])
    signals = np.linspace(0, 1, _CURVE_SAMPLES)
    light = np.array([profile.tags[name].curve()[0](signals) for name in _MATRIX_TAGS[3:]])
    if (light[:, -1] <= light[:, 0]).any():
        raise profile.source.error("has a tone curve that does not rise, so it is damaged")
    XYZ = (light[:, 0] + CORNER_RGB * (light[:, -1] - light[:, 0])) @ columns
    XYZ, remarks = _as_measured(profile, XYZ, is_perceptual=False)
    device = Device("", Gamut(*XYZ[:4]), tuple(map(ToneCurve.from_samples, light)))
    return Record(
        device, remarks=remarks, how=(("Format", "ICC profile, by its matrix and curves"),)
    )


def _from_table(profile: Profile, name: str) -> Record:
    table, rgb = profile.tags[name], patch_list("thorough")
    is_perceptual = "A2B0" in profile.tags and table.data == profile.tags["A2B0"].data
    XYZ, remarks = _as_measured(profile, lut_to_XYZ(table, rgb, profile.pcs), is_perceptual)
    how = (("Format", f"ICC profile, by its {name} table"),)
    origins = (table.source.label,) * len(rgb)
    return Record(Readings("", rgb, XYZ), remarks=remarks, origins=origins, how=how)


def _as_measured(
    profile: Profile, XYZ: Floats, is_perceptual: bool
) -> tuple[Floats, tuple[Finding, ...]]:
    """Undo the adaptation and put back a black left out. `XYZ` starts with the cube's corners."""
    white = XYZ[7]
    if white.min() <= 0 or not is_adaptable(white):
        raise profile.source.error("has a white that no display can show, so it is damaged")
    is_lifted = is_perceptual and _is_perceptual_black(profile, XYZ[0]) and (white > XYZ[0]).all()
    if is_lifted:
        XYZ = (XYZ - XYZ[0]) * white / (white - XYZ[0])
    undo, remarks = _undoing(profile, white)
    XYZ, true_white = XYZ @ undo.T, undo @ white
    if not is_plausible(true_white):
        x, y = XYZ_to_xy(np.abs(true_white))
        message = f"the profile's tags give an implausible white, x = {x:.4f}, y = {y:.4f}."
        remarks = (Finding("white-implausible", message, MEASURE_IT),)
    if XYZ[0].any() or true_white.min() <= 0:
        return XYZ, remarks
    stored = profile.XYZ("bkpt")
    if stored is not None and _is_perceptual_black(profile, stored):
        return XYZ, (*remarks, _BLACK_UNKNOWN)
    if stored is not None and (black := _black_point(profile, stored, white, undo)).any():
        return black + XYZ * (1 - black / true_white), remarks
    return XYZ, (*remarks, _BLACK_UNKNOWN) if is_lifted else remarks


def _is_perceptual_black(profile: Profile, black: Floats) -> bool:
    return profile.version >= 4 and bool(np.abs(black - _PERCEPTUAL_BLACK).max() <= _SAME_BLACK)


def _black_point(profile: Profile, black: Floats, white: Floats, undo: Floats) -> Floats:
    """The `bkpt` tag in true XYZ, or zero. It is stored as the white point is: adapted or not."""
    stated = media_white(profile)[0]
    if stated is None or np.allclose(stated, white, atol=_SAME_WHITE):
        black = undo @ black
    return black if black.min() >= 0 and black[1] <= _BRIGHTEST_BLACK else np.zeros(3)


def _undoing(profile: Profile, white: Floats) -> tuple[Floats, tuple[Finding, ...]]:
    """The matrix from the connection space, where the device has this `white`, to true XYZ."""
    chad, (stated, remarks) = profile.matrix("chad"), media_white(profile)
    if chad is not None and not np.allclose(chad, np.eye(3), atol=_SAME_WHITE):
        return np.linalg.inv(chad).astype(np.float64), ()
    if stated is None or not is_adaptable(stated):
        is_lost = chad is None and np.allclose(white, D50, atol=_SAME_WHITE)
        return np.eye(3), (_WHITE_UNKNOWN,) if is_lost else ()
    if chad is None and np.allclose(stated, D50, atol=_SAME_WHITE):
        remarks = (_WHITE_UNKNOWN,)
    # From the tags' own white rather than D50, since some old profiles were never adapted.
    if (cones := profile.matrix("arts")) is None or (cones @ white).min() <= 0:
        return bradford(white, stated), remarks
    gains = (cones @ stated) / (cones @ white)
    return np.asarray(np.linalg.solve(cones, gains[:, None] * cones), dtype=np.float64), remarks
