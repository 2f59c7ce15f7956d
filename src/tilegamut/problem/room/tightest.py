"""Where in its picture a projector is at its limit."""

from typing import NamedTuple

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.model.finding import some_names
from tilegamut.model.places import region_name
from tilegamut.problem.room.reach import demands_under
from tilegamut.problem.room.room import Room
from tilegamut.problem.samples import Samples


class Place(NamedTuple):
    """A place in a device's picture and on the wall, each as (across, down) from the top left.

    `shared_with` names the other devices whose light falls there.
    """

    in_picture: tuple[float, float]
    on_wall: tuple[float, float]
    shared_with: tuple[str, ...] = ()

    def __str__(self) -> str:
        name = region_name(self.in_picture)
        across, down = (f"{100 * share:.0f} %" for share in self.in_picture)
        overlap = f", where it overlaps {some_names(self.shared_with)}" if self.shared_with else ""
        return f"the {name} of its picture ({across} across, {down} down){overlap}"


def dimmest_place(room: Room, reach: Samples, white: Floats, lift_black: bool) -> tuple[str, Place]:
    """The name of the device that has least to spare for white, and where that is."""
    index = reach.owner(int(reach.excess(white).argmax()))
    return room.wall.name(index), tightest_place(room, index, white[None], lift_black)


def tightest_place(room: Room, index: int, colours: Floats, lift_black: bool) -> Place:
    """Where a device has least drive to spare for any of these XYZ, shape (m, 3)."""
    probe, at, loads, leaks = demands_under(room.demands[index], lift_black)
    lights = (colours @ room.to_drive[index])[:, None] - leaks
    row = np.maximum(loads * lights - 1, -lights).max(axis=(0, 2)).argmax()
    others = (other for other in room.lighting(probe[row]) if other != index)
    (across, down), (x, y) = at[row].round(3).tolist(), room.probes[probe[row]].round(4).tolist()
    return Place((across, down), (x, y), tuple(map(room.wall.name, others)))
