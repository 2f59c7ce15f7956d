"""What a result remembers from its earlier rounds."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.model.device import Device
from tilegamut.model.gamut import CORNER_RGB
from tilegamut.model.readings import Readings
from tilegamut.problem.amended import AmendedWall
from tilegamut.problem.wall import Wall
from tilegamut.result import Result
from tilegamut.result.refinement import DeviceChange, Refinement

# So many earlier corrections can be recognised. Each costs as much to store as the present one.
_MODELS_KEPT = 3


def changes_of(result: Result, index: int) -> list[DeviceChange]:
    return [one for each in result.refinements for one in each.changes if one.position == index]


def evidence_of(result: Result, index: int) -> Readings:
    """All that was ever read of a device at its reference place, as it would read by its model.

    If it came with no readings, its corners stand for them.
    """
    device = result.devices[index]
    if device.readings:
        rgb, XYZ = device.readings.rgb, device.readings.XYZ
    else:
        rgb, XYZ = CORNER_RGB[:4], device.gamut.array
        if device.shape and device.shape.as_boost():
            rgb, XYZ = CORNER_RGB[[0, 1, 2, 3, 7]], np.vstack([XYZ, device.white])
    since: Floats = np.eye(3)
    for change in reversed(changes_of(result, index)):
        if change.is_refitted:
            break
        if pending := change.pending:
            rgb, XYZ = np.vstack([rgb, pending.rgb]), np.vstack([XYZ, pending.XYZ @ since])
        since = np.array(change.drift) @ since
    return Readings(device.name, rgb, XYZ)


def wall_with(wall: Wall, devices: Mapping[int, Device]) -> Wall:
    """The wall with other devices at some positions, and the same floor and stand-ins."""
    every = [devices.get(index, device) for index, device in enumerate(wall.devices)]
    if isinstance(wall, AmendedWall):
        return AmendedWall(every, wall.amendments, wall.threads)
    return Wall(every, wall.threads)


def earlier_results(result: Result) -> Iterator[Result]:
    """The result as it corrected before each round, the latest first, as far as it is known."""
    for each in reversed(result.refinements):
        devices = {one.position: one.earlier for one in each.changes if one.earlier}
        if not devices:
            return
        wall = wall_with(result.wall, devices)
        result = replace(
            result, wall=wall, gamut=each.gamut, boost=each.boost, brightness=each.brightness
        )
        yield result


def with_round(result: Result, latest: Refinement) -> tuple[Refinement, ...]:
    rounds = (*result.refinements, latest)
    forgotten = tuple(
        replace(each, changes=tuple(replace(one, earlier=None) for one in each.changes))
        for each in rounds[:-_MODELS_KEPT]
    )
    return forgotten + rounds[-_MODELS_KEPT:]
