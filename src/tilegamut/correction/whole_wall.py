"""The light at places on a wall with all projectors on: what is meant, and what is predicted."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.common.arrays import Floats
from tilegamut.correction.maps import brightness_at, checked_places
from tilegamut.correction.reference import Correction
from tilegamut.model.brightness import Brightness
from tilegamut.model.layout.blend import off_the_edges
from tilegamut.problem.room.room import Room

# From a device's index, which of the places it lights, where they are in its picture and its share
# of each, to its linear drives there.
Drives = Callable[[int, np.ndarray, Floats, Floats], Floats]


def light_on_wall(
    room: Room, places: Floats, drives: Drives, scenes: tuple[int, ...] = ()
) -> Floats:
    """The XYZ at places of shape (m, 2), as (*scenes, m, 3). It is NaN where no picture falls."""
    cover, gains, black = room.lit(off_the_edges(places))
    light = np.tile(black, (*scenes, 1, 1))
    for index, rows in cover.rows():
        place, own = cover.place[rows], room.gamuts[index]
        sent = drives(index, place, cover.at[rows], cover.share[rows, None])
        amounts = own.XYZ_to_rgb(room.wall.devices[index].drive_to_XYZ(sent))
        light[..., place, :] += gains[rows] * amounts @ own.edges
    light[..., np.bincount(cover.place, minlength=len(places)) == 0, :] = np.nan
    return light


def predicted(
    room: Room, correction: Callable[[int], Correction], rgb: ArrayLike, places: ArrayLike
) -> Floats:
    """What the corrected wall shows for linear wall RGB, with any clipping."""
    colours, flat, shape = _paired(rgb, places)
    light = light_on_wall(room, flat, lambda i, some, at, _: correction(i).drive(colours[some], at))
    return light.reshape(shape)


def meant(
    room: Room,
    above_black: ArrayLike,
    black: Floats | None,
    brightness: Brightness | None,
    places: ArrayLike,
) -> Floats:
    """The XYZ that a light should come to over `black`, or over the wall's own if that is None."""
    lights, flat, shape = _paired(above_black, places)
    floor = room.lit(off_the_edges(flat)).black if black is None else black
    return np.asarray(floor + brightness_at(room, brightness, flat) * lights).reshape(shape)


def _paired(colours: ArrayLike, places: ArrayLike) -> tuple[Floats, Floats, tuple[int, ...]]:
    colours, places = np.asarray(colours, dtype=np.float64), checked_places(places)
    shape = np.broadcast_shapes(colours.shape[:-1], places.shape[:-1])
    colours, places = np.broadcast_to(colours, (*shape, 3)), np.broadcast_to(places, (*shape, 2))
    return colours.reshape(-1, 3), places.reshape(-1, 2), (*shape, 3)
