"""Which signals it would help most to read next."""

from dataclasses import replace

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from tilegamut.common.arrays import Floats, Indices
from tilegamut.fitting.metric import local_metrics
from tilegamut.fitting.residual.learning import spread
from tilegamut.fitting.residual.space import AXES, bend_slopes, fade
from tilegamut.fitting.residual.tuning import KERNELS
from tilegamut.model.device import Device

# A meter's variance on white, and anywhere, as shares of the residual's before any reading.
_NOISE, _LEAST_NOISE = 2e-3, 1e-4
_MOST_READ = 1500


def most_helpful(
    device: Device, candidates: Floats, count: int, read: Floats | None = None
) -> tuple[Indices, Floats]:
    """Choose `count` rows of `candidates`, (m, 3), best first, and say what each is worth.

    Each is the signal whose reading takes most from the residual's variance in ΔE2000, summed over
    all the candidates, given the signals `read` and those chosen before it. Its worth is that share
    of the sum at the start. `read` is by default what the device was fitted to. Time and memory
    grow with the square of m, so give a few thousand at most.
    """
    if read is None:
        readings = device.readings and (
            device.fit.kept(device.readings) if device.fit else device.readings
        )
        read = readings.rgb if readings else np.empty((0, 3))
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
    return _greedy(doubt, noise[known:], _visibility(device, candidates), count)


def _visibility(device: Device, signals: Floats) -> Floats:
    """The squared ΔE2000 of a unit of each of the residual's outputs, summed."""
    plain = replace(device, residual=None)
    XYZ, white = plain.signal_to_XYZ(signals), plain.white
    steps = (white / bend_slopes(XYZ / white))[..., None] * AXES.T
    return np.asarray(np.square(local_metrics(XYZ, white) @ steps).sum(axis=(1, 2)))


def _greedy(doubt: Floats, noise: Floats, weights: Floats, count: int) -> tuple[Indices, Floats]:
    total, count = weights @ np.diagonal(doubt) + 1e-300, min(count, len(doubt))
    chosen, worth = np.empty(count, dtype=np.intp), np.empty(count)
    for step in range(count):
        gains = np.einsum("ij,ij,j->i", doubt, doubt, weights) / (np.diagonal(doubt) + noise)
        gains[chosen[:step]] = -1
        best = chosen[step] = gains.argmax()
        worth[step] = gains[best] / total
        doubt -= np.outer(doubt[best], doubt[best] / (doubt[best, best] + noise[best]))
    return chosen, worth
