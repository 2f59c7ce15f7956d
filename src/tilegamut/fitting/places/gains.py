"""The three gains at each place, from whichever patches were read there."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tilegamut.common.arrays import Floats, Indices
from tilegamut.model.gamut import Gamut

# A meter's noise is a share of its reading, and stops shrinking near this share of white.
_FLOOR = 0.02
# A gain that no patch shows follows the others: a tint is expected to be this many times the noise.
_LOOSE_TINT = 300.0
_LEAST_GAIN = 1e-3
_FLAT = 1e-6
# A place's patches clash if one is this far off, and this many times further than is usual.
_LEAST_CLASH, _CLASH_TIMES = 0.02, 5.0
_LEAST_TO_COMPARE = 4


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


def group_means(XYZ: Floats, group: Indices, count: int) -> Floats:
    """The mean colour of each group, or zero for an empty one."""
    sums = np.zeros((count, 3))
    np.add.at(sums, group, XYZ)
    return sums / np.maximum(np.bincount(group, minlength=count), 1)[:, None]


def has_channels(gamut: Gamut) -> bool:
    """Whether a gamut has three lit and distinct channels to find gains for."""
    edges = gamut.edges
    if not (np.isfinite(edges).all() and edges[:, 1].min() > 0 and edges.sum(axis=0).min() > 0):
        return False
    return bool(abs(np.linalg.det(edges / np.abs(edges).max())) > _FLAT)


def tinted(XYZ: Floats, gains: Floats, edges: Floats) -> Floats:
    """Colours with the share of each channel in them multiplied by its gain."""
    return np.asarray((XYZ @ np.linalg.inv(edges) * gains) @ edges)


def consistent_gains(patches: Patches, edges: Floats) -> tuple[Gains, NDArray[np.bool_]]:
    """Return the gains, and the places whose patches agree with one another about them."""
    sound = np.ones(patches.count, dtype=np.bool_)
    while True:
        gains = place_gains(patches, edges, sound=sound)
        worst = np.zeros(patches.count)
        np.maximum.at(worst, patches.place, np.abs(gains.misses).max(axis=1))
        several = sound & (np.bincount(patches.place) > 1)
        if several.sum() < _LEAST_TO_COMPARE or (~sound).sum() > patches.count // 4:
            return gains, sound
        # A wrong patch drags the colours along, so the worst go first and the rest are tried again.
        limit = max(_LEAST_CLASH, _CLASH_TIMES * float(np.median(worst[several])))
        if not (clash := sound & (worst > max(limit, worst[sound].max() / 2))).any():
            return gains, sound
        sound &= ~clash


def place_gains(
    patches: Patches, edges: Floats, *, sound: NDArray[np.bool_] | None = None, rounds: int = 3
) -> Gains:
    """Fit the gains and the signals' colours in turn, the colours to the `sound` places only.

    Each patch is compared with the same signal elsewhere, never with a model's prediction of it,
    so a white boost or channels that do not add up cannot pass for a falloff. An X, Y or Z that
    is NaN was not read.
    """
    floor = _FLOOR * np.abs(edges.sum(axis=0))
    known, XYZ = ~np.isnan(patches.XYZ), np.nan_to_num(patches.XYZ)
    signal, place = patches.signal, patches.place
    counted = np.ones(len(XYZ), dtype=np.bool_) if sound is None else sound[place]
    amounts = patches.colours @ np.linalg.inv(edges)
    alike = (np.eye(3) - 1 / 3) / _LOOSE_TINT**2
    gains = np.ones((patches.count, 3))
    for turn in range(rounds):
        weights = known / np.hypot((amounts[signal] * gains[place]) @ edges, floor)
        if turn:
            # A signal that only unsound places have must still have a colour.
            trusted = weights * np.where(counted, 1, 1e-3)[:, None]
            amounts = _solved(gains[place], edges, XYZ, trusted, signal, len(amounts), 0 * alike)[0]
        gains, normals = _solved(amounts[signal], edges, XYZ, weights, place, patches.count, alike)
        gains = np.clip(gains, _LEAST_GAIN, 1 / _LEAST_GAIN)
    misses = (XYZ - (amounts[signal] * gains[place]) @ edges) * weights
    freedom = 3 * max(counted.sum() - len(np.unique(place[counted])) - len(amounts) + 1, 0)
    noise = float(np.sqrt(np.square(misses[counted]).sum() / max(freedom, 1)))
    covariances = np.linalg.inv(normals) / (gains[:, :, None] * gains[:, None, :])
    return Gains(np.log(gains), covariances, amounts @ edges, misses, noise, int(freedom))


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
    return np.asarray(np.linalg.solve(normals, sums[..., None])[..., 0]), normals
