"""The outcome in plain words."""

import math
from dataclasses import dataclass

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.model.colour import XYZ_to_xy
from tilegamut.model.coverage import coverage
from tilegamut.model.gamut import CORNER_NAMES, Gamut
from tilegamut.model.spaces import WHITE_POINTS
from tilegamut.result.outcome import Outcome
from tilegamut.result.summary import survey, text
from tilegamut.result.summary.table import Phrase, Table

_SPACES = {"sRGB": "the colours of the web and HD video", "Display P3": "the wider range of cinema"}
# Distances in x, y within which a white is, or is near, a named one.
_SAME_WHITE, _NEAR_WHITE = 0.0002, 0.008


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    note: str


def headline(result: Outcome) -> str:
    count, dropped = len(result.wall), len(result.dropped)
    if dropped:
        return f"{count - dropped:,} of {count:,} devices can be matched"
    if count == 1:
        return "One device, with none to match"
    return f"{'Both' if count == 2 else f'All {count:,}'} devices can be matched"


def summary(result: Outcome) -> str:
    """Say what the wall will be like, and how much light that takes."""
    own = survey.average(result, "white")[1]
    kept = "be uniform"
    if own > 0:
        share = text.percent(survey.mean_white(result) / own)
        kept = f"keep {share} of its light"
        if result.has_maps:
            kept = f"have {share} of the luminance measured on the average device,"
    covered = text.percent(coverage(result.gamut, "sRGB"))
    sentence = f"Once corrected, the wall should {kept} and show {covered} of the sRGB colours."
    if not result.lift_black:
        where = "over the wall" if result.has_maps else "between devices"
        sentence += f" Blacks are not lifted, so the darkest colours still differ {where}."
    return sentence


def key_figures(result: Outcome) -> list[KeyFigure]:
    white, black = survey.wall_colour(result, "white"), survey.wall_colour(result, "black")
    unit = result.stated_unit
    if black[1] <= 0:
        about_black = "black is zero, or was not measured"
    else:
        about_black = f"{'' if result.lift_black else 'average '}black is {text.number(black[1])}"
        about_black += f" {unit}" if unit else ""
    level, about_level = survey.mean_white(result), "full white"
    if result.brightness:
        about_level += f" on average; {text.number(white[1])} at least"
    contrast = float(survey.contrast(np.array(level), black[1]))
    return [
        KeyFigure(
            "Luminance",
            f"{text.number(level)} {unit or ''}".strip(),
            about_level if unit else f"{about_level}, in the unit of the readings",
        ),
        KeyFigure("Contrast", text.ratio(contrast), about_black),
        KeyFigure("White point (x, y)", text.chromaticity(white), _about_white(white)),
        *(
            KeyFigure(f"{space} coverage", text.percent(coverage(result.gamut, space)), meaning)
            for space, meaning in _SPACES.items()
        ),
    ]


def cost(result: Outcome) -> Table:
    """Set the matched wall beside the average of its devices before correction."""
    average = Gamut(*(survey.average(result, corner) for corner in CORNER_NAMES[:4]))
    whites = survey.average(result, "white")[1], survey.mean_white(result)
    blacks = average.black[1], survey.wall_colour(result, "black")[1]
    contrasts = survey.contrast(np.array(whites), np.array(blacks))
    rows = [
        [survey.with_unit("Luminance of white", result), *map(text.number, whites), _gain(*whites)],
        [survey.with_unit("Luminance of black", result), *map(text.number, blacks), _gain(*blacks)],
        ["Contrast", *map(text.ratio, contrasts), _gain(*contrasts)],
    ]
    for space in _SPACES:
        shares = coverage(average, space), coverage(result.gamut, space)
        rows.append([f"{space} coverage", *map(text.percent, shares), _gain(*shares)])
    volumes = 1.0, result.gamut.volume / (average.volume or math.nan)
    rows.append(["Colour volume", *map(text.percent, volumes), _gain(*volumes)])
    note = "The average device stands alone, and is taken at the spot where it was measured."
    note += " Colour volume is for the wall’s dimmest place." if result.brightness else ""
    return Table(["", "Average device", "Matched wall", "Change"], rows, note * result.has_maps)


def best_contrast_scope(result: Outcome) -> str:
    is_free = "black" in result.options or result.options.get("rule") == "independent"
    return "" if is_free else " while black has the tint of white"


def corner_table(result: Outcome) -> Table:
    rows: list[list[Phrase]] = []
    for corner in ("white", *CORNER_NAMES[1:4], "black"):
        XYZ = result.white if corner == "white" else getattr(result.gamut, corner)
        rows.append([corner.capitalize(), text.chromaticity(XYZ), *map(text.number, XYZ)])
    note = "" if result.lift_black else "Each device adds its own black to these."
    if result.brightness:
        note = f"At the wall’s dimmest place. {note}".strip()
    return Table(["Matched wall", "x, y", "X", survey.with_unit("Y", result), "Z"], rows, note)


def _gain(before: float, after: float) -> str:
    if before == after:
        return text.change(0)
    return text.change(after / before - 1 if 0 < before < math.inf else math.nan)


def _about_white(white: Floats) -> str:
    xy = XYZ_to_xy(white)
    distances = {name: float(np.hypot(*(xy - point))) for name, point in WHITE_POINTS.items()}
    nearest = min(distances, key=distances.__getitem__)
    if distances[nearest] < _SAME_WHITE:
        return f"the standard white {nearest}"
    if distances["D65"] < _NEAR_WHITE:
        return "close to the standard white D65"
    if not np.isfinite(xy).all():
        return "this white has no chromaticity"
    # Daylight whites run along about (1, 0.9) in x, y; across that line lie green and pink.
    dx, dy = xy - WHITE_POINTS["D65"]
    warmth, greenness = dx + 0.9 * dy, dy - 0.9 * dx
    if abs(warmth) >= abs(greenness):
        return f"{'warmer' if warmth > 0 else 'cooler'} than the standard D65"
    return f"{'greener' if greenness > 0 else 'pinker'} than the standard D65"
