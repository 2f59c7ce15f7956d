"""How much brighter than the common gamut each place on the wall could be."""

from collections.abc import Callable
from functools import partial

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.model.gamut import CORNER_RGB, Gamut
from tilegamut.model.shape import Shape
from tilegamut.model.shapes.moved import slabs_in_rgb
from tilegamut.model.shared_boost import SharedBoost
from tilegamut.model.stages import Boost
from tilegamut.problem.boosts import drift_in_drive
from tilegamut.problem.options import Options
from tilegamut.problem.room.reach import demands_on_reached
from tilegamut.problem.room.room import Room

MOST = 16.0

_HALVINGS = 14
_TRIED = 48
_ROUNDING = 1e-9  # of full drive
_LEVELS = np.linspace(0, 1, 9)


def headroom(room: Room, gamut: Gamut, boost: SharedBoost | None, options: Options) -> Floats:
    """For each probe, the greatest factor on the light above black that fits: 1 to MOST."""
    factors = np.full(len(room.probes), MOST)
    colours = _hardest_colours(boost) @ gamut.edges
    for index in range(len(room.wall)):
        device, (probe, _, loads, leaks) = demands_on_reached(room, index, options.lift_black)
        box = (device.shape or device).gamut
        to_drive = np.linalg.inv(box.edges)
        loads = loads / np.maximum(1 - drift_in_drive(box, options.margin), 0.01)
        lights, lifts = colours @ to_drive, loads * (gamut.black @ to_drive - leaks)
        if shape := device.shape:
            own = _in_shape(shape, lights, loads, lifts)
        else:
            red, green, blue = ((1 - lifts) / (loads * lights.max(axis=0).clip(_ROUNDING))).T
            own = np.minimum(np.minimum(red, green), blue)
        # A dropped device does not fit. It may be driven as hard anywhere as at its worst place.
        own /= np.clip(own.min(), 1 / MOST, 1)
        factors[probe] = np.minimum(factors[probe], np.maximum(own, 1))
    return factors


def _hardest_colours(boost: SharedBoost | None) -> Floats:
    """Full colours, and paler ones up to white: with a boost, those between can be the hardest."""
    levels = np.union1d(_LEVELS, boost.knots[0] if boost else [])[:, None, None]
    colours = np.unique((levels + (1 - levels) * CORNER_RGB[1:]).reshape(-1, 3), axis=0)
    return boost(colours) if boost else colours


def _in_shape(shape: Shape, lights: Floats, loads: Floats, lifts: Floats) -> Floats:
    """A few places show which colours are the hardest, and only those are tried at all places."""
    boost = shape.as_boost()
    fits = partial(_under_ceilings, boost) if boost else partial(_in_slabs, slabs_in_rgb(shape))
    some = np.union1d(np.arange(0, len(loads), len(loads) // _TRIED + 1), loads.argmax(axis=0))
    hardest = np.unique(_greatest(fits, loads[some] * lights[:, None], lifts[some]).argmin(axis=0))
    return np.asarray(_greatest(fits, loads * lights[hardest, None], lifts).min(axis=0))


def _greatest(fits: Callable[[Floats], Floats], lights: Floats, lifts: Floats) -> Floats:
    """The factor for each colour and place."""
    low, step = np.full(lights.shape[:2], -np.log(MOST)), 2 * np.log(MOST)
    for _ in range(_HALVINGS):
        step /= 2
        low += step * fits(np.exp(low + step)[..., None] * lights + lifts)
    return np.asarray(np.exp(low))


def _under_ceilings(boost: Boost, lights: Floats) -> Floats:
    return np.asarray((lights <= boost.ceilings(lights) + _ROUNDING).all(axis=-1))


def _in_slabs(rows: Floats, lights: Floats) -> Floats:
    """Faces through black are left out, as a brighter colour leaves them only by its lift."""
    values, at_black = lights @ rows[:, :3].T + rows[:, 3], rows[:, 3]
    is_under = (values <= 1 + _ROUNDING) | (at_black > 1 - _ROUNDING)
    return np.asarray((is_under & ((values >= -_ROUNDING) | (at_black < _ROUNDING))).all(axis=-1))
