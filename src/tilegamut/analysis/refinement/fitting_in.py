"""How far a wall falls short of its gamut, as it would be seen."""

from collections.abc import Iterator

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.correction.maps import brightness_at
from tilegamut.model.colour import delta_E_2000
from tilegamut.problem.reached import SHORTFALL
from tilegamut.result import Result

# ΔE2000 beside white hides a black that is too bright, so that may miss by this share of itself.
_BLACK = 0.03
_LEAST_BLACK = 1e-5  # of white: a miss that nobody sees, however deep the black
_STEPS = np.indices((9, 9, 9)).reshape(3, -1).T
_SURFACE = (_STEPS[(_STEPS % 8 == 0).any(axis=1) | (np.ptp(_STEPS, axis=1) == 0)] / 8) ** 2.2


def misses(result: Result, changed: list[int]) -> Floats:
    """For each device that may have changed, its worst colour and its black, in what is allowed.

    With maps that is every device, as each makes up for its neighbours' blacks.
    """
    indices = range(len(result.wall)) if result.has_maps else changed
    white, found = np.abs(result.white), []
    for index in (each for each in indices if each not in result.dropped):
        shown, wanted = map(np.array, zip(*_colours(result, index), strict=True))
        level = np.maximum(np.abs(wanted[:, 0]).max(axis=1), _LEAST_BLACK * white[1] / _BLACK)
        black = np.abs(shown - wanted)[:, 0].max(axis=1) / level
        found.append([delta_E_2000(shown, wanted, white).max() / SHORTFALL, black.max() / _BLACK])
    return np.array(found)


def _colours(result: Result, index: int) -> Iterator[tuple[Floats, Floats]]:
    """What a device shows and should show, black first. With maps, at its hardest places."""
    device, gamut = result.wall.model.devices[index], result.gamut
    own = (device.shape or device).gamut
    light = (result.boost(_SURFACE) if result.boost else _SURFACE) @ gamut.edges
    places = [(np.ones(3), own.black, 1.0)]
    if result.has_maps:
        probe, _, loads, leaks = result.room.demands[index]
        factors = brightness_at(result.room, result.brightness, result.room.probes[probe])
        rows = np.union1d((loads * factors).argmax(axis=0), leaks.argmax(axis=0))
        places = [(loads[row], leaks[row] @ own.edges, float(factors[row, 0])) for row in rows]
    for load, black, factor in places:
        wanted = factor * light + (gamut.black if result.lift_black else black)
        asked = own.rgb_to_XYZ(load * own.XYZ_to_rgb(wanted - black + own.black))
        given = own.XYZ_to_rgb(device.drive_to_XYZ(device.XYZ_to_drive(asked)))
        yield black + (given / load) @ own.edges, wanted
