"""How wrong a device looks when the gamut does not fit it and its drives clip."""

import numpy as np

from tilegamut.model.arrays import Floats, Indices
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.gamut import Gamut
from tilegamut.solvers.chunks import map_chunks
from tilegamut.solvers.wall import Wall


def clipping_errors(wall: Wall, devices: Indices, gamut: Gamut, *, lift_black: bool) -> Floats:
    """Each device's largest ΔE2000 from the wall, over the gamut's eight corners.

    Without `lift_black`, the comparison is with what the device would show if nothing clipped.
    """
    corners, white = gamut.corners, np.abs(gamut.white + (0 if lift_black else wall.mean[0]))

    def errors_of(piece: slice) -> Floats:
        part = wall.subset(devices[piece])
        readings = np.asarray(part.array, dtype=np.float64)
        black, edges = readings[:, :1], readings[:, 1:] - readings[:, :1]
        wanted = corners + black * (not lift_black)
        shown = black + np.clip((wanted - black) @ np.linalg.inv(edges), 0, 1) @ edges
        for index, shape in part.shapes.items():
            shown[index] = shape.drive_to_XYZ(shape.XYZ_to_drive(wanted[index]))
        return np.asarray(delta_E_2000(wanted, shown, white).max(axis=1))

    return np.concatenate([np.empty(0), *map_chunks(errors_of, len(devices), wall.threads)])
