"""Share out what was read in overlaps among the projectors that light them."""

from collections.abc import Callable, Mapping

import numpy as np

from tilegamut.analysis.refinement.case import Case
from tilegamut.analysis.refinement.sightings import Overlaps, Unused, note_unused, why_fixed
from tilegamut.common.arrays import Floats
from tilegamut.model.readings import Readings
from tilegamut.result import Result

# What an overlap misses is this many times likelier to come from a device that was not read alone.
_UNREAD = 1000.0
_LEAST_SHARE = 0.15
_UNSHARED = "they lie in overlaps of devices that were not also read alone"
_DARK = "the black of an overlap cannot be told apart by device"


def parts_of(
    result: Result,
    overlaps: Overlaps,
    drifts: Mapping[int, Floats],
    sent: Callable[[Case], Floats],
    unused: Unused,
) -> dict[int, Readings]:
    """What each device would have read alone there. `drifts` has those that were read alone."""
    whole = overlaps.readings
    total, weights = np.zeros_like(whole.XYZ), np.zeros(len(whole))
    unread, is_usable = np.zeros(len(whole)), np.ones(len(whole), dtype=bool)
    expected: dict[int, tuple[Floats, Floats]] = {}
    for index, (rows, at) in overlaps.lit_by.items():
        case = Case(result, index, Readings("", whole.rgb[rows], whole.XYZ[rows], at))
        light = case.at_places(case.device.signal_to_XYZ(sent(case))) @ drifts.get(index, np.eye(3))
        weight = np.abs(light).sum(axis=1) * (1 if index in drifts else _UNREAD)
        expected[index] = light, weight
        total[rows] += light
        weights[rows] += weight
        unread[rows] += index not in drifts
        is_usable[rows] &= not why_fixed(result, index)
    is_usable &= unread <= 1
    note_unused(unused, _UNSHARED, whole.name, int((~is_usable).sum()))
    is_dark = case.is_dark(total)
    note_unused(unused, _DARK, whole.name, int((is_usable & is_dark).sum()))

    parts = {}
    for index, (rows, at) in overlaps.lit_by.items():
        light, weight = expected[index]
        is_major = light.sum(axis=1) >= _LEAST_SHARE * total[rows].sum(axis=1)
        if (kept := (is_usable & ~is_dark)[rows] & is_major).any():
            rows, shares = rows[kept], weight[kept] / weights[rows[kept]]
            XYZ = light[kept] + shares[:, None] * (whole.XYZ - total)[rows]
            parts[index] = Readings(result.wall.name(index), whole.rgb[rows], XYZ, at[kept])
    return parts
