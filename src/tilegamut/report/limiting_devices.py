"""What the page says about the devices that hold the wall back."""

import math

import numpy as np

from tilegamut.analysis.advice.advice import ASPECTS, Advice
from tilegamut.result import Result
from tilegamut.result.summary import survey, text
from tilegamut.result.summary.table import Name, Phrase, Table, listed

_MOST_NAMED = 3
_MOST_ROWS = 8
_WORTH_REPLACING = 0.02
_GAINS_BY_WEIGHT = {"volume": "colour volume", "luminance": "light", "contrast": "contrast"}


def summary(advice: Advice, has_maps: bool = False) -> Phrase:
    """Name the device to look at first, if one stands out."""
    # A projector cannot be taken out of a layout: the others would have to light its part.
    case = "if it limited nothing" if has_maps else "without it"
    gains = [(device.name, device.gain) for device in advice.limiting if device.gain]
    for figure, words in _GAINS_BY_WEIGHT.items() if gains else ():
        name, gain = max(gains, key=lambda each: getattr(each[1], figure))
        if (share := getattr(gain, figure)) >= _WORTH_REPLACING:
            outcome = f": {case}, the wall would have {_more(share)} {words}."
            return ["The device that holds it back most is ", Name(name), outcome]
    return "No single device holds it back by much." if gains and advice.complete else ""


def _more(share: float) -> str:
    if math.isinf(share):
        return "unbounded"
    if 1 + share < text.MANY_TIMES:
        return f"{text.percent(share)} more"
    return f"{text.number(1 + share)} times the"


def limits_table(result: Result, advice: Advice) -> Table:
    rows: list[list[Phrase]] = []
    for aspect in ASPECTS:
        limiting = advice.limits[aspect]
        others = np.delete(advice.headroom[aspect], np.union1d(limiting, result.dropped))
        names = [result.wall.name(index) for index in limiting[:_MOST_NAMED]]
        spare = [np.min(others), np.median(others)] if len(others) and names else [np.nan] * 2
        limited_by = listed(names, len(limiting)) or "no device"
        rows.append([aspect.capitalize(), limited_by, *map(text.percent, spare)])
    headings = ["Colour", "Limited by", "Headroom of the next device", "Typical headroom"]
    return Table(headings, rows, word_columns=2)


def places_table(advice: Advice) -> Table | None:
    """Where in their pictures the devices of a wall with maps are at their limits."""
    colours: dict[tuple[str, str], list[str]] = {}
    for aspect in ASPECTS:
        for device in advice.limiting:
            if aspect in device.places:
                colours.setdefault((device.name, str(device.places[aspect])), []).append(aspect)
    rows: list[list[Phrase]] = [
        [", ".join(aspects).capitalize(), Name(name), f"At {place}".replace(" %", "\xa0%")]
        for (name, place), aspects in colours.items()
    ]
    if not rows:
        return None
    note = f"The first {_MOST_ROWS} of {len(rows)} places." if len(rows) > _MOST_ROWS else ""
    return Table(["Colour", "Device", "Where it is at its limit"], rows[:_MOST_ROWS], note, 3)


def gains_table(advice: Advice) -> Table | None:
    rows: list[list[Phrase]] = [
        [Name(device.name), ", ".join(device.limits), *map(text.change, device.gain)]
        for device in advice.limiting
        if device.gain and max(map(abs, device.gain)) >= text.NEGLIGIBLE
    ]
    if not rows:
        return None
    note = f"The {_MOST_ROWS} largest of {len(rows)} gains." if len(rows) > _MOST_ROWS else ""
    headings = ["Device", "It limits", "Luminance", "Contrast", "Colour volume"]
    return Table(headings, rows[:_MOST_ROWS], note, word_columns=2)


def dropped_table(result: Result, advice: Advice) -> Table | None:
    if not len(result.dropped):
        return None
    whites = survey.colours(result, "white", result.dropped)[:, 1]
    errors = advice.dropped_errors
    rows: list[list[Phrase]] = [
        [Name(result.wall.name(result.dropped[k])), text.number(whites[k]), f"{errors[k]:.1f}"]
        for k in np.argsort(-errors, kind="stable")[:_MOST_ROWS]
    ]
    note = f"The {len(rows)} worst of {len(errors):,}." if len(rows) < len(errors) else ""
    headings = ["Device", survey.with_unit("Own white", result), "Largest error left (ΔE2000)"]
    return Table(headings, rows, note)
