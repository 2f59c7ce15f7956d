"""X-Rite's Colour Exchange Format, versions 2 and 3, as display profiles carry it."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from tilegamut.common.arrays import Floats
from tilegamut.errors import ReadError
from tilegamut.model.readings import Readings
from tilegamut.readers.colours import from_xyY
from tilegamut.readers.limits import MAX_NESTING, MAX_XML_ELEMENTS
from tilegamut.readers.luminance import UNIT_UNSTATED, is_normalised, white_luminance
from tilegamut.readers.numbers import NumberError, Numbers
from tilegamut.readers.record import Record, Source, Unit, quoted
from tilegamut.readers.signals import codes_to_signals

_RGB_PARTS = (("R", "G", "B"), ("Red", "Green", "Blue"))
# What is left of a series' name without these words is the same for its signals and its colours.
_ROLE_WORDS = re.compile(r"m\d_|measurements?|measured|targets?|[\W_]", re.I)
# Signals and colours that belong together rise together at least this closely.
_LEAST_CORRELATION = 0.8

Series = dict[tuple[str, int], list[list[float]]]


def read_cxf(text: str, source: Source) -> list[Record]:
    """Return each series of readings as one record, the longest first. All are of one device."""
    root = parse_xml(text, source)
    if root.tag != "CxF":
        raise source.other_kind("is XML but not CxF")
    signals, colours = _series(root, source)
    records, fault = [], None
    for codes, XYZ in _pairs(signals, colours):
        try:
            rgb, remarks = codes_to_signals(codes, source)
        except ReadError as error:
            fault = error
            continue
        if _rise_together(rgb, XYZ):
            readings = Readings("", rgb, XYZ)
            if is_normalised(white_luminance(readings)):
                records.append(Record(readings, Unit.RELATIVE, remarks))
            else:
                records.append(Record(readings, Unit.UNSTATED, (*remarks, UNIT_UNSTATED)))
    if not records:
        raise fault or source.other_kind("has no series of RGB signals with their XYZ readings")
    return records


def parse_xml(text: str, source: Source) -> Element:
    """Parse within the limits, dropping namespaces."""
    depth = count = 0
    events = iterparse(io.StringIO(text.lstrip()), ("start", "end"), forbid_dtd=True)
    try:
        for event, element in events:
            if event == "end":
                element.tag = element.tag.rpartition("}")[2]
                depth -= 1
                continue
            depth, count = depth + 1, count + 1
            if depth > MAX_NESTING or count > MAX_XML_ELEMENTS:
                raise source.error(
                    f"is XML nested over {MAX_NESTING} deep or with over {MAX_XML_ELEMENTS:,} "
                    "elements, which no measurements are"
                )
    except DefusedXmlException:
        raise source.other_kind("is XML with a DTD or entities, which are not read") from None
    except (ParseError, UnicodeError) as error:
        raise source.error(f"is damaged XML ({error})") from None
    root: Element = element
    return root


def _series(root: Element, source: Source) -> tuple[Series, Series]:
    """The signals and the colours, by the name of their series and how often it began anew."""
    signals: Series = defaultdict(list)
    colours: Series = defaultdict(list)
    last_numbers: dict[str, int] = {}
    restarts: dict[str, int] = defaultdict(int)
    for position, collection in enumerate(root.iter()):
        for patch in collection:
            if patch.tag not in ("Object", "Color"):
                continue
            kind, name = patch.get("ObjectType", f"set {position}"), patch.get("Name", "")
            if numbered := re.fullmatch(r"\D*(\d{1,9})", name):
                number = int(numbered[1])
                restarts[kind] += number <= 1 and last_numbers.get(kind, -1) > number
                last_numbers[kind] = number
            try:
                rgb, XYZ = _signal(patch), _colour(patch)
            except NumberError as error:
                raise source.at(f"patch {quoted(name)}").error(str(error)) from None
            for series, value in ((signals, rgb), (colours, XYZ)):
                if value:
                    series[kind, restarts[kind]].append(value)
    return signals, colours


def _signal(patch: Element) -> list[float] | None:
    found = (_parts(patch, "RGB", names) for names in _RGB_PARTS)
    return next(filter(None, found), None)


def _colour(patch: Element) -> list[float] | None:
    if xyY := _parts(patch, "CIExyY", ("x", "y", "Y")):
        return from_xyY(*xyY)
    return _parts(patch, "CIEXYZ", ("X", "Y", "Z"))


def _parts(patch: Element, ending: str, names: tuple[str, ...]) -> list[float] | None:
    for element in patch.iter():
        if element.tag.endswith(ending) and element.find(names[0]) is not None:
            return [Numbers([]).read(element.findtext(name) or "") for name in names]
    return None


def _pairs(signals: Series, colours: Series) -> Iterator[tuple[Floats, Floats]]:
    """Pair each series of colours with the signals of its own name, or else of its length."""
    longest = sorted(colours, key=lambda key: -len(colours[key]))[:MAX_NESTING]
    for key in longest:
        fitting = [other for other in signals if len(signals[other]) == len(colours[key])]
        akin = [other for other in fitting if _stem(other) == _stem(key)]
        partners = [key] if key in fitting else akin or fitting
        if len(partners) == 1:
            yield np.array(signals[partners[0]]), np.array(colours[key])


def _stem(key: tuple[str, int]) -> tuple[str, int]:
    return _ROLE_WORDS.sub("", key[0]).lower(), key[1]


def _rise_together(rgb: Floats, XYZ: Floats) -> bool:
    drive, light = (one - one.mean() for one in ((rgb**2).sum(axis=1), XYZ.sum(axis=1)))
    return bool(drive @ light > _LEAST_CORRELATION * np.linalg.norm(drive) * np.linalg.norm(light))
