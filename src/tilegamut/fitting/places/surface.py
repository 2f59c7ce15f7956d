"""A smooth surface through values at a few places: a mixture of Gaussian processes.

Each process has one of the expected shapes as its mean, one degree of freedom to depart from it,
and one level of noise. They are weighted by how well they predict each place from those before it,
which is their marginal likelihood.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.common.grids import nodes
from tilegamut.fitting.places.laws import NODES, falloffs, falloffs_at_nodes

# The meter's noise as a share of its reading, for each process.
NOISES = 0.002 * 2.0 ** np.arange(-4, 5)
_NEGLIGIBLE = 1e-4


@dataclass(frozen=True)
class Freedom:
    """How far a surface is expected to depart from its shape, in log gain, from centre to edge."""

    odds: float
    slope: float
    bowl: float
    curvature: float
    ripple: float
    length: float = 1.0


@dataclass(frozen=True)
class Prior:
    """What is expected of a surface: its freedoms, and whether it falls off as pictures do."""

    freedoms: tuple[Freedom, ...]
    falls_off: bool = False


BRIGHTNESS = Prior(
    (
        Freedom(1.0, 0.04, 0.02, 0.01, 0.001),
        Freedom(0.2, 0.05, 0.05, 0.02, 0.008),
        Freedom(0.03, 0.08, 0.08, 0.04, 0.03),
        Freedom(0.01, 0.08, 0.08, 0.04, 0.02, 0.35),
    ),
    falls_off=True,
)
TINT = Prior(
    (
        Freedom(0.3, 0.002, 0.001, 0.0003, 0.0001),
        Freedom(1.0, 0.02, 0.001, 0.0003, 0.0001),
        Freedom(1.0, 0.02, 0.02, 0.003, 0.0003),
        Freedom(0.3, 0.02, 0.02, 0.01, 0.003),
        Freedom(0.05, 0.04, 0.04, 0.02, 0.015),
        Freedom(0.01, 0.04, 0.04, 0.02, 0.01, 0.35),
    )
)


class Surface:
    """The surface through `values` at `places`, whose variances are `variances` times noise².

    `noise_odds` holds the logarithm of the odds on each of NOISES beforehand.
    """

    def __init__(
        self, places: Floats, values: Floats, variances: Floats, prior: Prior, noise_odds: Floats
    ) -> None:
        self._prior = prior
        shapes, covariances, self._to_nodes = _geometry(places.tobytes(), prior)
        scale = variances**-0.5
        spectra, vectors = np.linalg.eigh(covariances * np.outer(scale, scale))
        # Axes: freedom, noise, shape, place. Each freedom's own basis makes every noise diagonal.
        self._bases = scale[:, None] * vectors
        self._gaps = (values - shapes) @ self._bases
        self._precisions = 1 / (np.maximum(spectra, 0)[:, None] + NOISES[:, None] ** 2)
        odds = np.log([one.odds for one in prior.freedoms])[:, None] + noise_odds
        odds = odds + np.log(self._precisions).sum(axis=2) / 2 + np.log(scale).sum()
        self._scores = odds[..., None] - self._precisions @ (self._gaps**2).transpose(0, 2, 1) / 2
        top = self._scores.max()
        weights = np.exp(np.maximum(self._scores - top, -50))
        self.evidence = float(top + np.log(weights.sum()))
        self._weights = weights / weights.sum()

    @property
    def noise_odds(self) -> Floats:
        """The logarithm of the odds on each of NOISES, now that the values are known."""
        return np.asarray(np.log(self._weights.sum(axis=(0, 2))))

    def at_nodes(self) -> Floats:
        """The surface at the nodes of a field, (NODES, NODES)."""
        pulls = ((self._weights @ self._gaps) * self._precisions).sum(axis=1)
        surface = (self._to_nodes @ (self._bases @ pulls[..., None])).sum(axis=0)[:, 0]
        if self._prior.falls_off:
            surface += self._weights.sum(axis=(0, 1)) @ falloffs_at_nodes()
        return np.asarray(surface.reshape(NODES, NODES))

    def held_out(self) -> tuple[Floats, Floats]:
        """How far each value is from what the others predict, and the log density of that miss."""
        flat = self._scores.ravel()
        # Processes that one wrong place rules out must stay in the running, so each keeps its best.
        most = min(self._scores.shape[2], 48)
        best = np.argpartition(-self._scores, most - 1, axis=2)[..., :most]
        scores = np.take_along_axis(self._scores, best, axis=2)
        gaps = self._gaps[np.arange(len(best))[:, None, None], best]
        across = self._bases.transpose(0, 2, 1)
        pulls = (gaps * self._precisions[:, :, None]) @ across[:, None]
        diagonals = (self._precisions @ across**2)[:, :, None]
        without = scores[..., None] + (pulls**2 / diagonals - np.log(diagonals / (2 * np.pi))) / 2
        top = without.max(axis=(0, 1, 2))
        weights = np.exp(np.maximum(without - top, -50))
        total = weights.sum(axis=(0, 1, 2))
        misses = (weights * pulls / diagonals).sum(axis=(0, 1, 2)) / total
        kept = flat.max() + np.log(np.exp(scores - flat.max()).sum())
        return misses, kept - top - np.log(total)


@lru_cache(maxsize=8)
def _geometry(packed: bytes, prior: Prior) -> tuple[Floats, Floats, Floats]:
    """The shapes at the places, and the covariances among them and with the nodes.

    The devices of a wall are read at the same places, so they share these.
    """
    places = np.frombuffer(packed).reshape(-1, 2)
    shapes = falloffs(places) if prior.falls_off else np.zeros((1, len(places)))
    among, to_nodes = (
        np.array([_covariance(some, places, freedom) for freedom in prior.freedoms])
        for some in (places, nodes(NODES, NODES).reshape(-1, 2))
    )
    return shapes, among, to_nodes


def _covariance(first: Floats, second: Floats, freedom: Freedom) -> Floats:
    def terms(places: Floats) -> Floats:
        x, y = (2 * places - 1).T
        slopes = freedom.slope * np.array([x, y])
        bends = freedom.curvature * np.array([(x * x - y * y) / 2, x * y / 2])
        return np.vstack([np.ones_like(x), slopes, freedom.bowl * (x * x + y * y) / 2, bends])

    apart = np.hypot(*(first.T[:, :, None] - second.T[:, None])) * np.sqrt(5) / freedom.length
    matern = (1 + apart + apart**2 / 3) * np.exp(-apart)
    return np.asarray(terms(first).T @ terms(second) + freedom.ripple**2 * matern)
