"""Units that stand outside a table: in a title, a line of settings, a comment or a footer."""

import re
import unicodedata
from bisect import bisect
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from tilegamut.readers.record import Unit
from tilegamut.readers.table.place_names import named_place
from tilegamut.readers.table.units import LightUnit, light_units
from tilegamut.readers.table.vocabulary import REFERENCE, TARGET, words_of

_UNIT_WORD = r"(?:units?|einheit(?:en)?|unit[eé]s?|unidad(?:es)?|unità|uom)"
_KEYED = re.compile(rf"{_UNIT_WORD}(?: of \w+| is| are| used)?[\s:=(\[]*$", re.I)
_IN = re.compile(r"\b(?:in|en)\s+$", re.I)
_INTRODUCED = re.compile(r"(?:\b(?:in|en|as)\s+|[(\[:=]\s*|\t|^[#/%\s]*)$", re.I)
_AFTER_NUMBER = re.compile(r"\d ?$|\t[\d.,]+\t$")
_BEFORE_NUMBER = re.compile(r"[)\]]?[\s:=]*[-+]?\d[\d.,]*(?:\s|$)")
_UNMISTAKABLE = re.compile(r"(?i:cd|lambert|candle|nits)|fL$|ftL$")
_OTHER_LIGHT = (
    TARGET | REFERENCE | {"ambient", "room", "stray", "background", "rated", "umgebungslicht"}
)
_OF_READINGS = {"values", "readings", "luminance", "data", "xyz", "y", "white", "werte", "mode"}
_DENIED = {"no", "not", "false", "off", "nein", "nicht", "non", "absolute", "humidity"}
_OTHER_UNIT = re.compile(
    r"[#/\s]*(?:units|einheit|(?:luminance|light|measurement|photometric)[ _]units?)"
    r"[\s:=]+([^\W\d]\S*)\s*",
    re.I,
)
_UNIT_OR_DEVICE = re.compile(r"[#/\s]*unit[\s:=]+([^\W\d]{3,20})", re.I)
_NOT_OF_LIGHT = {"m", "mm", "cm", "nm", "px", "pixels", "si", "metric", "none", "k", "absolute"}
_LONGEST = 500


class Statement(NamedTuple):
    line: int
    unit: LightUnit


def stated_unit(cells: Sequence[str]) -> LightUnit | None:
    """The unit that a line gives to the readings. That of a figure in the line is not theirs.

    >>> stated_unit(["Units", "fL"]).name, stated_unit(["Target: 14 fL"])
    ('fL', None)
    """
    text = unicodedata.normalize("NFKC", "\t".join(filter(None, cells))[:_LONGEST])
    words, loose = words_of(text), None
    for unit, start, end in light_units(text):
        before, after = text[:start], text[end:]
        is_keyed = _KEYED.search(before) is not None
        if is_keyed and not words_of(before) & _OTHER_LIGHT:
            return unit
        # "Room 3, values in fL" is about the readings, whatever its other clauses are about.
        clause = words_of(re.split(r"[,;\t]", before)[-1]) if _IN.search(before) else None
        if loose or (clause or words) & _OTHER_LIGHT or _AFTER_NUMBER.search(before):
            continue
        if unit.kind is Unit.RELATIVE:
            is_meant = len(unit.name) > 4 and words & _OF_READINGS and not words & _DENIED
            loose = unit if is_meant and not re.match(r"\W*0\W*$", after) else None
        elif _BEFORE_NUMBER.match(after) and not clause:
            continue
        elif len(unit.name) == 2 and unit.name.isupper() and not words & _OF_READINGS:
            continue  # Florida, front left, or someone's initials
        elif not unit.is_known:
            loose = unit if "/" in unit.name and unit.name.lower().startswith("cd") else None
        elif _UNMISTAKABLE.search(unit.name) or _INTRODUCED.search(before):
            loose = unit
    other = None if loose else _OTHER_UNIT.fullmatch(text)
    if other and other[1].lower() not in _NOT_OF_LIGHT:
        return LightUnit(Unit.UNSTATED, float("nan"), other[1])
    return loose


def doubtful_unit(cells: Sequence[str]) -> str | None:
    """The word in a line such as "Unit: skot", which may be a unit or the name of a device."""
    match = _UNIT_OR_DEVICE.fullmatch("\t".join(filter(None, cells)))
    return match[1] if match and not named_place(match[1]) and not stated_unit(cells) else None


def is_only_a_unit(cells: Sequence[str]) -> bool:
    """Whether a line does no more than state a unit, and so is no title."""
    unit = stated_unit(cells)
    rest = words_of(" ".join(cells)) - words_of(unit.name) if unit else None
    return rest is not None and all(
        word in {"all", "in", "are", "measured", *_OF_READINGS} or re.fullmatch(_UNIT_WORD, word)
        for word in rest
    )


def statements_for(lines: Sequence[int], statements: Sequence[Statement]) -> list[list[Statement]]:
    """For each of the rising lines of readings, the statements that stand together over it.

    If they come only after readings, and one ends the table, each holds for the lines above it.
    """
    together = defaultdict(list)
    for statement in statements:
        together[bisect(lines, statement.line)].append(statement)
    are_footers = 0 not in together and len(lines) in together
    found: list[list[Statement]] = []
    current: list[Statement] = []
    for index in range(len(lines), 0, -1) if are_footers else range(len(lines)):
        current = together.get(index, current)
        found.append(current)
    return found[::-1] if are_footers else found
