"""Which signals it would help most to read next."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from tilegamut.common.arrays import Floats, Indices
from tilegamut.fitting.metric import local_metrics
from tilegamut.fitting.residual.learning import spread
from tilegamut.fitting.residual.space import AXES, bend_slopes, fade
from tilegamut.fitting.residual.tuning import KERNELS
from tilegamut.model.device import Device
from tilegamut.model.gamut import CORNER_RGB

# A meter's variance on white, and anywhere, as shares of the residual's before any reading.
_NOISE, _LEAST_NOISE = 2e-3, 1e-4
_MOST_READ = 1500


def most_helpful(
    devices: Sequence[Device],
    candidates: Sequence[Floats],
    count: int,
    *,
    read: Sequence[Floats] | None = None,
    fixed: int = 0,
) -> Indices:
    """Choose `count` of some patches, best first. `candidates` has each device's signals for them.

    After the first `fixed`, each is the patch whose reading takes most from the residuals' variance
    in ΔE2000, summed over all candidates and devices, given the signals `read` and the patches
    before it. `read` is by default what each device was fitted to. The work grows with the square
    of the candidates, so give a few thousand at most.
    """
    given = zip(
        devices, candidates, map(_fitted_to, devices) if read is None else read, strict=True
    )
    doubts, noises = map(np.array, zip(*(_doubt(*one) for one in given), strict=True))
    weights = np.array(list(map(_visibility, devices, candidates)))
    chosen: list[int] = []
    for step in range(min(count, doubts.shape[1])):
        spreads = np.diagonal(doubts, axis1=1, axis2=2) + noises
        gains = np.sum((np.square(doubts) @ weights[..., None])[..., 0] / spreads, axis=0)
        gains[chosen] = -1
        chosen.append(best := step if step < fixed else int(gains.argmax()))
        doubts -= doubts[:, best, :, None] * (doubts[:, best] / spreads[:, best, None])[:, None]
    return np.array(chosen, dtype=np.intp)


def _fitted_to(device: Device) -> Floats:
    if not device.readings:
        return CORNER_RGB[:4]
    return (device.fit.kept(device.readings) if device.fit else device.readings).rgb


def _doubt(device: Device, candidates: Floats, read: Floats) -> tuple[Floats, Floats]:
    """The residual's covariance at the candidates, given what was read, and a meter's variance."""
    if len(read) > _MOST_READ:
        read = read[spread(read**2, _MOST_READ)]
    signals, known = np.vstack([read, candidates]), len(read)
    drives = np.column_stack([device.curve(at).signal_to_drive(signals[:, at]) for at in range(3)])
    sizes = KERNELS[0].envelope(drives) * fade(drives, keeps_toe=True)
    joint = sizes[:, None] * KERNELS[0].between(drives, drives) * sizes
    noise = _NOISE * drives.mean(axis=1) ** (2 / 3) + _LEAST_NOISE
    doubt = joint[known:, known:]
    if known:
        lower = cholesky(joint[:known, :known] + np.diag(noise[:known]), lower=True)
        told = solve_triangular(lower, joint[:known, known:], lower=True)
        doubt = doubt - told.T @ told
    return doubt, noise[known:]


def _visibility(device: Device, signals: Floats) -> Floats:
    """The squared ΔE2000 of a unit of each of the residual's outputs, summed."""
    XYZ, white = device.signal_to_XYZ(signals), device.white
    steps = (white / bend_slopes(XYZ / white))[..., None] * AXES.T
    return np.asarray(np.square(local_metrics(XYZ, white) @ steps).sum(axis=(1, 2)))
