"""X-Rite's Colour Exchange Format, versions 2 and 3, as display profiles carry it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np

from tilegamut.errors import ReadError
from tilegamut.model.finding import Finding
from tilegamut.model.observer import USUAL
from tilegamut.model.readings import Readings
from tilegamut.readers.cxf_patches import Colour, Signal, Specifications, signal_in
from tilegamut.readers.limits import MAX_NESTING
from tilegamut.readers.luminance import UNIT_UNSTATED, is_normalised, white_luminance
from tilegamut.readers.named_units import in_stated_unit
from tilegamut.readers.numbers import NumberError
from tilegamut.readers.observers import seen_by, stated_observer
from tilegamut.readers.record import Record, Source, Unit, quoted
from tilegamut.readers.signals import codes_to_signals
from tilegamut.readers.spectra import units
from tilegamut.readers.spectra.integration import Spectra
from tilegamut.readers.spectra.records import from_spectra, wants_spectra
from tilegamut.readers.stated import not_a_display, signal_scale, told
from tilegamut.readers.xml_tree import parse_xml

# What is left of a series' name without these words is the same for its signals and its colours.
_ROLE_WORDS = re.compile(r"m\d_|measurements?|measured|targets?|[\W_]", re.I)
# Signals and colours that belong together rise together at least this closely.
_LEAST_CORRELATION = 0.8

Key = tuple[str, int]


def read_cxf(text: str, source: Source) -> list[Record]:
    """Return each series of readings as one record, the longest first. All are of one device."""
    return _records(parse_xml(text, source), source)


def read_cxf_file(root: Element, source: Source) -> Record:
    """The longest series of a file that no profile vouches for as a display's."""
    if found := _other_device(root):
        raise not_a_display(source, *found)
    record, *others = _records(root, source)
    if not others:
        return record
    message = f"{source.label} holds {len(others) + 1} series of readings; the longest was read."
    return record.remarking(Finding("table-skipped", message, "Give each its own file."))


def _other_device(root: Element) -> tuple[str, str] | None:
    kinds = {element.get("DeviceType", "").lower() for element in root.iter()}
    if kinds & {"scanner", "camera"}:
        return "a scanner or camera", "by its DeviceType"
    if any("printer" in kind for kind in kinds):
        return "a printer", "by its DeviceType"
    types = [element.text or "" for element in root.iter("MeasurementType")]
    words = " ".join([*types, *{element.tag for element in root.iter()}])
    found = re.search("Reflect(ance|ive)|Transmi(ttance|ssive)|CMYK", words)
    if found and "Emissive" not in words and "display" not in kinds:
        return "a printer or its print", f"it holds {found[0]} values"
    return None


def _records(root: Element, source: Source) -> list[Record]:
    if root.tag != "CxF":
        raise source.other_kind("is XML but not CxF")
    records, fault = [], None
    for signals, colours in _pairs(*_series(root, source)):
        try:
            record = _record(signals, colours, source)
        except ReadError as error:
            fault = error
            continue
        if isinstance(record.content, Readings) and _rise_together(record.content):
            records.append(record)
    if not records:
        raise fault or source.other_kind(
            "has no series of RGB signals with their XYZ readings (ColorRGB is a signal, but "
            "ColorSRGB only a preview)"
        )
    return records


def _record(signals: list[Signal], colours: list[Colour], source: Source) -> Record:
    for what, count in {
        "signal ranges": len({one.full for one in signals}),
        "units": len({one.unit for one in colours}),
        "observers": len({one.observer for one in colours}),
    }.items():
        if count > 1:
            raise source.error(f"mixes {what} in one series of readings; save it with one")
    codes = np.array([one.codes for one in signals])
    rgb, remarks = codes_to_signals(codes, source, signals[0].full)
    has_XYZ, has_spectra = all(one.XYZ for one in colours), all(one.bands for one in colours)
    if has_XYZ:
        observer = stated_observer(colours[0].observer, source)
        XYZ = np.array([one.XYZ for one in colours])
    else:
        observer, XYZ = USUAL, _spectra(colours, source).XYZ(USUAL)
    how = {
        "Format": "CxF",
        "Columns": f"{signals[0].element} and {colours[0].element}",
        "Signals": signal_scale(codes, rgb),
    }
    origins = [f"{source.label}, patch {one.name or at}" for at, one in enumerate(colours, 1)]
    record = Record(Readings("", rgb, XYZ), remarks=remarks, origins=origins, how=(*how.items(),))
    if has_XYZ and colours[0].unit:
        record = in_stated_unit(record, colours[0].unit, source)
    elif is_normalised(white_luminance(record.content)):
        record = told(replace(record, unit=Unit.RELATIVE), "Unit", "relative")
    else:
        said = "not stated" if has_XYZ else units.UNSTATED.written
        record = told(record.remarking(UNIT_UNSTATED), "Unit", said)
    if not has_XYZ or (has_spectra and wants_spectra(observer, source)):
        return from_spectra(record, observer, _spectra(colours, source), source)
    return record.remarking(*seen_by(observer, source))


def _spectra(colours: list[Colour], source: Source) -> Spectra:
    grids = {(one.bands, len(one.spectrum)) for one in colours}
    if len(grids) > 1 or (bands := colours[0].bands) is None:
        raise source.error("needs XYZ, or spectra with one StartWL and Increment, in every patch")
    values = np.array([one.spectrum for one in colours])
    return Spectra.checked(bands[0] + bands[1] * np.arange(values.shape[1]), values, source)


def _series(
    root: Element, source: Source
) -> tuple[dict[Key, list[Signal]], dict[Key, list[Colour]]]:
    """The signals and the colours, by the name of their series and how often it began anew."""
    signals: dict[Key, list[Signal]] = defaultdict(list)
    colours: dict[Key, list[Colour]] = defaultdict(list)
    specifications = Specifications(root)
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
                if signal := signal_in(patch):
                    signals[kind, restarts[kind]].append(signal)
                if colour := specifications.colour_in(patch):
                    colours[kind, restarts[kind]].append(colour)
            except NumberError as error:
                raise source.at(f"patch {quoted(name)}").error(str(error)) from None
    return signals, colours


def _pairs(
    signals: dict[Key, list[Signal]], colours: dict[Key, list[Colour]]
) -> Iterator[tuple[list[Signal], list[Colour]]]:
    """Pair each series of colours with the signals of its own name, or else of its length."""
    longest = sorted(colours, key=lambda key: -len(colours[key]))[:MAX_NESTING]
    for key in longest:
        fitting = [other for other in signals if len(signals[other]) == len(colours[key])]
        akin = [other for other in fitting if _stem(other) == _stem(key)]
        partners = [key] if key in fitting else akin or fitting
        if len(partners) == 1:
            yield signals[partners[0]], colours[key]


def _stem(key: Key) -> Key:
    return _ROLE_WORDS.sub("", key[0]).lower(), key[1]


def _rise_together(readings: Readings) -> bool:
    rgb, XYZ = readings.rgb, readings.XYZ
    drive, light = (one - one.mean() for one in ((rgb**2).sum(axis=1), XYZ.sum(axis=1)))
    return bool(drive @ light > _LEAST_CORRELATION * np.linalg.norm(drive) * np.linalg.norm(light))
