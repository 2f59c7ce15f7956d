"""Synthetic projectors with a white segment, whose light is computed without the library."""

import numpy as np

from tilegamut import Readings, patch_list
from tilegamut.model.colour import delta_E_2000

EDGES = np.array([[41.2, 21.3, 1.9], [35.8, 71.5, 11.9], [18.0, 7.2, 95.0]])
BLACK = np.array([0.095, 0.1, 0.109])
RISES = {
    "straight": lambda t: t,
    "curved": lambda t: t**2,
    "S": lambda t: (1 - np.cos(np.pi * t)) / 2,
    "early": lambda t: np.sin(np.pi / 2 * t),
    "exponential": lambda t: np.expm1(2 * t) / np.expm1(2),
}
NEUTRAL, GREENISH = (1, 1, 1), (0.9, 1.07, 0.65)


def greys(codes):
    return np.outer(codes, np.ones(3)) / 255


class Projector:
    """`onset` is a drive. With `on_signal` the boost follows the least signal instead."""

    def __init__(
        self, extra, onset, rise="straight", tint=NEUTRAL, gammas=2.2, on_signal=False, gains=1
    ):
        self.edges = EDGES * np.reshape(gains, (-1, 1))
        self.extra, self.rise = extra * np.array(tint) @ self.edges, RISES[rise]
        self.onset = onset ** (1 / 2.2) if on_signal else onset
        self.gammas, self.on_signal = np.array(gammas), on_signal

    def light(self, rgb):
        drives = np.clip(rgb, 0, 1) ** self.gammas
        least = np.min(rgb if self.on_signal else drives, axis=-1, keepdims=True)
        amount = self.rise(np.clip((least - self.onset) / (1 - self.onset), 0, 1))
        return BLACK + drives @ self.edges + amount * self.extra

    def read(self, size="quick", noise=0.0, seed=0, more=(), name="a"):
        rgb = np.vstack([patch_list(size), greys(more)])
        errors = noise * np.random.default_rng(seed).normal(size=rgb.shape)
        return Readings(name, rgb, self.light(rgb) * (1 + errors))

    def worst_grey(self, result, name="a"):
        """The worst ΔE2000 of the corrected greys' true light."""
        correction, values = result.correction(name), greys(range(256))
        shown = self.light(correction(values))
        return delta_E_2000(shown, correction.target(values), result.white).max()
