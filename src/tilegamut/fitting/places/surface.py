"""A smooth surface through values at a few places: a mixture of Gaussian processes.

Each process has one of the expected shapes, one degree of freedom to depart from it, and one level
of noise. They are weighted by how well they predict each place from those before it, which is their
marginal likelihood.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.common.grids import nodes

NODES = 33
NODE_PLACES = nodes(NODES, NODES).reshape(-1, 2)
# The 5 × 5 nodes at which doubt is judged.
CHECKED = np.arange(NODES**2).reshape(NODES, NODES)[:: NODES // 4, :: NODES // 4].ravel()
# The meter's noise as a share of its reading, for each process.
NOISES = 0.002 * 2.0 ** np.arange(-4, 5)


class Freedom(NamedTuple):
    """How far a surface may depart from its shape, in log gain, between the centre and an edge.

    `ripple` is the size of departures of any other form, and `length` their width in pictures.
    """

    odds: float
    slope: float
    bowl: float
    saddle: float
    ripple: float
    length: float = 1.0


class Shapes(NamedTuple):
    """Expected shapes at n places: `means`, (k, n), plus standard normal amounts of `terms`.

    `terms` is (k, p, n) and `log_odds` (k,). `at_nodes` takes a weight for each shape and its
    weighted amounts, (k, p), and gives their sum at NODE_PLACES. For `Surface.doubt`, `means` and
    `terms` go on with the CHECKED nodes after the n places.
    """

    means: Floats
    terms: Floats
    log_odds: Floats
    at_nodes: Callable[[Floats, Floats], Floats]


class Surface:
    """The surface through `values` at `places`, whose variances are `variances` times noise².

    `noise_odds` holds the logarithm of the odds on each of NOISES beforehand.
    """

    def __init__(
        self,
        places: Floats,
        values: Floats,
        variances: Floats,
        freedoms: tuple[Freedom, ...],
        noise_odds: Floats,
        shapes: Shapes | None = None,
    ) -> None:
        self._shapes, self._freedoms, count = shapes, freedoms, len(places)
        among, self._to_nodes = covariances(places, freedoms)
        # Axes: shape, freedom, noise, place.
        among, gaps = among[None], values[None]
        odds = _normalised(np.log([one.odds for one in freedoms]))[None, :, None] + noise_odds
        if shapes:
            terms = shapes.terms[..., :count]
            among = among + (terms.transpose(0, 2, 1) @ terms)[:, None]
            gaps, odds = values - shapes.means[:, :count], odds + shapes.log_odds[:, None, None]
        # In the basis of its own covariance, each process is diagonal at every level of noise.
        scale = variances**-0.5
        spectra, vectors = np.linalg.eigh(among * np.outer(scale, scale))
        self._bases = (scale[:, None] * vectors).swapaxes(2, 3)
        self._precisions = 1 / (np.maximum(spectra, 0)[:, :, None] + NOISES[:, None] ** 2)
        turned = (self._bases @ gaps[:, None, :, None]).swapaxes(2, 3)
        self._pulls = (turned * self._precisions) @ self._bases
        scores = odds + (np.log(self._precisions) - turned**2 * self._precisions).sum(axis=3) / 2
        self.evidence = float(_log_sum(scores.ravel()) + np.log(scale / np.sqrt(2 * np.pi)).sum())
        self._scores = scores - _log_sum(scores.ravel())

    def at_nodes(self) -> Floats:
        """The surface at the nodes of a field, (NODES, NODES)."""
        weights = np.exp(self._scores)
        pulls = (weights[..., None] * self._pulls).sum(axis=2)
        surface = (self._to_nodes @ pulls.sum(axis=0)[..., None]).sum(axis=0)[:, 0]
        if self._shapes:
            amounts = (self._shapes.terms[..., : pulls.shape[-1]] @ pulls.sum(axis=1)[..., None])[
                ..., 0
            ]
            surface += self._shapes.at_nodes(weights.sum(axis=(1, 2)), amounts)
        return np.asarray(surface.reshape(NODES, NODES))

    def doubt(self) -> float:
        """The surface's standard deviation where it is least sure, over all the processes."""
        assert self._shapes
        count, weights = self._pulls.shape[-1], np.exp(self._scores)[..., None]
        here, there = np.split(self._shapes.terms, [count], axis=2)
        between = self._to_nodes[:, CHECKED].swapaxes(1, 2) + (here.swapaxes(1, 2) @ there)[:, None]
        means = self._shapes.means[:, None, None, count:] + self._pulls @ between
        free = np.einsum("fnn->fn", covariances(NODE_PLACES[CHECKED], self._freedoms)[0])
        before = (free + np.square(there).sum(axis=1)[:, None])[:, :, None]
        within = before - self._precisions @ np.square(self._bases @ between)
        apart = means - (weights * means).sum(axis=(0, 1, 2))
        return float(np.sqrt(max((weights * (within + apart**2)).sum(axis=(0, 1, 2)).max(), 0)))

    def held_out(self) -> tuple[Floats, Floats]:
        """How far each value is from what the others predict, and the log density of that miss."""
        count = self._pulls.shape[-1]
        sureness = (self._precisions @ self._bases**2).reshape(-1, count)
        misses = self._pulls.reshape(-1, count) / sureness
        surprises = (misses**2 * sureness - np.log(sureness / (2 * np.pi))) / 2
        without = self._scores.reshape(-1, 1) + surprises
        total = _log_sum(without)
        return (np.exp(without - total) * misses).sum(axis=0), -total


def covariances(places: Floats, freedoms: tuple[Freedom, ...]) -> tuple[Floats, Floats]:
    """Each freedom's covariances among the places, and between the nodes and the places."""
    return _covariances(places.tobytes(), freedoms)


# The devices of a wall are read at the same places.
@lru_cache(maxsize=8)
def _covariances(packed: bytes, freedoms: tuple[Freedom, ...]) -> tuple[Floats, Floats]:
    places = np.frombuffer(packed).reshape(-1, 2)
    x, y = (2 * np.vstack([places, NODE_PLACES]) - 1).T
    apart = np.hypot(x[:, None] - x[: len(places)], y[:, None] - y[: len(places)]) * np.sqrt(5) / 2
    materns = {}
    for length in {one.length for one in freedoms}:
        far = apart / length
        materns[length] = (1 + far + far**2 / 3) * np.exp(-far)
    terms = np.array([np.ones_like(x), x, y, (x * x + y * y) / 2, (x * x - y * y) / 2, x * y / 2]).T
    each = np.array(
        [
            (terms * np.square([1, slope, slope, bowl, saddle, saddle])) @ terms[: len(places)].T
            + ripple**2 * materns[length]
            for _, slope, bowl, saddle, ripple, length in freedoms
        ]
    )
    return each[:, : len(places)], each[:, len(places) :]


def _log_sum(logs: Floats) -> Floats:
    top = logs.max(axis=0)
    return np.asarray(top + np.log(np.exp(logs - top).sum(axis=0)))


def _normalised(logs: Floats) -> Floats:
    return logs - _log_sum(logs)
