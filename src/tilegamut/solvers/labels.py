"""Relate a gamut to the devices' own colours: name its primaries, and place its white."""

from numpy.typing import ArrayLike

from tilegamut._kernels.labels import labelled_corners, white_distance
from tilegamut.model.gamut import Gamut
from tilegamut.solvers.wall import Wall


def labelled_gamut(wall: Wall, black: ArrayLike, edges: ArrayLike) -> Gamut:
    """Return the gamut with these three edges from black, each as the primary that it resembles."""
    return Gamut._adopt(labelled_corners(wall.survey, black, edges))


def white_shift(wall: Wall, gamut: Gamut) -> tuple[float, float, float]:
    """Return how far in u′v′ the gamut's white is from the devices' average, and its x and y."""
    return white_distance(gamut.array, *wall.average_white)
