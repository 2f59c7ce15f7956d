"""The steps that a wall with a layout or with hot spots adds to the pipeline."""

from typing import NamedTuple

import numpy as np

from tilegamut.common.arrays import Indices
from tilegamut.errors import OptionError
from tilegamut.model.brightness import Brightness
from tilegamut.model.layout.layout import Layout
from tilegamut.problem.options import Options
from tilegamut.problem.room.reach import reach_of
from tilegamut.problem.room.room import Room
from tilegamut.problem.wall import Wall
from tilegamut.solvers.solution import Solution


class Setting(NamedTuple):
    """A room whose `dropped` devices are on the wall, but need not fit the gamut."""

    room: Room
    dropped: Indices

    def reach(self, lift_black: bool) -> Wall:
        return reach_of(self.room, lift_black).without(self.dropped)


def setting_of(wall: Wall, options: Options) -> Setting:
    if isinstance(options.layout, Setting):
        return options.layout
    return Setting(room_of(wall, options.layout, options.smooth), np.empty(0, dtype=np.intp))


def room_of(wall: Wall, layout: object, smooth: object) -> Room:
    if not (layout is None or isinstance(layout, Layout)):
        raise OptionError(
            "layout takes a Layout, such as Layout.grid(3, 2, overlap=0.15) or "
            f"read_layout(path); got {layout!r}"
        )
    if smooth and layout is None:
        raise OptionError(
            "--smooth (smooth=) needs to know which pictures are neighbours. Add --grid or "
            "--layout (layout=); tiles that abut are a grid with no overlap"
        )
    return Room(wall, layout)


def result_fields(room: Room, solution: Solution, options: Options) -> dict[str, object]:
    """What a result holds beyond that of a flat wall. It need not survey its room again."""
    layout = None if options.layout is None else room.layout
    return {"layout": layout, "brightness": _brightness(room, solution, options), "room": room}


def _brightness(room: Room, solution: Solution, options: Options) -> Brightness | None:
    if not options.smooth:
        return None
    from tilegamut.problem.room.headroom import headroom
    from tilegamut.problem.room.smoothing import smooth_brightness

    factors = headroom(room, solution.gamut, solution.boost, options)
    return smooth_brightness(room, factors, options.smooth)
