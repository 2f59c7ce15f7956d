"""What real devices do that a smooth model takes for a wrong reading."""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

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
# Among so many neighbours, one whose miss has this cosine with a reading's bears it out.
_NEIGHBOURS, _ALIKE = 6, 0.85
_STALE = 0.012
# As shares of light: what a power limit or a crush may take, and how far noise passes black.
_MOST_LIMITED, _MOST_CRUSHED, _BELOW_BLACK = 0.3, 0.012, 5e-4


class Excuses:
    """Of the suspects among some patches. Colours are in the own RGB of a rough `gamut`."""

    def __init__(self, gamut: Gamut, rgb: Floats, XYZ: Floats, found: Suspects) -> None:
        self._rgb, self._XYZ, self._found, self._far = rgb, XYZ, found, found.far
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
                if np.linalg.norm(miss) < _MOST_LIMITED:  # nor can mixtures, if it is only a little
                    witnesses &= (rgb[:, ~lit] == 0).all(axis=1)
            elif not _lies_along(miss, rgb[row]):
                continue
            elif lit.sum() == 2:  # a colour wheel may add to it, or a power limit take some
                if miss[lit].mean() < -_MOST_LIMITED:
                    continue
                witnesses = ~self._far & ((rgb > 0) == lit).all(axis=1)
            elif miss.sum() < 0:  # a power limit may dim white, but not below the greys
                witnesses = is_grey & (self._read.sum(axis=1) > (1 + _FLAT) * self._read[row].sum())
            else:  # a boost may set in above the lightest grey
                witnesses = np.zeros_like(is_grey)
            excused[row] = witnesses.sum() < _WITNESSES
        return excused

    def corroborated(self) -> NDArray[np.bool_]:
        """The suspects that are only somewhat out, as a neighbour is: the device bends there.

        That does not hold for a reading that repeats the one before, or is out in one of X, Y, Z.
        """
        XYZ, gaps = self._XYZ, self._XYZ - self._found.expected
        sizes, levels = np.linalg.norm(gaps, axis=1), np.linalg.norm(XYZ, axis=1)
        steps = np.linalg.norm(XYZ - np.roll(XYZ, 1, axis=0), axis=1)
        is_stale = steps < np.minimum(_STALE * levels, sizes / 4)
        shares = np.sort(
            np.abs(gaps) / (np.abs(self._found.expected) + _STALE * levels[:, None] + 1e-12)
        )
        is_lopsided = (shares[:, 2] > _MOST_LIMITED / 2) & (shares[:, 1] < shares[:, 2] / 5)
        may_be_true = ~is_stale & ~is_lopsided & (sizes < _MOST_LIMITED * levels)
        rows, excused = np.flatnonzero(self._far & may_be_true), np.zeros_like(self._far)
        near = np.asarray(KDTree(self._rgb).query(self._rgb[rows], _NEIGHBOURS + 1)[1])[:, 1:]
        along = np.einsum("pc,pnc->pn", gaps[rows], gaps[near]) / sizes[rows, None]
        agrees = (
            (along > _ALIKE * sizes[near]) & (along > sizes[rows, None] / 3) & may_be_true[near]
        )
        excused[rows] = agrees.any(axis=1)
        return excused

    def sharp(self) -> NDArray[np.bool_]:
        """The suspects that a boost's onset, a clip or a crush could explain."""
        rgb, misses = self._rgb, self._misses
        may_bend = (rgb > 0) & (rgb <= _CRUSH) & (np.abs(misses) < _MOST_CRUSHED)
        may_bend &= self._read > -_BELOW_BLACK
        may_bend |= (rgb >= _CLIP) & (rgb < 1) & (misses > 0)
        for row in np.flatnonzero(self._far & (rgb == 1).any(axis=1)):
            below = (rgb >= _CLIP) & (rgb < 1) & (np.abs(self._read - self._read[row]) < _FLAT)
            may_bend[row] |= (rgb[row] == 1) & below.any(axis=0)
        aside, whole = (np.linalg.norm(one, axis=1) for one in (misses * ~may_bend, misses))
        boosted = (rgb.min(axis=1) > 0) & _lies_along(misses, self._boost())
        boosted &= (self._read > (1 - _MOST_LIMITED / 2) * self._alone()).all(axis=1)
        return np.asarray(self._far & ((aside < _ASIDE * whole) | boosted))

    def _alone(self) -> Floats:
        """Roughly the light of each patch's channels on their own, to which a boost only adds."""
        rgb, alone = self._rgb, np.zeros_like(self._rgb)
        for at in range(3):
            ramp = np.flatnonzero(~self._far & (rgb[:, at] == rgb.sum(axis=1)))
            ramp = ramp[rgb[ramp, at].argsort()]
            roots = np.sqrt(np.maximum(np.append(0, self._read[ramp, at]), 0))
            alone[:, at] = np.interp(rgb[:, at], np.append(0, rgb[ramp, at]), roots) ** 2
        return alone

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
