"""Units of light and of signal, as headings and cells write them."""

import re
import unicodedata
from typing import NamedTuple

from tilegamut.readers.record import Unit


class LightUnit(NamedTuple):
    """`factor` takes a value to cd/m², where that is possible."""

    kind: Unit
    factor: float = 1.0


NO_UNIT = LightUnit(Unit.UNSTATED)
# A legacy code page may have turned the ² into anything.
_PER_SQUARE_METRE = r"cd ?(?:/|per|[ ._·*])? ?(?:sqm|m(?:\^?[-−]?2|[^\x00-\x7f]{1,2}|\?)?)"
_LIGHT_UNITS = {
    f"m{_PER_SQUARE_METRE}": LightUnit(Unit.ABSOLUTE, 1e-3),
    f"{_PER_SQUARE_METRE}|nits?|nt": LightUnit(Unit.ABSOLUTE),
    r"fl|ft[- .]?l|f(?:oo)?t[- ]?lamberts?": LightUnit(Unit.ABSOLUTE, 3.4262591),
    r"lux|lx|lm|lumens?": NO_UNIT,
    r"%|rel|relative|norm|normali[sz]ed": LightUnit(Unit.RELATIVE),
}
_LIGHT = re.compile(
    rf"(?<![a-z])(?:{'|'.join(f'({pattern})' for pattern in _LIGHT_UNITS)})(?![a-z])", re.I
)
_SIGNAL = re.compile(
    r"0 ?(?:-|–|\.{2,3}|to|_) ?(?P<top>1|100|255|1023|4095|65535)\b"
    r"|(?<!\d)(?P<bits>8|10|12|16)[- _]?bits?|%|percent|\bire\b",
    re.I,
)


def split_light_unit(text: str) -> tuple[str, LightUnit | None]:
    """Return the text without its unit of light, and that unit."""
    text = unicodedata.normalize("NFKC", text)
    matches = list(_LIGHT.finditer(text))
    if not matches:
        return text, None
    match = matches[-1]
    unit = list(_LIGHT_UNITS.values())[(match.lastindex or 1) - 1]
    return f"{text[: match.start()]} {text[match.end() :]}".strip(), unit


def split_full_signal(text: str) -> tuple[str, float | None]:
    """Return the text without a scale such as "0–255", "10 bit" or "%", and its full signal."""
    if not (match := _SIGNAL.search(text)):
        return text, None
    full = 2 ** int(match["bits"]) - 1 if match["bits"] else int(match["top"] or 100)
    return _SIGNAL.sub(" ", text).strip(), full
