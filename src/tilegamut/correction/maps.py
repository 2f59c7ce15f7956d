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
from tilegamut.model.layout.picture import Quad
from tilegamut.model.shapes.moved import Moved
from tilegamut.problem.room.reach import demands_under
from tilegamut.problem.room.room import Room

# The kernel interpolates only what is smooth between these nodes, and finds edges pixel by pixel.
# Each column of them costs time, so there are no more than the layout needs.
_ROWS = 129
_COLUMNS_FOR_QUADS, _COLUMNS_FOR_WARPS, _COLUMNS_FOR_MASKS = 33, 65, 257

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
        loads, factors = shares / room.own_light(index, at)[0], self._factors(on_wall)
        lifts = loads * (self._black - black @ self._to_leak - factors * self._offset)
        shape = (*np.shape(places)[:-1], 3)
        return (loads * factors * self._scale).reshape(shape), lifts.reshape(shape)

    def images(self, width: int, height: int) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """The gain and the lift at each pixel, as `Result.apply` uses them: (height, width, 3)."""
        gain, lift = np.empty((2, height, width, 3), dtype=np.float32)
        self.layers.write(1, gain)
        self.layers.write(0, lift)
        gain -= lift
        return gain, lift

    @cached_property
    def layers(self) -> Layers:
        """What the kernel needs, which does not depend on the frame's size."""
        room, index = self._room, self._index
        columns = self._columns()
        at = nodes(columns, max(columns, _ROWS))
        on_wall = room.layout.to_wall(index, at)
        loads, factors = 1 / room.own_light(index, at)[0], self._factors(on_wall)
        own = np.dstack([factors * self._scale, self._black - factors * self._offset])
        layers = [(0, 0, self._layer(index, at, loads))]
        for other in room.blend.neighbours(index):
            window = room.blend.window(other, on_wall)
            if on_wall[window].size:
                theirs = room.layout.to_picture(other, on_wall[window])
                layers.append(
                    (window[0].start, window[1].start, self._layer(other, theirs, loads[window]))
                )
        return Layers(own * np.tile(loads, 2), layers, bool(room.layout.masks))

    def _columns(self) -> int:
        room, field = self._room, self._room.fields[self._index]
        near = [
            room.layout.pictures[at] for at in (self._index, *room.blend.neighbours(self._index))
        ]
        if room.layout.masks or any(one.depth_in_use(np.zeros(2)) is not None for one in near):
            return _COLUMNS_FOR_MASKS
        is_flat = all(isinstance(one, Quad) for one in near)
        least = _COLUMNS_FOR_QUADS if is_flat else _COLUMNS_FOR_WARPS
        return max(least, min(field.gains.shape[1], _COLUMNS_FOR_MASKS) if field else 0)

    def _layer(self, index: int, at: Floats, loads: Floats) -> Floats:
        is_lost = np.isnan(at[..., 0])
        at = np.where(is_lost[..., None], 0.5, at).clip(-1, 2)
        first, second, weight = self._room.blend.factors(index, at)
        saved = loads * (self._room.own_light(index, at)[1] @ self._to_leak)
        return np.dstack([np.where(is_lost, _OUTSIDE, first), second, weight, saved])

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
