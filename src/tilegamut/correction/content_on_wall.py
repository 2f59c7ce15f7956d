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
    room.blend = Blend(room.layout)

    def drives(index: int, some: Indices, _: Floats, share: Floats) -> Floats:
        device, scale = room.wall.devices[index], share if blended else 1.0
        rgb = _linear(device, signals[..., some, :]) * scale
        return device.XYZ_to_drive(_spread(device, rgb)) if _has_more_channels(device) else rgb

    return light_on_wall(room, places, drives, signals.shape[:-2])


def shown_uncorrected(device: Device, signals: Floats) -> Floats:
    """The XYZ of RGB signals, shape (..., 3), sent straight to one device."""
    if _has_more_channels(device):
        return _spread(device, _linear(device, signals))
    return device.signal_to_XYZ(signals)


def _has_more_channels(device: Device) -> bool:
    return device.shape is not None and device.shape.channels != 3


def _linear(device: Device, signals: Floats) -> Floats:
    return np.stack([device.curve(c).signal_to_drive(signals[..., c]) for c in range(3)], axis=-1)


def _spread(device: Device, rgb: Floats) -> Floats:
    # How such a device spreads RGB over its channels is unknown. We take the others to join in
    # with grey, so that full signal gives its white.
    beyond = device.white - device.gamut.white
    return np.asarray(device.gamut.rgb_to_XYZ(rgb) + beyond * rgb.min(axis=-1, keepdims=True))
