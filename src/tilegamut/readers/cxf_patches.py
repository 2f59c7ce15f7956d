"""The signal and the colour in one patch of a CxF file."""

import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

from tilegamut.readers.numbers import Numbers
from tilegamut.readers.xml_tree import child_numbers, colour_in

_RGB_PARTS = (("R", "G", "B"), ("Red", "Green", "Blue"))
# Not ColorSRGB or ColorAdobeRGB, which say what the reading looks like.
_DEVICE_RGB = re.compile(r"(Color(Space)?|Device)?RGB")
_UNIT_TAGS = ("LuminanceUnitsType", "LuminanceUnits")


class Signal(NamedTuple):
    """`full` is the code of a full signal, if the file gives it."""

    element: str
    codes: list[float]
    full: float | None


class Colour(NamedTuple):
    """What is not stated is empty. `bands` is the spectrum's first wavelength and its step."""

    element: str
    name: str
    XYZ: list[float]
    unit: str
    observer: str
    spectrum: list[float]
    bands: tuple[float, float] | None


class _Specification(NamedTuple):
    unit: str = ""
    observer: str = ""
    start: str = ""
    step: str = ""


def signal_in(patch: Element) -> Signal | None:
    for element in patch.iter():
        for names in _RGB_PARTS:
            if _DEVICE_RGB.fullmatch(element.tag) and element.find(names[0]) is not None:
                full = (
                    child_numbers(element, ("MaxRange",))[0]
                    if element.findtext("MaxRange")
                    else None
                )
                return Signal(element.tag, child_numbers(element, names), full)
    return None


class Specifications:
    """How a file's colours were measured. In version 3, each colour refers to one by its Id."""

    def __init__(self, root: Element) -> None:
        listed = root.iter("ColorSpecification")
        self._by_id = {one.get("Id"): _specification(one) for one in listed}
        self._of_file = _specification(root)

    def colour_in(self, patch: Element) -> Colour | None:
        element, XYZ = colour_in(patch) or (None, [])
        emitted = next(patch.iter("EmissiveSpectrum"), None)
        spectrum, bands = [], None
        if emitted is not None:
            read, sampling = Numbers([]).read, self._of(emitted)
            spectrum = list(map(read, (emitted.text or "").split()))
            if (start := emitted.get("StartWL", sampling.start)) and sampling.step and spectrum:
                bands = read(start), read(sampling.step)
        element = emitted if element is None else element
        if element is None:
            return None
        unit, observer, *_ = self._of(element)
        return Colour(element.tag, patch.get("Name", ""), XYZ, unit, observer, spectrum, bands)

    def _of(self, element: Element) -> _Specification:
        return self._by_id.get(element.get("ColorSpecification", ""), self._of_file)


def _specification(element: Element) -> _Specification:
    sampling = next(element.iter("WavelengthRange"), Element(""))
    start, step = sampling.get("StartWL", ""), sampling.get("Increment", "")
    return _Specification(_said(element, *_UNIT_TAGS), _said(element, "Observer"), start, step)


def _said(element: Element, *tags: str) -> str:
    """Texts that differ are joined, so that they are refused and neither is picked."""
    texts = {(one.text or "").strip() for tag in tags for one in element.iter(tag)}
    return " and ".join(sorted(texts - {""}))
