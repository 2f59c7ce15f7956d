"""The three gains at each place, from whichever patches were read there."""

from dataclasses import dataclass

import numpy as np

from tilegamut.common.arrays import Floats, Indices

# A meter's noise is a share of its reading, and stops shrinking near this share of white.
_FLOOR = 0.02
# A gain that no patch shows follows the others: a tint is expected to be this many times the noise.
_LOOSE_TINT = 300.0
_LEAST_GAIN = 1e-3
_ROUNDS = 3


@dataclass(frozen=True)
class Patches:
    """Readings of lit patches: each is of one of the `colours`, at one of `count` places."""

    XYZ: Floats
    signal: Indices
    place: Indices
    colours: Floats
    count: int


@dataclass(frozen=True)
class Gains:
    """What the patches say of each place, on its own.

    Attributes:
        logs: The logarithms of the gains, (places, 3).
        covariances: Theirs, (places, 3, 3), for a meter whose noise is 1.
        colours: Each signal's colour where the gains are 1, from all the places together.
        misses: How far each reading is from what its place's gains predict, as shares, (m, 3).
        noise: The meter's noise as those misses show it, with `freedom` degrees of freedom.
    """

    logs: Floats
    covariances: Floats
    colours: Floats
    misses: Floats
    noise: float
    freedom: int


def place_gains(patches: Patches, edges: Floats) -> Gains:
    """Fit the gains and the signals' colours in turn.

    Each patch is compared with the same signal elsewhere, never with a model's prediction of it,
    so a white boost or channels that do not add up cannot pass for a falloff.
    """
    inverse, floor = np.linalg.inv(edges), _FLOOR * np.abs(edges.sum(axis=0))
    XYZ, signal, place = patches.XYZ, patches.signal, patches.place
    amounts = patches.colours @ inverse
    alike = (np.eye(3) - 1 / 3) / _LOOSE_TINT**2
    weights = 1 / np.hypot(XYZ, floor)
    for turn in range(_ROUNDS):
        gains, normals = _solved(amounts[signal], edges, XYZ, weights, place, patches.count, alike)
        gains = np.maximum(gains, _LEAST_GAIN)
        weights = 1 / np.hypot((amounts[signal] * gains[place]) @ edges, floor)
        if turn < _ROUNDS - 1:
            amounts = _solved(gains[place], edges, XYZ, weights, signal, len(amounts), 0 * alike)[0]
    misses = (XYZ - (amounts[signal] * gains[place]) @ edges) * weights
    freedom = 3 * max(len(XYZ) - patches.count - len(amounts) + 1, 0)
    noise = float(np.sqrt(np.square(misses).sum() / max(freedom, 1)))
    covariances = np.linalg.inv(normals) / (gains[:, :, None] * gains[:, None, :])
    return Gains(np.log(gains), covariances, amounts @ edges, misses, noise, freedom)


def _solved(
    known: Floats,
    edges: Floats,
    XYZ: Floats,
    weights: Floats,
    owner: Indices,
    count: int,
    penalty: Floats,
) -> tuple[Floats, Floats]:
    """Each owner's least-squares x in XYZ = (known·x) @ edges, and its normal matrix."""
    design = weights[:, :, None] * edges.T * known[:, None, :]
    normals, sums = np.tile(penalty + 1e-12 * np.eye(3), (count, 1, 1)), np.zeros((count, 3))
    np.add.at(normals, owner, design.transpose(0, 2, 1) @ design)
    np.add.at(sums, owner, np.einsum("mkc,mk->mc", design, XYZ * weights))
    return np.linalg.solve(normals, sums[..., None])[..., 0], normals
