"""What a wall shows for content, with its corrections and without.

`signals` has shape (..., m, 3): any number of scenes, each with a signal for all m places.
"""

from collections.abc import Callable
from copy import copy

import numpy as np

from tilegamut.common.arrays import Floats, Indices
from tilegamut.correction.reference import Correction
from tilegamut.correction.whole_wall import light_on_wall
from tilegamut.model.device import Device
from tilegamut.model.layout.blend import Blend
from tilegamut.problem.room.room import Room


def corrected(
    room: Room,
    correction: Callable[[int], Correction],
    signals: Floats,
    places: Floats,
    *,
    with_maps: bool = True,
) -> Floats:
    """The XYZ through each projector's table, and through its maps unless they are left out."""
    rgb = correction(0).wall_rgb(signals)

    def drives(index: int, some: Indices, at: Floats, _: Floats) -> Floats:
        return correction(index).drive(rgb[..., some, :], at if with_maps else None)

    return light_on_wall(room, places, drives, signals.shape[:-2])


def uncorrected(room: Room, signals: Floats, places: Floats, *, blended: bool = True) -> Floats:
    """The XYZ with no correction. A plain blend scales each projector's linear drives by its share.

    Those shares follow the layout alone, and know nothing of which projector is the brighter.
    """
    room = copy(room)
    room.blend = Blend(room.layout, np.ones(len(room.layout)))

    def drives(index: int, some: Indices, _: Floats, share: Floats) -> Floats:
        own = plain_drives(room.wall.devices[index], signals[..., some, :])
        return own * share if blended else own

    return light_on_wall(room, places, drives, signals.shape[:-2])


def plain_drives(device: Device, signals: Floats) -> Floats:
    """The linear drives for RGB sent straight to a device. Further channels join in with grey."""
    rgb = [device.curve(channel).signal_to_drive(signals[..., channel]) for channel in range(3)]
    further = device.shape.channels - 3 if device.shape else 0
    return np.stack(rgb + [np.min(rgb, axis=0) for _ in range(further)], axis=-1)
