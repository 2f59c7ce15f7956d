"""Take a heading such as "Red Y (cd/m²)", "Chrom. x" or "u (CIE 1960)" apart."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from tilegamut.readers.record import Unit
from tilegamut.readers.table.patch_names import folded, named_patch
from tilegamut.readers.table.units import LightUnit, split_light_unit
from tilegamut.readers.table.vocabulary import USUAL_OBSERVER, split_observer

_ILLUMINANCE = {"ev", "illuminance", "beleuchtungsstarke", "eclairement", "iluminancia", "照度"}
# These may also head a setting of the device, or the L of CIELAB.
_LOOSE = {"l", "brightness", "helligkeit"}
_LIGHT = {
    *("lv", "lum", "luminance", "capy", "bigy", "leuchtdichte", "luminanz", "luminancia"),
    *("luminanza", "luminantie", "輝度", "亮度", "яркость", *_ILLUMINANCE, *_LOOSE),
}
_AXES = {"x", "y", "z", "u", "v", "u'", "v'"}
_FILLERS = {
    *("cie", "xyz", "xyy", "yxy", "xy", "uv", "ucs", "tristimulus", "tristim", "in", "observer"),
    *("chromaticity", "chrom", "chroma", "chromaticite", "cromaticidad", "farbort", "色度"),
    *("coord", "coords", "coordinate", "coordinates", "normfarbwert", "normfarbwertanteil"),
    *("measured", "meas", "measurement", "reading", "value", "actual", "abs", "absolute", "ist"),
    *("gemessen", "mesure", "photometric", "small", "little", "big", "cap"),
}
_PRIME = re.compile(r"(?<![a-z]{2})([uv])(?:['′’`´ʹ]|[ _-]?(?:prime|dash)|_?p(?![a-z]))", re.I)
_DIAGRAM = re.compile(r"(?<!\d)(?:19|(?<=cie))(60|76)(?!\d)", re.I)
_WORDS = re.compile(r"\d+(?:[.,]\d+)? ?%|[01]\.\d+|[^\W_]+(?:(?<=[uvUV])')?")
_STARRED = re.compile(r"(?<![A-Za-z])[Luv] ?\*")
_A_LEVEL = re.compile(r"(?<=\d) ?%")
# Such as "(10³ cd/m²)". Whether the values were multiplied or are to be, it does not say.
_MULTIPLE = re.compile(
    r"[(\[]((?:[x×*] ?)?(?:10(?![°\d ]|\s*deg)|10{2,}|1e|0\.0*1|10 (?=cd))[^()\[\]]*)[)\]]"
)
_LONGEST = 200


class Heading(NamedTuple):
    """`symbol` is a letter as written, or u' or v' (CIE 1976), u0 or v0 (CIE 1960), or L for light.

    `label` is the rest, such as "red". A `loose` heading may mean something other than light.
    """

    label: str
    symbol: str
    unit: LightUnit | None
    observer: str = USUAL_OBSERVER
    loose: bool = False


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading | None:
    """Return the parts of a heading, if it names a part of a colour."""
    if len(text) > _LONGEST or _STARRED.search(text):
        return None
    if (
        (times := _MULTIPLE.search(text))
        and (scaled := split_light_unit(times[1])[1])
        and scaled.kind.symbol
    ):
        plain = read_heading(text.replace(times[0], ""))
        return plain and plain._replace(unit=LightUnit(Unit.UNSTATED, math.nan, times[1]))
    # The % of "grey 50%" is no unit.
    text, unit = split_light_unit(_A_LEVEL.sub("\0", _PRIME.sub(r"\1'", text)))
    text, observer = split_observer(text.replace("\0", "%"))
    diagram = _DIAGRAM.search(text)
    words = _WORDS.findall(_DIAGRAM.sub(" ", text))
    if not (
        found := _label_and_symbol([one for one in words if folded(one) not in _FILLERS], unit)
    ):
        return None
    label, symbol = found
    word = folded(symbol)
    if word in _ILLUMINANCE:
        unit = unit or LightUnit(Unit.ILLUMINANCE)
    if word in _LIGHT:
        symbol = "L"
    elif word[0] in "uv":
        symbol = word[0] + ("0" if diagram and diagram[1] == "60" else "'" if diagram else word[1:])
    return Heading(label, symbol, unit, observer or USUAL_OBSERVER, word in _LOOSE and not unit)


def _label_and_symbol(words: list[str], unit: LightUnit | None) -> tuple[str, str] | None:
    if not words:
        return ("", "L") if unit and unit.is_known else None
    # "Y x" is the x of yellow, so the last word has the first claim.
    splits = [(words[:-1], words[-1]), (words[1:], words[0])]
    if len(words) == 1:
        word = words[0]
        glued = [(word[:-1], word[-1]), (word[1:], word[0]), (word[:-2], word[-2:])]
        splits += [([rest], symbol) for rest, symbol in glued if _may_be_glued(rest)]
        if numbered := re.fullmatch(r"([xyz]|lv)(\d+)", word, re.I):
            splits.append(([numbered[2]], numbered[1]))
    for rest, symbol in splits:
        if folded(symbol) in _AXES or folded(symbol) in _LIGHT:
            label = (word for word in rest if folded(word) not in _FILLERS | _LIGHT)
            return " ".join(label), symbol
    # In any language, what is given in cd/m² or lux is light.
    is_light = unit and unit.kind in (Unit.ABSOLUTE, Unit.ILLUMINANCE)
    return (" ".join(word for word in words if word != "E"), "L") if is_light else None


def _may_be_glued(word: str) -> bool:
    return word.lower() in _FILLERS or (word.isalpha() and named_patch(word) is not None)
