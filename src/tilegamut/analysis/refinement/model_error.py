"""How a model's errors at different colours go together, before anything is read."""

import numpy as np
from scipy.spatial.distance import cdist

from tilegamut.common.arrays import Floats, Indices
from tilegamut.model.gamut import Gamut

# In square roots of light, which are near to signals.
_CURVE_LENGTH, _MIXING_LENGTH, _FAR = 0.35, 0.5, 0.15
_LEAST = 0.01
# Errors are about even in CIELAB, so they grow with the light to the power of this plus a half.
_GROWTH = 0.1
_SAG = 0.5


class ModelError:
    """That of a device with these primaries and this white, which was read at colours `known`."""

    def __init__(self, own: Gamut, white: Floats, known: Floats) -> None:
        self._own, self._top = own, np.abs(own.XYZ_to_rgb(white))
        self._known = self._points(known)

    def _points(self, XYZ: Floats) -> Floats:
        return np.sqrt(np.maximum(self._own.XYZ_to_rgb(XYZ) / self._top, 0))

    def nearest(self, shown: Floats, most: int) -> Indices:
        """The known colours that say most about these: each one's nearest, then its next."""
        ranks = cdist(self._points(shown), self._known).argsort(axis=1, kind="stable").T.ravel()
        firsts = np.sort(np.unique(ranks, return_index=True)[1])
        return np.asarray(ranks[firsts[:most]])

    def covariance(self, shown: Floats, read: Floats) -> Floats:
        """Of the XYZ of m patches, (3m, 3m), in units of the error at white.

        Each channel's curve may be off, and so may any mixture. And a model that was fitted to
        a few colours tends to sag the same way between all of them, which looks most like a drift.
        """
        points, roots = self._points(shown), self._points(read)
        whole = np.sqrt(np.square(roots).mean(axis=1)) + _LEAST
        mixing = _matern(cdist(points, points) / _MIXING_LENGTH)
        away = np.minimum(cdist(points, self._known).min(axis=1) / _FAR, 1)
        mixing += _SAG * np.outer(away, away)
        channels = []
        for at, root in zip(points.T, roots.T, strict=True):
            curve = _matern(np.abs(np.subtract.outer(at, at)) / _CURVE_LENGTH) / 4
            size = whole ** (2 * _GROWTH) * (root + whole) / 2
            channels.append(np.outer(size, size) * mixing + np.outer(root, root) * curve)
        edges = self._top[:, None] * self._own.edges
        blocks = np.tensordot(channels, edges[:, :, None] * edges[:, None], (0, 0))
        return np.asarray(blocks.transpose(0, 2, 1, 3).reshape(read.size, -1))


def _matern(distances: Floats) -> Floats:
    scaled = np.sqrt(3) * distances
    return np.asarray((1 + scaled) * np.exp(-scaled))
