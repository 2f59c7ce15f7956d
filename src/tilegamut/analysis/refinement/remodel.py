"""A device's new model: the old one after its drift, or a fit to all that was ever read of it."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from tilegamut.analysis.refinement.carrying import (
    carried,
    carried_readings,
    place_gains,
    possible_drift,
    with_evenness,
)
from tilegamut.analysis.refinement.case import Followed
from tilegamut.analysis.refinement.sightings import Unused, note_unused
from tilegamut.analysis.verification.naming import joined
from tilegamut.common.arrays import Floats
from tilegamut.errors import DeviceError
from tilegamut.fitting.corners import has_ramps
from tilegamut.fitting.fit import fit_device
from tilegamut.fitting.wrong.naming import with_origins
from tilegamut.model.colour import XYZ_to_xy
from tilegamut.model.device import Device
from tilegamut.model.finding import Finding
from tilegamut.model.readings import Readings
from tilegamut.problem.amended import AmendedWall
from tilegamut.result.refinement import DeviceChange

# Up to this many readings only follow a drift, if that misses them by no more than this multiple
# of what the model missed of its own readings, plus this ΔE2000.
_FEW, _AS_BEFORE, _SLIGHT = 16, 1.5, 0.3
_FEWEST_TO_SPARE = 2
# A fit to so few can win by luck, so it must leave no more than this share of the error.
_CLEARLY = 0.5
_CONFLICT = 2.0  # times the earlier held-out error
# These were said of the files or the places, and a new fit does not say them again.
_LASTING = frozenset({
    "unit-unstated", "relative-luminance", "looks-normalised", "calibration-loaded", "excluded",
    "luminance-conflict", "video-codes", "patch-count", "table-skipped", "file-skipped",
    "row-skipped", "sheet-skipped", "encoding-guessed", "place-unknown", "places-rescaled",
    "positions-as-devices", "place-disagrees", "black-follows", "sparse-places", "few-places",
})  # fmt: skip
_ODD = "they disagree with the others"
_DARK_ELSEWHERE = "black is not refined away from the place where the ramps were read"


def remodelled(
    followed: Followed, alone: int, unused: Unused, model: str
) -> tuple[Device, DeviceChange]:
    """The first `alone` readings are of this device alone. The others are its part of overlaps."""
    case, sent, drift, rows, followed_by, is_odd = followed
    result = case.result
    floor = result.wall.amendments.black_floor if isinstance(result.wall, AmendedWall) else 0.0
    old = result.devices[case.index]
    matrix = possible_drift(old, drift.matrix)
    device, white = carried(old, matrix, floor), case.device.white
    gain, field_change = float((white @ matrix)[1] / white[1]), 0.0
    XYZ = case.at_reference(gain)
    if drift.uneven is not None:
        XYZ = case.at_reference(gain, place_gains(case.at, case.reference, drift.uneven))
        if result.has_maps:
            field, field_change = with_evenness(old.field, case.reference, drift.uneven)
            device = replace(device, field=field)

    is_own = np.arange(len(XYZ)) < alone
    is_unsure = is_own & case.is_elsewhere & case.is_dark(XYZ)
    note_unused(unused, _DARK_ELSEWHERE, case.name, int(is_unsure.sum()))
    held_out = _figures(followed_by) if len(rows) >= _FEWEST_TO_SPARE else None
    refitted = pending = None
    if not old.shape or old.shape.as_boost():
        new, teaches = Readings(case.name, sent, XYZ), is_own & ~is_unsure
        if _is_worth_a_fit(old, int(teaches.sum()), followed_by):
            pool = [carried_readings(case.evidence, matrix, floor), new.subset(teaches)]
            refitted = _refitted(device, joined(case.name, pool), followed_by, model)
            refitted = refitted and _with_origins(refitted, old, len(case.evidence), teaches)
        if refitted:
            refitted = replace(refitted, field=device.field, place_readings=device.place_readings)
        pending = None if refitted else new.subset(teaches & ~is_odd) or None
    if refitted and (fit := refitted.fit):
        held_out = fit.held_out_mean or 0.0, fit.held_out_worst or 0.0
    else:
        note_unused(unused, _ODD, case.name, int((is_odd & is_own & ~is_unsure).sum()))

    x, y = (XYZ_to_xy(white @ matrix) - XYZ_to_xy(white)).tolist()
    expected = case.at_places(case.device.signal_to_XYZ(sent))
    return refitted or device, DeviceChange(
        case.index,
        case.readings,
        tuple(map(tuple, matrix.tolist())),
        gain - 1,
        (x, y),
        _figures(case.errors(case.readings.XYZ, expected)),
        held_out,
        refitted is not None,
        field_change,
        pending,
        replace(old, findings=(), readings=None, fit=None, place_readings=None),
    )


def _figures(errors: Floats) -> tuple[float, float]:
    return float(errors.mean()), float(errors.max())


def _is_worth_a_fit(device: Device, count: int, followed_by: Floats) -> bool:
    usual = (device.fit and device.fit.held_out_mean) or 0.0
    return count > _FEW or (count > 0 and followed_by.mean() > _AS_BEFORE * usual + _SLIGHT)


def _refitted(device: Device, pool: Readings, followed_by: Floats, model: str) -> Device | None:
    """None if the pool is too thin to beat a model that knows more than its readings show."""
    gamma = None if has_ramps(pool.rgb).all() else device.curve(0).mid_gamma
    try:
        fitted = fit_device(pool, gamma=gamma, model=model)
    except DeviceError:
        return None
    if not fitted.fit or fitted.fit.held_out_mean is None:
        return None
    is_tested = device.fit and device.fit.held_out_mean is not None
    needed = followed_by.mean() * (_CLEARLY if len(followed_by) <= _FEW else 1)
    if not is_tested and fitted.fit.held_out_mean >= needed:
        return None
    findings = tuple(each for each in device.findings if each.code in _LASTING) + fitted.findings
    return replace(fitted, findings=findings + _on_conflict(device, fitted.fit.held_out_mean))


def _on_conflict(old: Device, held_out: float) -> tuple[Finding, ...]:
    before = old.fit and old.fit.held_out_mean
    if before is None or held_out <= _CONFLICT * before + _SLIGHT:
        return ()
    text = (
        f"the new readings and the earlier ones are hard to reconcile: the model misses them by "
        f"ΔE2000 {held_out:.2f} on average, where it missed the earlier ones by {before:.2f}."
    )
    remedy = "If a setting or the meter was changed, measure afresh for `tilegamut optimize`."
    return (Finding.about(old.name, "refined-conflict", text, remedy),)


def _with_origins(fitted: Device, old: Device, earlier: int, is_new: NDArray[np.bool_]) -> Device:
    """Name the readings that the fit left out by where the user can find them."""
    known = dict(zip(old.fit.left_out, old.fit.origins, strict=False)) if old.fit else {}
    origins = [known.get(row, f"earlier patch {row + 1}") for row in range(earlier)]
    return with_origins(
        fitted, origins + [f"new patch {row + 1}" for row in np.flatnonzero(is_new)]
    )
