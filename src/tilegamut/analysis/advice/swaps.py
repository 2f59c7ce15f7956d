"""Solve a wall again with a spare in the place of one of its devices."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.analysis.reruns import subset_solver
from tilegamut.analysis.subsets import Answer
from tilegamut.errors import DeviceError
from tilegamut.model.device import Device
from tilegamut.model.gamut import Gamut
from tilegamut.problem.amended import AmendedWall, Amendments
from tilegamut.problem.room.reach import reach_of
from tilegamut.problem.room.room import Room
from tilegamut.problem.wall import Model, Wall
from tilegamut.result import Result
from tilegamut.solvers.registry import method_named


def swapper(
    result: Result, options: Mapping[str, Any], replacement: Device | Gamut | ArrayLike
) -> Callable[[int], Answer]:
    """A function from a device's position to the answer with the spare in its place."""
    try:
        spare = Wall([replacement])
        if isinstance(result.wall, AmendedWall):  # it was read with the same noise
            spare = AmendedWall([replacement], Amendments(result.wall.amendments.black_floor)).model
    except DeviceError as error:
        raise DeviceError(f"the replacement must be one usable device: {error}") from None
    if result.has_maps or spare.has_fields:
        return partial(_swapped_in_room, result, options, spare.devices[0])
    wall = result.wall.model.without(result.dropped)
    if wall.is_boxes and spare.is_boxes:
        stocked = Wall(np.concatenate([wall.array, spare.array]), wall.threads)
    else:
        stocked = Wall([*wall.devices, *spare.devices], wall.threads)
    solver = subset_solver(stocked, method_named(result.method).facade, options)
    return lambda position: solver.without([position - np.sum(result.dropped < position)])


def _swapped_in_room(
    result: Result, options: Mapping[str, Any], spare: Device, position: int
) -> Answer:
    """A spare that was read at one place is taken to fall off as the device before it did."""
    devices = list(result.wall.model.devices)
    old = devices[position]
    devices[position] = replace(spare, name=old.name, field=spare.field or old.field)
    room = Room(Model(devices), result.layout and replace(result.layout, names=None))
    reach = reach_of(room, result.lift_black).without(result.dropped)
    return subset_solver(reach, method_named(result.method).facade, options).without([])
