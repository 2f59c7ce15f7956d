"""What real devices do that a smooth model takes for a wrong reading."""

import numpy as np
from numpy.typing import NDArray

from tilegamut.common.arrays import Floats
from tilegamut.fitting.corners import is_corner
from tilegamut.fitting.wrong.suspects import Suspects
from tilegamut.model.gamut import Gamut

# The signals under which a channel may be crushed, and over which it may clip.
_CRUSH, _CLIP = 48 / 255, 0.7
# A miss lies along a direction if less than this share of it is left over.
_ASIDE = 0.35
_BOOST, _FLAT = 0.03, 0.03
_WITNESSES = 2


class Excuses:
    """Of the suspects among some patches. Colours are in the own RGB of a rough `gamut`."""

    def __init__(self, gamut: Gamut, rgb: Floats, XYZ: Floats, found: Suspects) -> None:
        self._rgb, self._far = rgb, found.far
        self._read, self._expected = gamut.XYZ_to_rgb(XYZ), gamut.XYZ_to_rgb(found.expected)
        self._misses = self._read - self._expected

    def unwitnessed(self) -> NDArray[np.bool_]:
        """The corners that too few other patches contradict."""
        rgb, excused = self._rgb, np.zeros_like(self._far)
        is_grey = np.ptp(rgb, axis=1) == 0
        for row in np.flatnonzero(self._far & is_corner(rgb)):
            lit, miss = rgb[row] > 0, self._misses[row]
            if lit.sum() == 1:  # greys cannot tell which primary is out
                witnesses = ~self._far & ~is_grey & (rgb[:, lit] > 0).all(axis=1)
            elif not _lies_along(miss, rgb[row]):
                continue
            elif lit.sum() == 2:  # a colour wheel may have a segment for it
                witnesses = ~self._far & ((rgb > 0) == lit).all(axis=1)
            elif miss.sum() < 0:  # a power limit may dim white, but not below the greys
                witnesses = is_grey & (self._read.sum(axis=1) > (1 + _FLAT) * self._read[row].sum())
            else:  # a boost may set in above the lightest grey
                witnesses = np.zeros_like(is_grey)
            excused[row] = witnesses.sum() < _WITNESSES
        return excused

    def sharp(self) -> NDArray[np.bool_]:
        """The suspects that a boost's onset, a clip or a crush could explain."""
        rgb, misses = self._rgb, self._misses
        may_bend = ((rgb > 0) & (rgb <= _CRUSH)) | ((rgb >= _CLIP) & (rgb < 1) & (misses > 0))
        for row in np.flatnonzero(self._far & (rgb == 1).any(axis=1)):
            below = (rgb >= _CLIP) & (rgb < 1) & (np.abs(self._read - self._read[row]) < _FLAT)
            may_bend[row] |= (rgb[row] == 1) & below.any(axis=0)
        aside, whole = (np.linalg.norm(one, axis=1) for one in (misses * ~may_bend, misses))
        boosted = (rgb.min(axis=1) > 0) & _lies_along(misses, self._boost())
        return np.asarray(self._far & ((aside < _ASIDE * whole) | boosted))

    def _boost(self) -> Floats:
        """What white has beyond the sum of the primaries; zero if it has no more."""
        colours = np.where(self._far[:, None], self._expected, self._read)
        white = self._read[(self._rgb == 1).all(axis=1)]
        primaries = [colours[(self._rgb == one).all(axis=1)] for one in np.eye(3)]
        if not all(map(len, (white, *primaries))):
            return np.zeros(3)
        extra = np.median(white, axis=0) - np.sum([one.mean(axis=0) for one in primaries], axis=0)
        return np.asarray(extra * (extra.mean() > _BOOST))


def _lies_along(misses: Floats, direction: Floats) -> NDArray[np.bool_]:
    along = np.square(misses @ direction)
    return np.asarray(
        along > (1 - _ASIDE**2) * np.sum(misses**2, axis=-1) * (direction @ direction)
    )
