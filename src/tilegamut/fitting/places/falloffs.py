"""The laws by which a picture may fall off, and how likely each is before any reading."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tilegamut.common.arrays import Floats


class Outline(NamedTuple):
    """The form of the lines of equal brightness, as means and deviations beforehand.

    `wide` is the logit of the share of the falloff that runs across. The hot spot lies `across` and
    `down` from the centre, in half pictures.
    """

    odds: float
    wide: float
    wide_by: float
    across_by: float
    down_by: float
    shear_by: float = 0.003


class Law(NamedTuple):
    """`light` gives the brightness from four numbers.

    They are: s, the squared distance from the hot spot, which is 1 at the furthest corner; x, the
    part of s that runs across; the brightness b at that corner; and a form f in 0–1.
    """

    odds: float
    outlines: tuple[Outline, ...]
    light: Callable[[Floats, Floats, Floats, Floats], Floats]


# A lens and a screen make circles, here on a picture of about 16:9, with or without lens shift.
_CIRCLES = Outline(0.15, 1.12, 0.08, 0.04, 0.04), Outline(0.25, 1.12, 0.08, 0.15, 0.3)
# A light tunnel or a backlight has the picture's own proportions.
_FITTING = Outline(0.1, 0.0, 0.03, 0.04, 0.04), Outline(0.1, 0.0, 0.03, 0.15, 0.2)
_OVALS = Outline(0.15, 0.4, 0.8, 0.04, 0.04), Outline(0.25, 0.4, 0.8, 0.2, 0.35, 0.1)
_FRAMED = *_FITTING, *_OVALS
_ANY = *_CIRCLES, *_FRAMED
_CENTRED = (Outline(0.1, 0.0, 0.03, 0.02, 0.02),)  # for a loss that follows the picture's own edges


def _gaussian_spot(s: Floats, x: Floats, b: Floats, f: Floats) -> Floats:
    return np.asarray(1 - (1 - b) * np.expm1(-7 * f * f * s) / np.expm1(-7 * f * f))


def _long_tailed_spot(s: Floats, x: Floats, b: Floats, f: Floats) -> Floats:
    sharpness = 10 * f * f
    return np.asarray(1 - (1 - b) * (1 + sharpness) * s / (1 + sharpness * s))


def _lobe_and_lens(s: Floats, x: Floats, b: Floats, f: Floats) -> Floats:
    return np.asarray(np.exp(np.log(b) / 2 * (s + np.expm1(-8 * f * s) / np.expm1(-8 * f))))


def _vignetting(s: Floats, x: Floats, b: Floats, f: Floats) -> Floats:
    """Beyond the radius f, the lens's barrel cuts off light too."""
    return np.asarray(1 - (1 - b) / 2 * (s + (np.maximum(np.sqrt(s) - f, 0) / (1 - f)) ** 1.5))


def _pillow(s: Floats, x: Floats, b: Floats, f: Floats) -> Floats:
    """A cosine each way on a floor, which at most levels the whole rim."""
    turn = 2.35 * f**0.25
    kept = np.cos(turn * np.sqrt(x)) * np.cos(turn * np.sqrt(np.abs(s - x)))
    return np.asarray(1 - (1 - b) * (1 - kept) / np.sin(turn * 0.5**0.5) ** 2)


def _rounded_rectangle(s: Floats, x: Floats, b: Floats, f: Floats) -> Floats:
    return np.asarray(1 - (1 - b) * (2 * x * x + 2 * (s - x) ** 2) ** (0.4 + 0.6 * f))


def _dark_edges(s: Floats, x: Floats, b: Floats, f: Floats) -> Floats:
    across, down = (1 - (1 - np.sqrt(b)) * np.abs(2 * part) ** (1 + 2 * f) for part in (x, s - x))
    return np.asarray(across * down)


LAWS = {
    "cos⁴": Law(3.0, _ANY, lambda s, x, b, f: 1 / (1 + (b**-0.5 - 1) * s) ** 2),
    "Gaussian": Law(1.5, _ANY, lambda s, x, b, f: np.exp(np.log(b) * s)),
    "r²": Law(2.0, _ANY, lambda s, x, b, f: 1 - (1 - b) * s),
    "r⁴": Law(0.7, _ANY, lambda s, x, b, f: 1 - (1 - b) * s * s),
    "r² and r⁴": Law(0.7, _ANY, lambda s, x, b, f: 1 - (1 - b) * s * (1 - f + f * s)),
    "a power of r": Law(0.5, _ANY, lambda s, x, b, f: 1 - (1 - b) * s ** (0.6 + 1.5 * f)),
    "flat top": Law(0.2, _ANY, lambda s, x, b, f: 1 - (1 - b) * s ** (1.5 + 3.5 * f)),
    "vignetting": Law(0.5, _CIRCLES, _vignetting),
    "1 / (1 + r²)": Law(0.7, _ANY, lambda s, x, b, f: 1 / (1 + (1 / b - 1) * s)),
    "Gaussian spot": Law(1.5, _ANY, _gaussian_spot),
    "long-tailed spot": Law(0.8, _ANY, _long_tailed_spot),
    "plateau": Law(0.02, _ANY, lambda s, x, b, f: _gaussian_spot(s * s, x, b, f)),
    "screen's lobe and lens": Law(0.5, _CIRCLES, _lobe_and_lens),
    "separable": Law(
        2.0, _FRAMED, lambda s, x, b, f: (1 - (1 - b**0.9) * x) * (1 - (1 - b**0.9) * (s - x))
    ),
    "pillow": Law(0.5, _CENTRED, _pillow),
    "rounded rectangle": Law(0.2, _CENTRED, _rounded_rectangle),
    "dark edges": Law(0.15, _FRAMED, _dark_edges),
}
