"""Units of spectral radiance and irradiance."""

import re
import unicodedata
from typing import NamedTuple

_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "u": 1e-6, "μ": 1e-6, "n": 1e-9}
_PREFIXES |= {"milli": 1e-3, "micro": 1e-6}
_PER = {"m2": 1.0, "sqm": 1.0, "cm2": 1e4, "mm2": 1e6, "nm": 1.0, "um": 1e-3, "μm": 1e-3, "sr": 1.0}
_GAP = r"(?:[ /()*·⋅._-]|per)*"
_DIVISOR = r"sr|sqm|[cm]?m2|[nuμ]m"
_POWER = re.compile(
    rf"(?<![a-zμ])({'|'.join(_PREFIXES)})w(?:atts?)?((?:{_GAP}(?:{_DIVISOR}))+)(?![a-z])"
)
_RELATIVE = re.compile(r"\b(relative|rel|normali[sz]ed|a\.u|arb|arbitrary)\b|\(%\)|\[%\]")
# What a spectrum may hold that is not in proportion to power, or is not emitted light.
_NOT_POWER = re.compile(
    r"\b(counts|photons?|quanta|[uμ]?mol|reflectance|transmittance|absorbance|log(10)?|db)\b"
)


class SpectralUnit(NamedTuple):
    """`factor` takes values to W/(sr·m²·nm) or W/(m²·nm), whose XYZ are then in `of_XYZ`."""

    written: str
    of_XYZ: str
    factor: float = 1.0


UNSTATED = SpectralUnit("not stated, so taken as W/(sr·m²·nm)", "")
ARGYLL = SpectralUnit("mW/(sr·m²·nm)", "cd/m²", 1e-3)


def spectral_unit(text: str) -> SpectralUnit | None:
    """Find a unit such as "W/sr/m²/nm", "µW cm-2 nm-1" or "relative" in a heading or a title."""
    plain = _plain(text)
    if power := _POWER.search(plain):
        divisors = re.findall(_DIVISOR, power[2])
        if any(one.endswith(("2", "sqm")) for one in divisors):
            factor = _PREFIXES[power[1]]
            for one in set(divisors):
                factor *= _PER[one]
            of_XYZ = "cd/m²" if "sr" in divisors else "lux"
            return SpectralUnit(f"{power[1]}W/({'·'.join(divisors)})", of_XYZ, factor)
        return SpectralUnit("a power, of no stated area", "relative")
    return SpectralUnit("relative", "relative") if _RELATIVE.search(plain) else None


def not_power(text: str) -> str | None:
    """The word that shows a spectrum not to be one of emitted power, such as "counts"."""
    found = _NOT_POWER.search(_plain(text))
    return found[0] if found else None


def _plain(text: str) -> str:
    """Lower case, with exponents as in "m2" and "sr"."""
    text = unicodedata.normalize("NFKC", text).lower().replace("−", "-")
    text = re.sub(r"(?<=m)(?:\^|\*\*)?[({]?-?2|(?<=m)[?\ufffd]", "2", text)
    return re.sub(r"(?<=[rm])\^?[({]?-1", "", text).replace("_", " ")
