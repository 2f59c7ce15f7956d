"""The colours that each projector can give its share of, at every place that it lights.

At one place they form a box, with black K and the projector's own edges times g / α. The gains
scale the edges and do not turn them, so all boxes of one projector have parallel faces, and what
they have in common is one box again. The solvers therefore see one device a projector.
"""

from dataclasses import replace

import numpy as np

from tilegamut.model.device import Device
from tilegamut.model.gamut import Gamut
from tilegamut.problem.reached import reached
from tilegamut.problem.room.room import Demands, Room
from tilegamut.problem.room.shaped import box_ceilings, shape_in_reach
from tilegamut.problem.wall import Model, Wall

_THINNEST = 1e-6  # of full drive: a hopeless device must still be one that can be dropped


def reach_of(room: Room, lift_black: bool) -> Wall:
    """The wall to solve for. Without `lift_black`, each device has its own black under it."""
    if lift_black not in room.reaches:
        devices = [
            _reach(*demands_on_reached(room, index, lift_black), lift_black)
            for index in range(len(room.wall))
        ]
        room.reaches[lift_black] = Model(devices, room.wall.threads)
    return room.reaches[lift_black]


def demands_under(demands: Demands, lift_black: bool) -> Demands:
    """Where blacks are left alone, no projector has any to make up for."""
    return demands if lift_black else demands._replace(leaks=np.zeros_like(demands.leaks))


def demands_on_reached(room: Room, index: int, lift_black: bool) -> tuple[Device, Demands]:
    """A device as its residual leaves it, and the demands in amounts of that one's primaries.

    Those are so near to its own that they are taken to have the same gains.
    """
    device, demands = room.wall.devices[index], demands_under(room.demands[index], lift_black)
    if not device.residual:
        return device, demands
    device = reached(device)
    to_reached = room.edges[index] @ np.linalg.inv(device.gamut.edges)
    return device, demands._replace(leaks=demands.leaks @ to_reached)


def _reach(device: Device, demands: Demands, lift_black: bool) -> Device:
    own = (device.shape or device).gamut
    # Channels first, because NumPy reduces along a long last axis many times faster.
    leaks, loads = (np.ascontiguousarray(each.T) for each in (demands.leaks, demands.loads))
    lower = leaks.max(axis=1)
    upper = (leaks + box_ceilings(device.shape)[:, None] / loads).min(axis=1)
    widths = np.maximum(upper - lower, _THINNEST)
    black = lower @ own.edges if lift_black else own.black
    box = Gamut(black, *(black + widths[:, None] * own.edges))
    shape = None
    if device.shape:
        # Each place's light, in the device's own RGB, is scale · (the box's RGB) + offset.
        scales, offsets = demands.loads * widths, demands.loads * (lower - demands.leaks)
        shape = shape_in_reach(device.shape, box, scales, offsets)
    return replace(device, gamut=box, shape=shape, findings=(), readings=None, fit=None, field=None)
