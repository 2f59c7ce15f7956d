"""The ways in which files write a colour, brought to XYZ by the formulas of CIE 15:2004."""

import numpy as np
from numpy.typing import NDArray

from tilegamut.common.arrays import Floats
from tilegamut.readers.numbers import NumberError

# The white of the ICC connection space (ICC.1), to which Lab in profiles and CGATS files refers.
D50 = np.array([0.9642, 1.0, 0.8249])
# Noise can put a dark reading a little outside the chromaticity diagram, but no further.
_LEAST_CHROMATICITY, _MOST_CHROMATICITY = -0.25, 1.0
_LEAST_Y = 1e-6


def from_xyY(x: float, y: float, Y: float) -> list[float]:
    """XYZ from chromaticity and luminance. No light is black, whatever x and y say."""
    if Y == 0:
        return [0.0, 0.0, 0.0]
    if not all(_LEAST_CHROMATICITY <= value <= _MOST_CHROMATICITY for value in (x, y)):
        raise NumberError(f"x = {x:g}, y = {y:g} is not a chromaticity; check the column headings")
    if abs(y) < _LEAST_Y:
        raise NumberError("y is 0 but Y is not, which is no colour; measure the patch again")
    return [x * Y / y, Y, (1 - x - y) * Y / y]


def is_chromaticity(x: Floats, y: Floats) -> NDArray[np.bool_]:
    """Which pairs `from_xyY` would take."""
    is_inside = (np.minimum(x, y) >= _LEAST_CHROMATICITY) & (np.maximum(x, y) <= _MOST_CHROMATICITY)
    return np.asarray(is_inside & (np.abs(y) >= _LEAST_Y))


def uv_to_xy(uv: Floats) -> Floats:
    """x and y from CIE 1976 u′ and v′, shape (m, 2). What is far from any colour stays so."""
    divisor = np.maximum(6 * uv[:, :1] - 16 * uv[:, 1:] + 12, _LEAST_Y)
    return np.asarray(uv * [9, 4] / divisor)


def Lab_to_XYZ(Lab: Floats) -> Floats:
    """XYZ with a white of Y = 1, from CIELAB relative to D50, shape (..., 3)."""
    L, a, b = np.moveaxis(Lab, -1, 0)
    grey = (L + 16) / 116
    bent = np.stack([grey + a / 500, grey, grey - b / 200], axis=-1)
    return np.asarray(D50 * np.where(bent > 6 / 29, bent**3, (bent - 4 / 29) * (108 / 841)))
