"""Simulated projectors whose channels do not add up. They share no formula with the library.

Each has a toe, tone curves that wave between the steps of a ramp, and one family's crosstalk.
"""

import numpy as np

_PRIMARIES = np.array([[0.645, 0.335], [0.315, 0.615], [0.148, 0.062]])
_WHITE = np.array([0.310, 0.332])


def _leaking(random):
    """Panels whose voltages pull on each other, so a channel's signal depends on the others'."""
    pull = random.uniform(-0.075, 0.075, (3, 3)) * (1 - np.eye(3))
    return lambda s, tone: tone(s + s * (1.25 - s) * 2 * (s @ pull))


def _sagging(random):
    """One supply for three light sources: each sags with the whole load, and by its own amount."""
    draw, sag = random.dirichlet([6, 6, 6]), random.uniform(0.03, 0.22, 3)
    return lambda s, tone: tone(s) / (1 + sag * (tone(s) @ draw)[..., None] ** 1.5)


def _mixing(random):
    """Two channels that are on together gain or lose light of any colour."""
    gains = random.normal(0, 0.05, (3, 3))

    def light(s, tone):
        drives = tone(s)
        pairs = drives * np.roll(drives, 1, axis=-1)
        return drives + pairs**0.8 @ gains * (0.3 + 0.7 * drives**0.5)

    return light


def _processing(random):
    """A colour enhancer, which changes saturation and brightness by hue."""
    phases, depths = random.uniform(0, 2 * np.pi, 2), random.uniform(0.045, 0.09, 2)

    def light(s, tone):
        grey = s.mean(axis=-1, keepdims=True)
        hue = np.arctan2(np.sqrt(3) * (s[..., 1:2] - s[..., 2:]), 3 * (s[..., :1] - grey))
        vivid, bright = (depths[at] * np.cos((at + 1) * hue + phases[at]) for at in range(2))
        chroma = np.linalg.norm(s - grey, axis=-1, keepdims=True)
        return tone(s + 4 * s * (1 - s) * vivid * (s - grey)) * (1 + 2 * bright * chroma**2)

    return light


def _spoked(random):
    """A colour wheel whose spokes add light to mixtures, as far as both neighbours are on."""
    gains = random.uniform(0.03, 0.14, 3)

    def light(s, tone):
        drives = tone(s)
        after = np.roll(drives, -1, axis=-1)
        spokes = gains * 2 * drives * after / (drives + after + 1e-9)
        return drives + spokes + np.roll(spokes, 1, axis=-1) / 2

    return light


FAMILIES = {
    "leaking": _leaking,
    "sagging": _sagging,
    "mixing": _mixing,
    "processing": _processing,
    "spoked": _spoked,
}


class Projector:
    """Call it with signals in 0–1, shape (..., 3), for the true XYZ in cd/m².

    `family` is a key of FAMILIES, or None for channels that add up.
    """

    def __init__(self, seed, family=None):
        random = np.random.default_rng(seed)
        x, y = (_PRIMARIES + random.normal(0, 0.007, (3, 2))).T
        directions = np.column_stack([x, y, 1 - x - y])
        x, y = _WHITE + random.normal(0, 0.004, 2)
        white = random.uniform(170, 230) * np.array([x, y, 1 - x - y]) / y
        self.edges = np.linalg.solve(directions.T, white)[:, None] * directions
        self.black = white * random.uniform(0.9, 1.15, 3) / random.uniform(800, 2500)
        self._gammas = random.uniform(2.05, 2.45) + random.normal(0, 0.04, 3)
        self._toes = random.uniform(0, 0.035) + random.uniform(0, 0.008, 3)
        self._waves = random.uniform(0.005, 0.014, (2, 3)) * [[1], [0.4]]
        self._turns = random.uniform([[1], [2.5]], [[2.5], [4.5]], (2, 3))
        self._phases = random.uniform(0, 2 * np.pi, (2, 3))
        self._light = FAMILIES[family](random) if family else lambda s, tone: tone(s)

    def _tone(self, s):
        s = np.clip(s, 0, None)
        angles = 2 * np.pi * self._turns * s[..., None, :] + self._phases
        s = s + 4 * s * (1 - s) * (self._waves * np.sin(angles)).sum(axis=-2)
        return s**self._gammas * np.tanh((s + 1e-9) / self._toes)

    def __call__(self, signals):
        return self.black + self._light(np.asarray(signals, dtype=float), self._tone) @ self.edges

    def read(self, signals, random, noise=0.002, floor=0.001):
        """As a meter reads it: a share of each of X, Y and Z, and a floor in cd/m²."""
        XYZ = self(signals)
        return XYZ * random.normal(1, noise, XYZ.shape) + random.normal(0, floor, XYZ.shape)


def wall(seed, family="each"):
    """Five projectors by name: all of one family, or by default one of each."""
    families = list(FAMILIES) if family == "each" else [family] * 5
    return {f"p{at + 1}": Projector([seed, at], one) for at, one in enumerate(families)}
