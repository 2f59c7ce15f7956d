"""Synthetic displays whose light follows published formulas, and owes nothing to our model."""

import numpy as np

from tilegamut import Readings, fit_device, patch_list

WHITE = 200
EDGES = WHITE / 100 * np.array([[41.24, 21.26, 1.93], [35.76, 71.52, 11.92], [18.05, 7.22, 95.05]])
OLD_QUICK = patch_list()[~np.isin(np.rint(255 * patch_list()[:, 0]), (2, 4, 8, 12, 20, 24, 28, 48))]


def srgb(s):
    return np.where(s <= 0.04045, s / 12.92, ((s + 0.055) / 1.055) ** 2.4)


def power(gamma):
    return lambda s: s**gamma


def bt1886(contrast, gamma=2.4):
    root = contrast ** (-1 / gamma)
    a, b = (1 - root) ** gamma, root / (1 - root)
    return lambda s: (a * (s + b) ** gamma - 1 / contrast) / (1 - 1 / contrast)


def crushed(code, curve):
    """Flat up to a code, as with the brightness set too low."""
    return lambda s: curve(np.maximum(255 * s - code, 0) / (255 - code))


def clipped(code, gamma):
    """A power with the light below a code taken off."""
    lost = (code / 255) ** gamma
    return lambda s: np.maximum(s**gamma - lost, 0) / (1 - lost)


def steep(code, gamma):
    """Steeper than the power below a code."""
    return lambda s: s**gamma * np.minimum(255 * s / code, 1)


def fading(code, gamma):
    """Steeper than the power near black, with no corner."""
    return lambda s: s**gamma * np.tanh(255 * s / code) / np.tanh(255 / code)


def display(curves, contrast, tint=(1, 1, 1), boost=lambda least: 0 * least):
    """From signals to XYZ. `curves` is one for all channels, or three; `tint` is black's RGB."""
    curves = [curves] * 3 if callable(curves) else curves

    def show(rgb):
        rgb = np.asarray(rgb, dtype=float)
        drives = np.stack([curve(rgb[..., at]) for at, curve in enumerate(curves)], axis=-1)
        return (np.divide(tint, contrast) + drives + boost(drives.min(axis=-1))[..., None]) @ EDGES

    return show


def read(XYZ, floor, random):
    """With a meter's noise: 0.2 % and a floor."""
    return XYZ * random.normal(1, 0.002, XYZ.shape) + random.normal(0, floor, XYZ.shape)


def fitted(name, show, patches):
    return fit_device(Readings(name, patches, show(patches)))


def subtracted(code, curve):
    """Any curve with the light below a code taken off."""
    lost = curve(np.float64(code / 255))
    return lambda s: np.maximum(curve(s) - lost, 0) / (1 - lost)


def jumping(code, curve):
    """No light up to a code, and then all of it."""
    return lambda s: curve(s) * (255 * s > code)


BASES = {
    "power": lambda random, contrast: power(random.uniform(1.8, 2.8)),
    "sRGB": lambda random, contrast: srgb,
    "BT.1886": lambda random, contrast: bt1886(random.choice([contrast, 1000])),
}
CRUSHES = {
    "plain": lambda code, curve: curve,
    "shifted": crushed,
    "subtracted": subtracted,
    "both": lambda code, curve: crushed(code / 3, subtracted(2 * code / 3, curve)),
}


def random_display(base, crush, contrast, random):
    """Crushed up to code 20: alike in all channels, nearly alike, or each in its own way."""
    spread, curve = random.choice([0, 0.1, 1]), BASES[base](random, contrast)
    codes = (1 - spread) * random.uniform(0, 20) + spread * random.uniform(0, 20, 3)
    curves = [BASES[base](random, contrast) if spread == 1 else curve for _ in codes]
    return display(list(map(CRUSHES[crush], codes, curves)), contrast)
