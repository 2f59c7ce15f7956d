"""The content that the pictures of a wall show, and how it is exposed."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.errors import OptionError
from tilegamut.model.tone import DEFAULT_GAMMA
from tilegamut.report.predictions import PATCHES, as_reference
from tilegamut.report.screen import SRGB, Pixels

GRADIENT = "Gradient"
SCENES = (GRADIENT, *PATCHES)
WHOLE_WALL = {"White": "White", "Black": "Black", GRADIENT: "A sky"}
_SKY = (
    (0.18, 0.3, 0.62),
    (0.44, 0.62, 0.88),
    (0.84, 0.87, 0.92),
    (0.99, 0.82, 0.64),
    (0.94, 0.52, 0.3),
)
# One device in the wrong unit must not push all the others into darkness.
_MOST_ABOVE_MEDIAN = 4.0
# A share of white: below it, a black is rounding error and must not be brightened.
_NO_LIGHT = 1e-8


@dataclass(frozen=True)
class Picture:
    """One scene as sRGB pixels, shape (height, width, 3), both at the same exposure.

    A fourth channel, if there is one, is 0 where no picture falls. `aspect` is the width over the
    height at which to show them, and `exposure` what their light was multiplied by.
    """

    before: Pixels
    after: Pixels
    aspect: float = 1.0
    exposure: float = 1.0


def known_scene(scene: str) -> str:
    for known in SCENES:
        if known.lower() == str(scene).lower():
            return known
    raise OptionError(f"unknown scene {scene!r}; use one of {', '.join(SCENES).lower()}")


def gradient(height: int, width: int) -> Floats:
    """A sky from deep blue to a pale, warm horizon: smooth content on which seams stand out."""
    position = 0.62 * np.linspace(0, 1, height)[:, None] + 0.38 * np.linspace(0, 1, width)
    # One polynomial, because the kinks between straight pieces would look like seams.
    curve = np.polynomial.polynomial.polyfit(np.linspace(0, 1, len(_SKY)), _SKY, len(_SKY) - 1)
    return np.asarray(np.clip(position[..., None] ** np.arange(len(_SKY)) @ curve, 0, 1))


def as_seen(XYZ: Floats, white: Floats) -> Floats:
    """Linear sRGB in which `white` is 1."""
    return SRGB.XYZ_to_rgb(XYZ * SRGB.white / as_reference(white))


def exposure_for(scene: str, peaks: Floats, black_shown_as: float) -> float:
    """Show the brightest of `peaks` at the scene's own level; black is lifted until it is seen."""
    peaks = peaks[peaks > _NO_LIGHT]
    if not len(peaks):
        return 1.0
    brightest = min(peaks.max(), _MOST_ABOVE_MEDIAN * np.median(peaks))
    signal = max(PATCHES.get(scene, (1.0,)))
    return float((signal**DEFAULT_GAMMA or black_shown_as) / brightest)


def brightening(pictures: Mapping[str, Picture]) -> str:
    """Say how much more black is exposed than white, unless there is no light to bring out."""
    black, white = pictures["Black"], pictures["White"]
    if not (black.before[..., :3].any() or black.after[..., :3].any()):
        return "which is zero"
    return f"brightened {float(f'{black.exposure / white.exposure:.2g}'):,g} times"


def arrangement(aspect: float) -> str:
    """How before and after fit a page: scenes side by side, pairs side by side, or neither."""
    return "squares" if aspect < 1.4 else "pairs" if aspect < 5 else "strips"
