"""Units of light and of signal, as headings and cells write them."""

import math
import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from tilegamut.readers.record import Unit, quoted


class LightUnit(NamedTuple):
    """`factor` takes a value to cd/m², lx or lm; it is NaN if nothing can. `name` is as written."""

    kind: Unit
    factor: float = 1.0
    name: str = ""

    @property
    def is_known(self) -> bool:
        return not math.isnan(self.factor)

    def agrees_with(self, other: "LightUnit") -> bool:
        return self.kind is other.kind and math.isclose(self.factor, other.factor)

    def refusal(self) -> str:
        return (
            f"{quoted(self.name)} is not a unit that can be converted to luminance or illuminance; "
            "convert the readings, or remove the unit if all devices were read in it"
        )


NO_UNIT = LightUnit(Unit.UNSTATED)

_FOOT = 0.3048
_METRES = {
    "mm": 1e-3,
    "cm": 1e-2,
    "m|met(?:re|er)": 1.0,
    "ft|foot|feet": _FOOT,
    "in|inch": 0.0254,
}
_PREFIXES = {"k|kilo": 1e3, "m|milli": 1e-3, "μ|u(?!n)|micro": 1e-6}
_PER = r"[ ._]?(?:/|per|pro|par|[ ._·⋅*])?[ ._]?"
# A legacy code page may have turned the ² into anything, and R turns ^ into a point.
_SQUARED = r"(?:\^|\*\*|[. ])?[({]?[-−]?2(?:(?<=[({]2)[)}]|(?<=[({]-2)[)}])?|[^\x00-\x7f]{1,2}2?|\?"


def _per_area(what: str, kind: Unit) -> Iterator[tuple[str, Unit, float]]:
    for length, metres in _METRES.items():
        area = rf"(?:sq(?:uare)?[. ]{{0,2}}|q)(?:{length})|(?:{length})(?:{_SQUARED})?"
        yield f"(?:{what}){_PER}(?:{area})", kind, metres**-2


_UNITS = [
    *_per_area("cd|candelas?", Unit.ABSOLUTE),
    *_per_area("lm|lumens?", Unit.ILLUMINANCE),
    ("nits?|nt", Unit.ABSOLUTE, 1.0),
    (r"fl|f-l|ft[- ._·]?l|f(?:oo)?t?[- ._]{0,2}lam(?:berts?)?", Unit.ABSOLUTE, 3.4262591),
    ("lamberts?", Unit.ABSOLUTE, 1e4 / math.pi),
    ("asb|apostilbs?|blondels?", Unit.ABSOLUTE, 1 / math.pi),
    ("stilbs?|(?-i:sb)", Unit.ABSOLUTE, 1e4),
    ("(?-i:mL)", Unit.ABSOLUTE, 10 / math.pi),
    (r"fcd?|ft[- .]?cd?|f(?:oo)?t[- ._]{0,2}candles?", Unit.ILLUMINANCE, _FOOT**-2),
    ("lux|lx", Unit.ILLUMINANCE, 1.0),
    ("lm|lumens?", Unit.FLUX, 1.0),
    (r"%|rel|relative?|norm|normiert|normali[sz]ed?", Unit.RELATIVE, 1.0),
    (r"a\.u\.?|arb(?:itrary|\.)?(?: units?)?", Unit.UNSTATED, 1.0),
    (
        r"(?:cd|lm|w|watts?|photons)(?: ?(?:/|per ) ?|[·⋅* ](?=m|sr))[\w/^*·⋅−-]+"
        r"|counts|trolands?|candelas?|cd|log(?:10)?",
        Unit.UNSTATED,
        math.nan,
    ),
]
_PREFIXED = re.compile(
    f"(?:{'|'.join(f'({prefix})' for prefix in _PREFIXES)})(?=cd|candela|nit|lx|lux|lm|lambert|w/)",
    re.I,
)
_LIGHT = re.compile(
    rf"(?<![^\W\d_])(?:(?:{'|'.join(_PREFIXES)})(?=cd|candela|nit|lx|lux|lm|lambert|w/))?"
    rf"(?:{'|'.join(f'({pattern})' for pattern, *_ in _UNITS)})(?![^\W\d_]|/(?:sr|nm))",
    re.I,
)
_SIGNAL = re.compile(
    r"(?<!\d)(?:16|64|[-−]1) ?(?:-|–|\.{2,3}|to|_) ?\+?(?:235|255|940|1023|1)\b"
    r"|0 ?(?:-|–|\.{1,3}(?=\d\d)|\.{2,3}|to|_) ?(?P<top>1|100|255|1023|4095|65535)\b"
    r"|(?<!\d)(?P<bits>8|10|12|16)[- _]?bits?|%|percent|\bire\b",
    re.I,
)


def light_units(text: str) -> Iterator[tuple[LightUnit, int, int]]:
    """Yield each unit of light in a text that is in NFKC, with where it starts and ends."""
    for match in _LIGHT.finditer(text):
        _, kind, factor = _UNITS[(match.lastindex or 1) - 1]
        if prefix := _PREFIXED.match(match[0]):
            factor *= list(_PREFIXES.values())[(prefix.lastindex or 1) - 1]
        yield LightUnit(kind, factor, match[0]), *match.span()


@lru_cache(maxsize=4096)
def split_light_unit(text: str) -> tuple[str, LightUnit | None]:
    """Return the text without its unit of light, and that unit.

    >>> split_light_unit("Lv kcd/m²")
    ('Lv', LightUnit(kind=<Unit.ABSOLUTE: 1>, factor=1000.0, name='kcd/m2'))
    """
    text = unicodedata.normalize("NFKC", text)
    if not (found := list(light_units(text))):
        return text, None
    # "log cd/m²" is no cd/m², and "relative Y (%)" says one thing twice.
    unit = next((one for one, *_ in found if not one.is_known), found[-1][0])
    for one, start, end in reversed(found):
        if not unit.is_known or one.kind is unit.kind:
            text = f"{text[:start]} {text[end:]}"
    return text.strip(), unit


def split_full_signal(text: str) -> tuple[str, float | None]:
    """Return the text without a scale such as "0–255", "10 bit" or "%", and its full signal.

    A scale that does not start at zero gives none: the signals themselves show it.
    """
    if not (match := _SIGNAL.search(text)):
        return text, None
    full = 2 ** int(match["bits"]) - 1 if match["bits"] else int(match["top"] or 100)
    is_offset = not (match["bits"] or match["top"]) and match[0][-1].isdigit()
    return _SIGNAL.sub(" ", text).strip(), None if is_offset else full
