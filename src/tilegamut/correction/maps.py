"""The part of a correction that differs from pixel to pixel."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tilegamut._kernels.maps import Layers
from tilegamut.common.arrays import Floats
from tilegamut.common.grids import nodes
from tilegamut.errors import OptionError
from tilegamut.model.brightness import Brightness
from tilegamut.model.device import Device
from tilegamut.model.gamut import Gamut
from tilegamut.model.layout.blend import off_the_edges
from tilegamut.model.shapes.moved import Moved
from tilegamut.problem.room.reach import demands_under
from tilegamut.problem.room.room import Room

# The kernel interpolates only what is smooth between these nodes, and finds edges pixel by pixel.
NODES = 129
_NODES_FOR_MASKS = 257

_OUTSIDE = -1.0


class Maps:
    """A gain and a lift for each channel, at each place in one projector's picture.

    They make up for its hot spot and tint, blend it with its neighbours and level the black. They
    follow its table, in linear light: light = gain · table + lift. The gain is at most 1.

    For a device with a white boost, light is in amounts of its red, green and blue, and becomes
    drive only after the maps. For any other it is the drive itself.
    """

    def __init__(
        self, room: Room, index: int, gamut: Gamut, brightness: Brightness | None, lift_black: bool
    ) -> None:
        self._room, self._index, self._brightness = room, index, brightness
        self._to_leak = room.to_drive[index] * lift_black
        self._black = gamut.black @ self._to_leak
        probe, _, loads, leaks = demands_under(room.demands[index], lift_black)
        factors = self._factors(room.probes[probe])
        # A primary may need less of some channel than black does. The table then takes over as
        # much of the lift as keeps it from going negative.
        lowest = np.minimum(gamut.edges @ room.to_drive[index], 0).sum(axis=0)
        least_lift = ((self._black - leaks) / factors).min(axis=0)
        self._offset = np.maximum(np.minimum(-lowest, least_lift), 0)
        self._scale = 1 / (loads * factors).max(axis=0)
        own = room.gamuts[index]
        black = (gamut.black if lift_black else own.black) - self._offset @ own.edges
        self._table_gamut = Gamut(black, *(black + self._scale[:, None] * own.edges))

    @cached_property
    def table_device(self) -> Device:
        """The device as its table sees it, through the maps."""
        device, gamut = self._room.wall.devices[self._index], self._table_gamut
        return replace(device, gamut=gamut, shape=device.shape and Moved(device.shape, gamut))

    def at(self, places: ArrayLike) -> tuple[Floats, Floats]:
        """The gain and the lift at places in the picture, (..., 2), in double precision."""
        room, index = self._room, self._index
        at = off_the_edges(checked_places(places).reshape(-1, 2))
        on_wall = room.layout.to_wall(index, at)
        cover, _, black = room.lit(on_wall)
        own, shares = slice(*cover.starts[index : index + 2]), np.zeros((len(at), 1))
        shares[cover.place[own], 0] = cover.share[own]
        loads, factors = shares / room.gains_at(index, at), self._factors(on_wall)
        lifts = loads * (self._black - black @ self._to_leak - factors * self._offset)
        shape = (*np.shape(places)[:-1], 3)
        return (loads * factors * self._scale).reshape(shape), lifts.reshape(shape)

    def images(self, width: int, height: int) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """The gain and the lift at each pixel, as `Result.apply` uses them: (height, width, 3)."""
        gain, lift = np.empty((2, height, width, 3), dtype=np.float32)
        self.layers.write(gain, lift)
        return gain, lift

    @cached_property
    def layers(self) -> Layers:
        """What the kernel needs, which does not depend on the frame's size."""
        room, index = self._room, self._index
        count = _NODES_FOR_MASKS if room.layout.masks else NODES
        at = nodes(count, count)
        on_wall = room.layout.to_wall(index, at)
        own = np.dstack([self._scale / room.gains_at(index, at), self._factors(on_wall)])
        layers = [(0, 0, self._layer(index, at))]
        for other in room.blend.neighbours(index):
            rows, columns = room.blend.window(other, on_wall)
            if (window := on_wall[rows, columns]).size:
                theirs = room.layout.to_picture(other, window)
                layers.append((rows.start, columns.start, self._layer(other, theirs)))
        floor, offset = self._black / self._scale, self._offset / self._scale
        return Layers(own, floor, offset, layers, bool(room.layout.masks))

    def _layer(self, index: int, at: Floats) -> Floats:
        is_lost = np.isnan(at[..., 0])
        at = np.where(is_lost[..., None], 0.5, at).clip(-1, 2)
        first, second, weight = self._room.blend.factors(index, at)
        leaks = self._room.black_at(index, at) @ self._to_leak / self._scale
        return np.dstack([np.where(is_lost, _OUTSIDE, first), second, weight, leaks])

    def _factors(self, on_wall: Floats) -> Floats:
        return brightness_at(self._room, self._brightness, on_wall)

    def __repr__(self) -> str:
        return f"<Maps of {self._room.wall.name(self._index)!r}>"


def brightness_at(room: Room, brightness: Brightness | None, places: Floats) -> Floats:
    """The factor on the light above black at places on the wall, shape (..., 1)."""
    if brightness is None:
        return np.ones((*places.shape[:-1], 1))
    if room.layout.ring:
        places = np.stack([places[..., 0] % 1, places[..., 1]], axis=-1)
    return brightness.at(places)[..., None]


def checked_places(places: ArrayLike) -> Floats:
    try:
        array = np.asarray(places, dtype=np.float64)
    except (TypeError, ValueError):
        array = np.empty(0)
    if array.shape[-1:] != (2,) or not np.all((array >= 0) & (array <= 1)):
        raise OptionError("places are (across, down), each from 0 to 1, in shape (..., 2)")
    return array
