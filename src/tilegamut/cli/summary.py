"""A result as a few lines that a technician can read."""

import math

import numpy as np

from tilegamut.model.arrays import Floats
from tilegamut.model.colour import XYZ_to_xy
from tilegamut.model.gamut import Gamut
from tilegamut.result import Result


def summary(result: Result) -> str:
    gamut, count = result.gamut, len(result.wall)
    typical = Gamut(*result.wall.mean)
    unit = result.unit or "(relative)"
    best = "" if result.max_contrast is None else f" (at best {_ratio(result.max_contrast)})"
    rows = [
        ("White", f"{_xy(gamut.white)}  {_number(gamut.white[1])} {unit}"),
        ("Black", f"{_xy(gamut.black)}  {_number(gamut.black[1])} {unit}"),
        *(
            (name.title(), f"{_xy(colour)}  {_number(colour[1])} {unit}")
            for name, colour in (("red", gamut.red), ("green", gamut.green), ("blue", gamut.blue))
        ),
        ("Contrast", _ratio(result.contrast) + (best if result.contrast < math.inf else "")),
        ("Luminance kept", _share(gamut.white[1], typical.white[1])),
        ("Volume kept", f"{_share(gamut.volume, typical.volume)} ({gamut.volume:.4g} in XYZ)"),
    ]
    if result.gap is not None:
        rows.append(("Proven gap", f"{result.gap:.1e} from the optimum"))
    title = f"Common gamut of {count:,} device{'s' * (count != 1)} ({result.method})"
    return "\n".join([title, *(f"  {label:<16}{value}" for label, value in rows)])


def _xy(colour: Floats) -> str:
    x, y = XYZ_to_xy(colour)
    return f"x {x:.4f}  y {y:.4f}" if np.isfinite(x) else f"{'no light':<18}"


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value + 0.0:.4g}"


def _ratio(contrast: float) -> str:
    return f"{_number(contrast)}:1" if contrast < math.inf else "unbounded (black is zero)"


def _share(part: float, whole: float) -> str:
    return f"{100 * part / whole:.1f} % of the average device's" if whole > 0 else "not defined"
