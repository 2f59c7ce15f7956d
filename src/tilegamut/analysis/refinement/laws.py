"""What is believed before the readings: how lamps drift, and how a picture's evenness changes.

A drift is a matrix E on a device's own RGB: light·(I + E) is shown where light was. A law is a
matrix B for which E, flattened, is B times independent standard normal numbers.
"""

import math

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.common.grids import nodes

# In nm: roughly where the X, Y and Z of a red, a green and a blue primary come from.
_WAVELENGTHS = np.array([612.0, 604, 500, 560, 545, 495, 450, 472, 452])
_SPECTRAL_LENGTH = 110.0
_GAIN = 0.08
# Each law has its weight, and the likely size of: a smooth change of spectrum, a gain on each
# channel (as of lasers or LEDs), a gain on X, Y and Z (another meter), and any change at all.
_LAWS = np.array([
    [0.20, 0, 0, 0, 0],
    [0.10, 0.004, 0.001, 0, 0],
    [0.20, 0.015, 0.001, 0, 0],
    [0.05, 0.05, 0.004, 0, 0],
    [0.08, 0, 0.01, 0, 0],
    [0.05, 0.002, 0.05, 0, 0],
    [0.05, 0, 0, 0.01, 0],
    [0.06, 0.01, 0.01, 0.005, 0.002],
    [0.01, 0.05, 0.05, 0.02, 0.01],
])  # fmt: skip
LOG_WEIGHTS = np.log(_LAWS[:, 0])
LOG_WEIGHT_OF_NO_DRIFT = math.log(1 - _LAWS[:, 0].sum())

_ANCHORS = nodes(5, 5).reshape(-1, 2)
_PLACE_LENGTH = 0.3  # of the picture
# A place's channels change together, and by this share of that on their own.
_TINT = 0.3
_CHANNELS = np.linalg.cholesky(1 + _TINT**2 * np.eye(3))
# The likely change of evenness, with its weight. Most pictures have not changed.
UNEVENNESS = {0.0: 0.97, 0.01: 0.02, 0.05: 0.01}


def drift_laws(edges: Floats) -> Floats:
    """B for each of `LOG_WEIGHTS`, shape (laws, 9, 9), for a device with these primaries."""
    to_rgb = np.linalg.inv(edges)
    # The E that makes one of the nine X, Y and Z of the primaries greater by its own amount.
    entries = (np.eye(9).reshape(9, 3, 3) * edges @ to_rgb).reshape(9, 9).T
    apart = np.subtract.outer(_WAVELENGTHS, _WAVELENGTHS) / _SPECTRAL_LENGTH
    kinds = [
        np.exp(-(apart**2) / 2),
        np.kron(np.eye(3), np.ones((3, 3))),
        np.kron(np.ones((3, 3)), np.eye(3)),
    ]
    covariances = np.array([*(entries @ kind @ entries.T for kind in kinds), np.eye(9)])
    gain = _GAIN**2 * np.outer(np.eye(3), np.eye(3))
    return _roots(gain + np.tensordot(_LAWS[:, 1:] ** 2, covariances, 1))


def log_weight_of_gain(gain: float) -> float:
    """How much less likely this gain is than none. Its tails are heavy: lamps do get changed."""
    return -2 * math.log1p((math.log(gain) / _GAIN) ** 2 / 3)


def uneven_gains(places: Floats, reference: Floats) -> Floats:
    """Smooth changes of each channel's gain, (m, 3, k), which are zero at the reference place."""
    at = np.vstack([reference, places, _ANCHORS])
    near = np.exp(-np.square(at[:, None] - _ANCHORS).sum(axis=2) / (2 * _PLACE_LENGTH**2))
    shapes = near[: -len(_ANCHORS)] @ np.linalg.inv(np.linalg.cholesky(near[-len(_ANCHORS) :])).T
    gains: Floats = np.einsum("mp,cd->mcpd", shapes[1:] - shapes[0], _CHANNELS)
    return gains.reshape(len(places), 3, -1)


def _roots(covariances: Floats) -> Floats:
    values, vectors = np.linalg.eigh(covariances)
    return np.asarray(vectors * np.sqrt(np.maximum(values, 0))[:, None])
