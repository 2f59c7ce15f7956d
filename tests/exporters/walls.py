"""Small synthetic walls, one of each kind of result, and colours to try on them."""

from functools import cache

import numpy as np

from tilegamut import Device, Gamut, optimize_gamut
from tilegamut.analysis.dropping.drop import drop_devices
from tilegamut.model.gamut import CORNER_RGB
from tilegamut.model.shapes import WhiteBoost, Zonotope
from tilegamut.model.tone import ToneCurve
from tilegamut.synthetic import mixed_wall, same_model_wall

KINDS = (
    *("plain", "zero black", "curves", "own blacks", "dropped"),
    *("boost", "shared boost", "tinted boost"),
)
SIGNALS = (
    {},
    {"source": "sRGB"},
    {"source": "Rec. 2020", "range": "video"},
    {"content_gamma": 2.4, "range": "video"},
)
CODE = 1 / 1023


def bent_curves():
    signals = np.linspace(0, 1, 33)
    bends = (0.02 * np.sin(waves * np.pi * signals).round(9) for waves in (1, 2, 3))
    return tuple(map(ToneCurve, (2.0, 2.2, 2.3), (tuple(signals + bend) for bend in bends)))


def named(array, names="abcdef"):
    return [Device(name, Gamut(*corners)) for name, corners in zip(names, array, strict=False)]


@cache
def solved(kind):
    """Device "a" is the one of interest."""
    first, second = named(mixed_wall(2, seed=3))
    own = first.gamut
    if kind == "zero black":
        return optimize_gamut(named(same_model_wall(2, contrast=np.inf)))
    if kind == "dropped":
        dim = Device("a", Gamut(*(0.5 * own.array)))
        return drop_devices([dim, second], 1, white="D65").result
    if kind == "tinted boost":
        late = WhiteBoost(own, [0.6, 0.7, 0.3] @ own.edges, [0, 0.85, 0.9, 1], [0, 0, 0.2, 1])
        second = Device("b", Gamut(*(2.5 * own.array)))
        wall = [Device("a", own, bent_curves(), late), second]
        result = optimize_gamut(
            wall, white=tuple(late.white[:2] / late.white.sum()), keep_boost=True
        )
        assert result.boost.tints
        return result
    if kind == "curves":
        first = Device("a", own, bent_curves())
    if kind in ("boost", "shared boost"):
        boost = WhiteBoost(own, own.white * [0.2, 0.25, 0.2], [0, 0.3, 0.6, 1], [0, 0.2, 0.6, 1])
        first = Device("a", own, bent_curves(), boost)
        second = Device("b", Gamut(*(1.4 * second.gamut.array)))
    if kind == "four primaries":
        yellow = own.black + 0.3 * (own.edges[0] + own.edges[1]) + [0, 0, 0.5]
        first = Device("a", own, shape=Zonotope(own.black, [*own.array[1:], yellow]))
    options = {"lift_black": kind != "own blacks", "keep_boost": kind == "shared boost"}
    if kind == "boost":
        options["white_luminance"] = 1.05 * optimize_gamut([own], white="D65").white[1]
    return optimize_gamut([first, second], white="D65", **options)


def colours(count=3000):
    """The corners, greys, and random colours that crowd toward black, white and the faces."""
    random = np.clip(np.random.default_rng(0).uniform(-0.1, 1.1, (count, 3)), 0, 1)
    random[: count // 3] **= 3
    random[-count // 10 :] = 1 - 0.15 * random[-count // 10 :]
    greys = np.linspace(0, 1, 32)[:, None] * np.ones(3)
    return np.vstack([CORNER_RGB, greys, random]).astype(np.float32).astype(np.float64)
