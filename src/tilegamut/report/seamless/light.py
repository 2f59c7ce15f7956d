"""The light on a wall with maps, before and after correction, as the model has it."""

from functools import cache

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.correction.content_on_wall import corrected, uncorrected
from tilegamut.problem.room.room import Room, abutting
from tilegamut.report.grid import Grid
from tilegamut.result import Result


def room_as_drawn(result: Result, grid: Grid) -> Room:
    """The result's own layout. Pictures without one abut, so any grid suits their corrections."""
    if result.layout is not None:
        return result.room
    return Room(result.wall, abutting(grid.devices, (grid.columns, grid.rows)))


def before_and_after(
    result: Result, room: Room, signals: Floats, places: Floats
) -> tuple[Floats, Floats]:
    """The XYZ of scenes of shape (s, m or 1, 3) at m places. It is NaN where no picture falls."""
    signals = np.broadcast_to(signals, (len(signals), len(places), 3))
    correction = cache(lambda index: result.correction(index, range="full"))
    return uncorrected(room, signals, places), corrected(room, correction, signals, places)
