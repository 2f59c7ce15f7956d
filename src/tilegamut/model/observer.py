"""The CIE observers. XYZ of one cannot be converted to another's, nor compared with it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from tilegamut.errors import OptionError
from tilegamut.model.device import Device
from tilegamut.model.finding import Finding, some_names


@dataclass(frozen=True)
class Observer:
    """A set of colour-matching functions. `daylight` is the x, y that it gives illuminant D65."""

    year: int
    degrees: int
    daylight: tuple[float, float]

    @property
    def name(self) -> str:
        """As `--observer` takes it."""
        return f"{self.year}-{self.degrees}"

    @property
    def code(self) -> str:
        """The code of the finding by which a device remembers its observer, also when stored."""
        return f"observer-{self.name}"

    def __str__(self) -> str:
        return f"CIE {self.year} {self.degrees}° observer"


USUAL = Observer(1931, 2, (0.3127, 0.3290))
OBSERVERS = (
    USUAL,
    Observer(1964, 10, (0.3138, 0.3310)),
    Observer(2015, 2, (0.3135, 0.3308)),
    Observer(2015, 10, (0.3138, 0.3313)),
)
_BY_CODE = {one.code: one for one in OBSERVERS}
# The 2015 observers were proposed in 2012, from the cone fundamentals of 2006.
_YEARS = {"1931": 1931, "31": 1931, "1964": 1964, "64": 1964}
_YEARS |= dict.fromkeys(("2015", "2012", "2006"), 2015)
_DEGREES = {"2": 2, "02": 2, "two": 2, "10": 10, "ten": 10}
_FILLERS = re.compile(r"cie|deg(?:rees?)?|standard|colou?rimetric|observer|170-2|xyz|[°º]")


def named_observer(text: str) -> Observer | None:
    """Read "1964", "2015-10", "CIE 1931 2°" or "10_Degree". Where two fit, it is the earlier."""
    words = re.findall(r"\d+|[^\W\d_]+", _FILLERS.sub(" ", text.lower()))
    fitting = (
        one
        for one in OBSERVERS
        if all(_YEARS.get(word) == one.year or _DEGREES.get(word) == one.degrees for word in words)
    )
    return next(fitting, None) if words else None


def checked_observer(given: object) -> Observer:
    """The observer that an option names."""
    if observer := named_observer(str(given)):
        return observer
    choices = ", ".join(one.name for one in OBSERVERS)
    raise OptionError(f"unknown observer {given!r}; choose from {choices}")


def observer_of(findings: Iterable[Finding]) -> Observer:
    """The observer of a device with these findings."""
    return next((_BY_CODE[one.code] for one in findings if one.code in _BY_CODE), USUAL)


def observer_of_wall(devices: Iterable[Device] | None) -> Observer:
    """The first observer among the devices that is not the usual one, if there is any."""
    return observer_of(finding for device in devices or () for finding in device.findings)


def mixed_observers(devices: Sequence[Device]) -> list[Finding]:
    """Warn if the devices' XYZ are not all of one observer."""
    observer = observer_of_wall(devices)
    if observer == USUAL:
        return []
    others = tuple(one.name for one in devices if observer_of(one.findings) != observer)
    message = (
        f"Some devices were read for the {observer}, but not {some_names(others)}, so equal XYZ "
        "is not an equal colour."
    )
    remedy = "Read them all with one --observer (observer=), from spectra."
    return [Finding("observers-mixed", message, remedy, others)] if others else []
