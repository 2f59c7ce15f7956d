"""Refit the darkest part of a device's curves, relative to its own level.

ΔE2000 beside white hardly sees this part, but a lifted black is made from it, and is seen in the
dark.
"""

from dataclasses import replace

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.fitting.tabulation import SIGNALS, at_every_code, tabulated
from tilegamut.fitting.toe_choice import CLOSE, FLOORS, curve_drives, likeliest_toes
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.device import Device
from tilegamut.model.shapes.slabs import is_flat
from tilegamut.model.tone import ToneCurve

# Patches up to this code take part, if one is as dark as the next and there are enough levels.
_TOP_CODE, _DARK_CODE, _LEAST_LEVELS = 128, 32, 4
# Of a long list of levels, those nearest to these are enough.
_ENOUGH_CODES = np.geomspace(1, _TOP_CODE, 32)
# Dark levels that were picked, as around a corner, all count.
_MOST_DARK_LEVELS = 24
# Between these drives the toe gives way to the curve that was fitted to all patches.
_HANDOVER = (0.015, 0.05)
# Blacks darker than this share of white are treated as this dark.
_DARKEST_BLACK = 2e-5
# This many of the darkest greys bound the noise, and no meter repeats to less than this share.
_NOISE_GREYS = 3
_LEAST_NOISE = 1e-4
# A toe that cuts the miss in dark luminance by this factor is kept, whatever its ΔE2000.
_FAR_BETTER = 2


def with_toes(device: Device, rgb: Floats, XYZ: Floats, *, rough: bool = False) -> Device:
    """The device with its toes fitted to these patches, or itself if they show nothing new.

    A `rough` toe takes less work. It predicts patches as well, but is not for lifting a black.
    """
    codes = np.rint(255 * rgb)
    dark = codes.max(axis=1) <= _TOP_CODE
    levels = _levels(codes[dark])
    if len(levels) <= _LEAST_LEVELS or levels[1] > _DARK_CODE:
        return device
    if is_flat(device.gamut.edges) or device.gamut.edges[:, 1].sum() <= 0:
        return device  # the readings cannot be split into channels, and the checks will say so
    black = black_share(device)
    drives = _drives_read(device, XYZ[dark])
    if np.all(np.abs(curve_drives(device, rgb[dark].T).T - drives) <= CLOSE * (drives + black)):
        return device

    noise = _relative_noise(device, rgb[~dark], XYZ[~dark])
    floors = _possible_floors(codes[dark], drives) * device.white[1]
    in_XYZ = (noise * XYZ[dark]) ** 2 + floors[:, None, None] ** 2
    variances = in_XYZ @ np.linalg.inv(device.gamut.edges) ** 2
    by_level = _by_level(rgb[dark], levels, drives, variances)
    toes, is_plain = likeliest_toes(device, *by_level, black, rough=rough)
    curves = (
        _joined(curve, toe, np.intersect1d(read, levels), black, rough=rough)
        for curve, toe, read in zip(device.curves, toes, codes[dark].T, strict=True)
    )
    refitted = replace(device, curves=tuple(curves))
    if refitted.curves == device.curves:
        return device
    # Where the model holds and a plain power is likeliest, the old curves bent only to noise.
    if is_plain and noise <= CLOSE:
        return refitted
    return refitted if _is_better(refitted, device, rgb, XYZ, black) else device


def black_share(device: Device) -> float:
    """Black as a share of the primaries' light: the level beside which a toe's errors are seen."""
    return float(max(device.gamut.black[1] / device.gamut.edges[:, 1].sum(), _DARKEST_BLACK))


def _is_better(new: Device, old: Device, rgb: Floats, XYZ: Floats, black: float) -> bool:
    """Whether a toe explains the patches better, and has not taken another fault for its own.

    The old curves followed noise to lower their ΔE2000, so a far better luminance also counts.
    """
    predicted = np.array([each.signal_to_XYZ(rgb) for each in (new, old)])
    delta_E = delta_E_2000(predicted, XYZ, old.white).mean(axis=1)
    darkest = np.rint(255 * rgb.max(axis=1)) <= _DARK_CODE
    levels = np.maximum(XYZ[darkest, 1], black * old.white[1])
    misses = np.linalg.norm((predicted - XYZ)[:, darkest, 1] / levels, axis=1)
    return bool(delta_E[0] < delta_E[1] or _FAR_BETTER * misses[0] < misses[1])


def _levels(codes: Floats) -> Floats:
    """Zero and the codes to fit at: those of the ramps, which show a channel best, if they do."""
    on_ramps = ((codes == 0) | (codes == codes.max(axis=1, keepdims=True))).all(axis=1)
    lit = np.setdiff1d(codes[on_ramps], 0)
    if len(lit) < _LEAST_LEVELS:
        lit = np.setdiff1d(codes, 0)
    nearest = np.abs(lit[:, None] - _ENOUGH_CODES).argmin(axis=0) if len(lit) else []
    darkest = lit[lit <= _DARK_CODE]
    return np.unique([0, *lit[nearest], *(darkest if len(darkest) <= _MOST_DARK_LEVELS else ())])


def _joined(
    curve: ToneCurve, toe: Floats, codes_read: Floats, black: float, *, rough: bool
) -> ToneCurve:
    """The curve with this toe. Where the channel's dark patches end early, so does the toe."""
    if np.count_nonzero(codes_read) < _LEAST_LEVELS:
        return curve
    old = curve.signal_to_drive(SIGNALS)
    reach = min(float(curve.signal_to_drive(codes_read[-1] / 255)) / _HANDOVER[1], 1)
    change = (toe - old) * np.interp(old, np.multiply(_HANDOVER, reach), (1, 0))
    if np.all(np.abs(change) <= 2 * CLOSE * (old + black)):
        return curve
    # From where the two agree, the curve that was fitted to all the patches is the better one.
    still_to_come = np.maximum.accumulate((np.abs(change) / (old + black))[::-1])[::-1]
    change *= np.interp(still_to_come, (CLOSE, 2 * CLOSE), (0, 1))
    if rough:
        return at_every_code(old + change, curve.gamma)
    return tabulated(old + change, curve.gamma, black)


def _relative_noise(device: Device, rgb: Floats, XYZ: Floats) -> float:
    """The share by which bright readings typically miss the model."""
    misses = np.linalg.norm(device.signal_to_XYZ(rgb) - XYZ, axis=1)
    shares = misses / np.maximum(np.linalg.norm(XYZ, axis=1), device.white[1] / 100)
    return max(1.5 * float(np.median(shares)) if len(shares) else 0, _LEAST_NOISE)


def _drives_read(device: Device, XYZ: Floats) -> Floats:
    """The drives that explain the readings. They are not clipped, which would bias the noise."""
    if device.shape:
        drives = device.XYZ_to_drive(XYZ)
        XYZ = XYZ - (device.drive_to_XYZ(drives) - device.gamut.rgb_to_XYZ(drives))
    return device.gamut.XYZ_to_rgb(XYZ)


def _possible_floors(codes: Floats, drives: Floats) -> Floats:
    """The floors that the darkest greys allow: noise would set their three drives apart."""
    greys = np.flatnonzero((np.ptp(codes, axis=1) == 0) & (codes[:, 0] > 0))
    if len(greys) < _NOISE_GREYS:
        return FLOORS
    darkest = greys[np.argsort(codes[greys, 0])[:_NOISE_GREYS]]
    apart = np.sqrt(drives[darkest].var(axis=1, ddof=1).mean())
    return FLOORS[: np.searchsorted(FLOORS, apart) + 1]


def _by_level(
    rgb: Floats, levels: Floats, drives: Floats, variances: Floats
) -> tuple[Floats, Floats, Floats]:
    """The levels' signals, and for each floor and channel the mean drives and their variance."""
    members = (np.rint(255 * rgb)[..., None] == levels).astype(np.float64)
    signals = np.einsum("pc,pcn->n", rgb, members) / np.maximum(members.sum(axis=(0, 1)), 1)
    signals[0] = 0
    # A level at which a channel was not read gets a variance so great that it has no say.
    weights = np.einsum("fpc,pcn->fcn", 1 / variances, members) + 1e-2
    return signals, np.einsum("fpc,pcn->fcn", drives / variances, members) / weights, 1 / weights
