"""Fit a device again to all that was ever read of it, and judge whether that is better."""

from dataclasses import replace

import numpy as np

from tilegamut.analysis.refinement.case import Case
from tilegamut.analysis.verification.naming import joined
from tilegamut.common.arrays import Floats, Indices
from tilegamut.errors import DeviceError
from tilegamut.fitting.corners import has_ramps
from tilegamut.fitting.fit import fit_device
from tilegamut.fitting.wrong.naming import with_origins
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.device import Device
from tilegamut.model.finding import Finding
from tilegamut.model.readings import Readings

# Up to this many readings only follow a drift, if that misses them by no more than this multiple
# of what the model missed of its own readings, plus this ΔE2000.
_FEW, _AS_BEFORE, _SLIGHT = 16, 1.5, 0.3
# A fit to so few can win by luck, so it must leave no more than this share of the error.
_CLEARLY = 0.5
# Held-out errors scatter, so a fit to more readings is better unless it misses by this much more.
_WORSE = 1.15
_DARK_SIGNAL, _SPOILT = 0.3, 1.0  # the second in ΔE2000
_DARK_SHARE, _METER_FLOOR = 0.08, 5e-5  # a little stricter than verification
_CONFLICT, _CONFLICT_CODE = 2.0, "refined-conflict"  # times the earlier held-out error
# What a fit says, and a new one says afresh. The rest is of the files or places, and lasts.
_OF_A_FIT = frozenset({
    "black-assumed", "black-negative", "boost-assumed", "boost-uncertain", "gamma-assumed",
    "no-white", "poor-fit", "primaries-estimated", "profile-tags", "ramp-clipped", "ramp-crushed",
    "ramp-falls", "repeats-disagree", "video-range", "white-boost", "white-boost-ignored",
    "white-dimmed", "white-tinted", "wrong-readings", _CONFLICT_CODE,
})  # fmt: skip
_FITTED = ("gamut", "curves", "shape", "residual", "readings", "fit")


def best_model(
    case: Case,
    drifted: Device,
    earlier: Readings,
    new: Readings,
    numbers: Indices,
    missed: float,
    model: str,
) -> tuple[Device, bool]:
    """The `drifted` device or a new fit, and whether it is the fit.

    `numbers` are the rows of `new` among those given. The drifted model `missed` them by so much.
    """
    is_plenty = len(new) > _FEW or _is_dark_off(case, drifted, new)
    if not (new and (is_plenty or missed > _AS_BEFORE * case.usual_error + _SLIGHT)):
        return drifted, False
    pool = joined(case.name, [earlier, new])
    try:
        fitted = _fitted(drifted, pool, model)
    except DeviceError:
        return drifted, False
    if not fitted.fit or (held_out := fitted.fit.held_out_mean) is None:
        return drifted, False

    # A model that was never tested, as from a profile, may know more than the pool shows.
    to_beat, conflict = missed * (1 if is_plenty else _CLEARLY), _on_conflict(case, held_out)
    if case.usual_error:
        to_beat = _WORSE * (case.usual_error * len(earlier) + missed * len(new)) / len(pool)
    is_asked_for = model == "additive" and drifted.residual
    if held_out >= to_beat and not is_asked_for:
        others = (each for each in drifted.findings if each.code != _CONFLICT_CODE)
        return replace(drifted, findings=(*others, *conflict)), False
    fitted = with_origins(fitted, _origins(drifted, len(earlier), numbers))
    lasting = (each for each in drifted.findings if each.code not in _OF_A_FIT)
    findings = (*lasting, *fitted.findings, *conflict)
    model_of = {name: getattr(fitted, name) for name in _FITTED}
    return replace(drifted, findings=findings, **model_of), True


def _fitted(drifted: Device, pool: Readings, model: str) -> Device:
    """Dark mixtures can mislead the fit of a toe. If it spoils a dark patch, try without them."""
    gamma = None if has_ramps(pool.rgb).all() else drifted.curve(0).mid_gamma
    fitted = fit_device(pool, gamma=gamma, model=model)
    is_dark = pool.rgb.max(axis=1) < _DARK_SIGNAL
    is_mixed = ((pool.rgb > 0) & (pool.rgb < pool.rgb.max(axis=1, keepdims=True))).any(axis=1)

    def errors(device: Device) -> Floats:
        return delta_E_2000(device.signal_to_XYZ(pool.rgb), pool.XYZ, np.abs(drifted.white))

    is_spoilt = is_dark & (errors(fitted) > errors(drifted) + _SPOILT)
    if not (is_spoilt.any() and (is_dark & is_mixed).any()):
        return fitted
    rows = np.flatnonzero(~(is_dark & is_mixed))
    other = fit_device(pool.subset(rows), gamma=gamma, model=model)
    if not other.fit or np.square(errors(other)).sum() >= np.square(errors(fitted)).sum():
        return fitted
    left_out = tuple(rows[list(other.fit.left_out)].tolist())
    return replace(other, readings=pool, fit=replace(other.fit, left_out=left_out))


def _is_dark_off(case: Case, drifted: Device, new: Readings) -> bool:
    """ΔE2000 beside white hides what `verify` finds in dark patches, at their own level."""
    shown: Floats = drifted.signal_to_XYZ(new.rgb)
    allowed = _DARK_SHARE * np.abs(shown).max(axis=1) + _METER_FLOOR * case.result.white[1]
    return bool(np.any(case.is_dark(shown) & (np.abs(new.XYZ - shown).max(axis=1) > allowed)))


def _on_conflict(case: Case, held_out: float) -> tuple[Finding, ...]:
    if not case.usual_error or held_out <= _CONFLICT * case.usual_error + _SLIGHT:
        return ()
    text = (
        "the new readings and the earlier ones are hard to reconcile: a fit to both misses them by "
        f"ΔE2000 {held_out:.2f} on average, and one to the earlier ones by {case.usual_error:.2f}."
    )
    remedy = "If a setting or the meter was changed, measure afresh for `tilegamut optimize`."
    return (Finding.about(case.name, _CONFLICT_CODE, text, remedy),)


def _origins(old: Device, earlier: int, numbers: Indices) -> list[str]:
    """Where the user can find each reading of the pool."""
    known = dict(zip(old.fit.left_out, old.fit.origins, strict=False)) if old.fit else {}
    origins = [known.get(row, f"earlier patch {row + 1}") for row in range(earlier)]
    return origins + [f"new patch {row + 1}" for row in numbers]
