"""Name the edges of a gamut red, green and blue."""

from numpy.typing import ArrayLike

from tilegamut._kernels.labels import labelled_corners
from tilegamut.model.gamut import Gamut
from tilegamut.solvers.wall import Wall


def labelled_gamut(wall: Wall, black: ArrayLike, edges: ArrayLike) -> Gamut:
    """Return the gamut with these three edges from black, each as the primary that it resembles."""
    return Gamut._adopt(labelled_corners(wall.survey, black, edges))
