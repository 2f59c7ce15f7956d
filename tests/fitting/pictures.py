"""Synthetic projectors whose light is computed from optics and plain formulas, not from a field."""

import numpy as np

from tilegamut import Readings, colour_space

CORNERS = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]], dtype=float)
WHITE = CORNERS[4:]
GAMMA = 2.2


def grid(count, inset=0.05):
    stops = np.linspace(inset, 1 - inset, count)
    return np.array([(across, down) for down in stops for across in stops])


def _lens(rng, depth):
    """A point source with lens shift, turned against a flat screen: cos⁴ with keystone."""
    shift = rng.uniform([-0.15, -0.3], [0.15, 0.3])
    turn = rng.uniform(-0.12, 0.12, 2)
    throw = np.sqrt(
        ((np.abs(shift) + np.array([0.5, 0.28])) ** 2).sum() / ((1 - depth) ** -0.5 - 1)
    )

    def light(x, y):
        u, v = (x / 2 - shift[0]) / throw, (y * 0.28 - shift[1]) / throw
        return (1 + turn[0] * u + turn[1] * v) ** 3 / (1 + u * u + v * v) ** 2

    return light


def _radial(profile, off_centre=0.0, widths=(0.5, 0.76)):
    def make(rng, depth):
        x0, y0 = rng.uniform(-off_centre, off_centre, 2)
        wide, form = rng.choice(widths), rng.uniform()
        reach = wide * (1 + abs(x0)) ** 2 + (1 - wide) * (1 + abs(y0)) ** 2
        return lambda x, y: profile(
            (wide * (x - x0) ** 2 + (1 - wide) * (y - y0) ** 2) / reach, depth, form
        )

    return make


def _separable(rng, depth):
    share = rng.uniform(0.4, 0.7)
    a, b = (np.arccos((1 - depth) ** part) for part in (share, 1 - share))
    return lambda x, y: np.cos(a * x) * np.cos(b * y)


def _spot(s, depth, form):
    return 1 - depth * np.expm1(-s * (1 + 3 * form)) / np.expm1(-1 - 3 * form)


FALLOFFS = {
    "lens": _lens,
    "gaussian": _radial(lambda s, depth, _: (1 - depth) ** s, 0.2),
    "hot spot": _radial(_spot, 0.3),
    "r2": _radial(lambda s, depth, _: 1 - depth * s, 0.1),
    "r4": _radial(lambda s, depth, _: 1 - depth * s * s),
    "elliptical": _radial(lambda s, depth, _: 1 / (1 + s * depth / (1 - depth)), 0.2, (0.35, 0.8)),
    "separable": _separable,
}
TINTS = (lambda x, y: x, lambda x, y: y, lambda x, y: (x + y) / 2, lambda x, y: x * x + y * y - 1)


class Projector:
    def __init__(self, seed, falloff="lens", depth=None, boost=0.0, room_light=0.0):
        self.rng = rng = np.random.default_rng(seed)
        make = FALLOFFS.get(falloff, falloff)
        self.falloff = make(rng, rng.uniform(0.1, 0.5) if depth is None else depth)
        self.tint = TINTS[rng.integers(len(TINTS))]
        self.tints = 0.03 * np.array([1, rng.uniform(-0.5, 0.5), -1]) * rng.uniform(-1, 1)
        self.edges = colour_space("sRGB").gamut(300).edges * rng.uniform(0.93, 1.07, (3, 3))
        self.leaks = rng.uniform(0.5e-3, 1e-3, 3)
        self.boost, self.room_light = boost, room_light

    def shows(self, drive, places):
        x, y = np.moveaxis(2 * np.asarray(places, dtype=float) - 1, -1, 0)
        gains = self.falloff(x, y)[..., None] * (1 + self.tint(x, y)[..., None] * self.tints)
        drive = drive + self.boost * np.min(drive, axis=-1, keepdims=True) ** 2
        return ((drive + self.leaks) * gains) @ self.edges + self.room_light

    def read(self, places, patches=CORNERS, noise=0.002, centre=CORNERS, name="p"):
        """`centre` at the centre, then `patches` at each place."""
        rgb = np.vstack([centre, np.tile(patches, (len(places), 1))])
        where = np.vstack([np.full((len(centre), 2), 0.5), np.repeat(places, len(patches), axis=0)])
        XYZ = self.shows(rgb**GAMMA, where)
        return Readings(name, rgb, XYZ * (1 + noise * self.rng.normal(size=XYZ.shape)), where)
