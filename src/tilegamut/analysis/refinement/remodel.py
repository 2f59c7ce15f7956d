"""A device's new model: the old one after its drift, or a fit to all that was ever read of it."""

from dataclasses import replace

import numpy as np

from tilegamut.analysis.refinement.carrying import (
    carried,
    carried_readings,
    place_gains,
    possible_drift,
    with_evenness,
)
from tilegamut.analysis.refinement.case import Followed
from tilegamut.analysis.refinement.refit import best_model
from tilegamut.analysis.refinement.sightings import Unused, note_unused
from tilegamut.common.arrays import Floats
from tilegamut.model.colour import XYZ_to_xy
from tilegamut.model.device import Device
from tilegamut.model.readings import Readings
from tilegamut.problem.amended import AmendedWall
from tilegamut.result.refinement import DeviceChange

_FEWEST_TO_SPARE = 2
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
    is_refitted, pending = False, None
    if not old.shape or old.shape.as_boost():
        new, own = Readings(case.name, sent, XYZ), np.flatnonzero(is_own & ~is_unsure)
        earlier, missed = carried_readings(case.evidence, matrix, floor), float(followed_by.mean())
        device, is_refitted = best_model(case, device, earlier, new.subset(own), own, missed, model)
        pending = None if is_refitted else new.subset(own[~is_odd[own]]) or None
    if is_refitted and device.fit:
        held_out = device.fit.held_out_mean or 0.0, device.fit.held_out_worst or 0.0
    else:
        note_unused(unused, _ODD, case.name, int((is_odd & is_own & ~is_unsure).sum()))

    x, y = (XYZ_to_xy(white @ matrix) - XYZ_to_xy(white)).tolist()
    expected = case.at_places(case.device.signal_to_XYZ(sent))
    return device, DeviceChange(
        case.index,
        case.readings,
        tuple(map(tuple, matrix.tolist())),
        gain - 1,
        (x, y),
        _figures(case.errors(case.readings.XYZ, expected)),
        held_out,
        is_refitted,
        field_change,
        pending,
        replace(old, findings=(), readings=None, fit=None, place_readings=None),
    )


def _figures(errors: Floats) -> tuple[float, float]:
    return float(errors.mean()), float(errors.max())
