"""What a device was really sent: the correction as a player computes and rounds it."""

from collections.abc import Iterator
from numbers import Integral
from typing import NamedTuple

import numpy as np
from scipy.ndimage import map_coordinates

from tilegamut.common.arrays import Floats
from tilegamut.correction.cube_grid import CubeGrid, tetrahedra
from tilegamut.correction.reference import Correction
from tilegamut.errors import OptionError
from tilegamut.result.export_options import ExportOptions

THROUGH = ("exact", "cube", "trilinear")
_USUAL_BITS = (None, 10, 8)
_BITS = range(8, 17)


class Route(NamedTuple):
    """`through` is "exact" for a CLF, a shader or `apply`. The others look up the .cube file."""

    through: str = "exact"
    bits: int | None = None


def possible_routes(options: ExportOptions, through: str | None, bits: int | None) -> list[Route]:
    """All that agree with what the caller knows, the plainest first."""
    if through is not None and through not in THROUGH:
        raise OptionError(f"--through (through=) is one of {', '.join(THROUGH)}, not {through!r}")
    if bits is not None and not (isinstance(bits, Integral) and int(bits) in _BITS):
        raise OptionError(f"--bits (bits=) is a whole number from 8 to 16, not {bits!r}")
    known = THROUGH if options.formats is None or "cube" in options.formats else THROUGH[:1]
    return [
        Route(way, depth)
        for way in (known if through is None else [through])
        for depth in (_USUAL_BITS if bits is None else [int(bits)])
    ]


def signals_sent(
    correction: Correction, rgb: Floats, at: Floats | None, routes: list[Route], cube_size: int
) -> Iterator[Floats]:
    """For each route, the device's signal from 0 at its black to 1 at its white."""
    table = None
    for through, bits in routes:
        # Video levels differ with the depth. Files hold those of 10 bits; `apply` takes its own.
        depth = 8 if bits == 8 else 10
        if through == "exact" or correction.channels != 3:
            values = correction(rgb, depth, at)
        else:
            table = CubeGrid(correction, cube_size).table(correction) if table is None else table
            values = _after_maps(correction, _looked_up(table, cube_size, rgb, through), at)
        if bits:
            values = np.rint(values * (2**bits - 1)) / (2**bits - 1)
        yield as_signal(correction, values, depth)


def as_signal(correction: Correction, values: Floats, bits: int = 10) -> Floats:
    """What a device makes of values in the correction's range."""
    black, white = correction.signal.levels(bits)
    return np.clip((values - black) / (white - black), 0, 1).round(9)


def _looked_up(table: Floats, size: int, rgb: Floats, through: str) -> Floats:
    if through == "cube":
        corners, weights = tetrahedra(rgb, size)
        return np.asarray(np.einsum("pk,pkc->pc", weights, table[corners]))
    planes, at = table.T.reshape(3, size, size, size), (size - 1) * rgb.T[::-1]
    return np.column_stack([map_coordinates(one, at, order=1, mode="nearest") for one in planes])


def _after_maps(correction: Correction, values: Floats, at: Floats | None) -> Floats:
    if correction.maps is None or at is None:
        return values
    device, (gain, lift) = correction.device, correction.maps.at(at)
    light = gain * device.gamut.XYZ_to_rgb(correction.shown(values)) + lift
    drives = device.XYZ_to_drive(device.gamut.rgb_to_XYZ(light))
    return correction.signal.to_range(device.drive_to_signal(drives))
