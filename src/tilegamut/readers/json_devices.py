"""Our JSON: a file of devices, or a stored result."""

import json
import re
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from tilegamut.errors import GamutError, OptionError
from tilegamut.fitting.fit import gamma_assumed
from tilegamut.model.device import Device
from tilegamut.model.finding import Finding
from tilegamut.model.gamut import CORNER_NAMES
from tilegamut.model.readings import Readings
from tilegamut.model.tone import ToneCurve
from tilegamut.readers.colours import from_xyY
from tilegamut.readers.limits import MAX_MAGNITUDE, MAX_NESTING
from tilegamut.readers.named_units import in_stated_unit
from tilegamut.readers.numbers import NumberError, Numbers
from tilegamut.readers.observers import seen_by, stated_observer
from tilegamut.readers.record import Record, Source, Unit, quoted
from tilegamut.readers.signals import codes_to_signals
from tilegamut.readers.stated import check_not_xyY, signal_scale, told
from tilegamut.readers.table.patch_names import named_patch
from tilegamut.readers.table.place_names import Where, as_shares, at_places, named_place
from tilegamut.readers.table.units import split_light_unit
from tilegamut.result.json_format import FORMAT_VERSION

_OPENING = re.compile(r'\s*((//|#).*\n\s*){0,20}(\{\s*["\'}/]|\[\s*[\[{\]])')
_ESCAPE = re.compile(r"\\.", re.S)
_LIGHT = re.compile(r"cd|candela|lambert|^(nits?|ft?[- .]?l|lu?x|%|rel.*|norm.*)$", re.I)
_POINTS = Numbers(["0.5"])
_EXPECTED = 'it should look like {"devices": [{"name": "a", "black": [X, Y, Z], "red": ...}]}'


def is_json(text: str) -> bool:
    return _OPENING.match(text) is not None


def read_json(text: str, source: Source) -> list[Record]:
    data, records = parse_json(text, source), []
    for index, (name, entry) in enumerate(_entries(data, source), 1):
        place = source.at(f"device {quoted(name) if name else index}")
        try:
            record = _as_stated(_record(name, entry, place), [data, entry], place)
        except (GamutError, NumberError) as error:
            raise place.error(str(error).removeprefix(f"{place.label}: ")) from None
        records.append(told(record, "Named by", "its name in the file") if name else record)
    check_not_xyY(records[0], source)
    return records


def _as_stated(record: Record, scopes: list[Any], source: Source) -> Record:
    """Apply the unit and the observer that the device states, or else the whole file."""
    keys: dict[str, Any] = {}
    for scope in scopes:
        keys |= _plain_keys(scope) if isinstance(scope, dict) else {}
    unit = keys.get("units", keys.get("unit"))
    if isinstance(record.content, Readings) and isinstance(unit, str) and _is_of_light(unit):
        record = in_stated_unit(record, unit, source)
    observer = keys.get("observer")
    if isinstance(observer, str | int):
        return record.remarking(*seen_by(stated_observer(str(observer), source), source))
    return record


def _is_of_light(unit: str) -> bool:
    """A unit such as "A3" or "FC" may as well be the device's label."""
    rest, known = split_light_unit(unit)
    return bool(_LIGHT.search(unit) or (known and not rest and not unit.isupper()))


def parse_json(text: str, source: Source) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(mapping := dict(pairs)) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise source.error(f"has the key {quoted(key)} twice in one object; remove one")
        return mapping

    if _depth(text) > MAX_NESTING:
        raise source.error(f"is nested over {MAX_NESTING} deep; {_EXPECTED}")
    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except GamutError:
        raise
    except json.JSONDecodeError as error:
        place = source.at(f"line {error.lineno}").at(f"column {error.colno}")
        raise place.error(f"is not valid JSON ({error.msg})") from None
    except ValueError:
        raise source.error("has a number with thousands of digits") from None


def _depth(text: str) -> int:
    codes = np.frombuffer(_ESCAPE.sub("", text).encode("ascii", "ignore"), np.uint8)
    marks = codes[np.isin(codes, list(b'"[]{}'), kind="table")]
    brackets = marks[~np.logical_xor.accumulate(marks == ord('"')) & (marks != ord('"'))]
    steps = np.where(np.isin(brackets, list(b"[{"), kind="table"), np.int8(1), np.int8(-1))
    return int(np.cumsum(steps, dtype=np.int32).max(initial=0))


def _entries(data: Any, source: Source) -> list[tuple[str, Any]]:
    """Each device's name, which may be empty, and its data."""
    if isinstance(data, dict):
        keys = _plain_keys(data)
        version = keys.get("format_version", FORMAT_VERSION)
        if isinstance(version, int | float) and version > FORMAT_VERSION:
            raise source.error(f"has format version {version}; upgrade tilegamut to read it")
        data = keys.get("devices", [data] if _is_device(data) else data)
    if isinstance(data, dict):
        entries = list(data.items())
    else:
        entries = [(_name(entry), entry) for entry in data] if isinstance(data, list) else []
    if not any(_is_device(entry) for _, entry in entries):
        raise source.other_kind(f"is JSON with no devices in it; {_EXPECTED}")
    return entries


def _is_device(entry: Any) -> bool:
    if isinstance(entry, list):
        return len(entry) == 4 and all(isinstance(one, list) and len(one) == 3 for one in entry)
    return isinstance(entry, dict) and bool(
        {"red", "green", "r", "readings", "shape"} & set(keys := _plain_keys(entry))
        or any(any(map(named_patch, one)) for _, one in _place_entries(keys.get("places")))
    )


def _name(entry: Any) -> str:
    keys = _plain_keys(entry) if isinstance(entry, dict) else {}
    name = keys.get("name", keys.get("device"))
    return "" if name is None else str(name)


def _plain_keys(entry: dict[str, Any]) -> dict[str, Any]:
    return {key.strip().lower(): value for key, value in entry.items()}


def _record(name: str, entry: Any, source: Source) -> Record:
    if isinstance(entry, list) and len(entry) == 4:
        entry = dict(zip(CORNER_NAMES, entry, strict=False))
    if not isinstance(entry, dict):
        raise OptionError(f"is not an object; {_EXPECTED}")
    keys = _plain_keys(entry)
    gamma = None if keys.get("gamma") is None else ToneCurve(_number(keys["gamma"])).gamma
    if "curves" in keys or "shape" in keys:
        device = Device.from_dict({**keys, "name": name})
        # What tilegamut wrote keeps unread patches, as nulls.
        is_unread = np.isnan(device.gamut.array) & ("matrix" in keys or "findings" in keys)
        if not np.all(is_unread | (np.abs(device.gamut.array) <= MAX_MAGNITUDE)):
            raise OptionError("its corners must be finite numbers")
        if "curves" not in keys:
            device = replace(device, findings=(*device.findings, gamma_assumed(name)))
        unit = next((one for one in Unit if device.unit and one.symbol == device.unit), None)
        told_how = (("Format", "JSON, a finished model"), ("Unit", device.unit or "not stated"))
        return Record(device, unit or Unit.UNSTATED, gamma=gamma, how=told_how)

    rgb, XYZ, places, labels = [], [], [], []
    how = {"Format": "JSON", "Unit": "not stated"}
    remarks: tuple[Finding, ...] = ()
    for place, colours in [(None, entry), *_place_entries(keys.get("places"))]:
        for key, value in colours.items():
            if (patch := named_patch(key)) and not patch.coded and not _is_position(key, value):
                rgb.append(patch.rgb)
                XYZ.append(_colour(value, key))
                places.append(place)
                labels.append(f"{place}, {key}" if isinstance(place, str) else key)
    if labels:
        how["Columns"] = ", ".join(dict.fromkeys(one.rpartition(", ")[2] for one in labels))
    if "readings" in keys:
        codes, read = _patch_lists(keys["readings"])
        signals, remarks = codes_to_signals(np.array(codes), source)
        rgb, XYZ = [*rgb, *signals.tolist()], [*XYZ, *read]
        places += _listed_places(_plain_keys(keys["readings"]).get("places"), len(read))
        labels += [f"reading {number}" for number in range(1, len(read) + 1)]
        how |= {"Columns": "rgb and XYZ", "Signals": signal_scale(np.array(codes), signals)}
    if not rgb:
        raise OptionError(f"has no colours; {_EXPECTED}")
    readings, kept, unplaced = at_places(Readings(name, rgb, XYZ), _on_one_scale(places))
    origins = [f"{source.label}, {labels[at]}" for at in kept]
    return Record(readings, Unit.UNSTATED, remarks + unplaced, gamma, origins, (*how.items(),))


def _place_entries(places: Any) -> list[tuple[Any, dict[str, Any]]]:
    """Each place with its colours, from an object of them by name or a list with coordinates."""
    if isinstance(places, dict):
        return [(name, one) for name, one in places.items() if isinstance(one, dict)]
    entries = [one for one in places if isinstance(one, dict)] if isinstance(places, list) else []
    return [(one, one) for one in entries]


def _listed_places(places: Any, count: int) -> list[Any]:
    if places is not None and not (isinstance(places, list) and len(places) == count):
        raise OptionError('the "places" of its "readings" must be a list as long as "rgb"')
    return places or [None] * count


def _on_one_scale(given: list[Any]) -> list[Where]:
    """Read places that are names, pairs or objects. Their numbers are all 0–1 or all percent."""
    places: list[Where] = []
    pairs = {}
    for index, place in enumerate(given):
        if isinstance(place, dict):
            keys = _plain_keys(place)
            place = keys.get("position") or [keys.get("across"), keys.get("down")]
        if isinstance(place, list) and len(place) == 2 and None not in place:
            pairs[index] = list(map(_number, place))
        elif place is not None and not isinstance(place, str):
            raise OptionError(f"a place must be a name, or across and down, not {quoted(place)}")
        places.append(named_place(place) or place or None if isinstance(place, str) else None)
    for index, (across, down) in zip(pairs, as_shares(np.array([*pairs.values()])), strict=True):
        places[index] = float(across), float(down)
    return places


def _is_position(key: str, value: Any) -> bool:
    """Whether a key is the y of a place in the wall, and not yellow."""
    return key.strip().lower() == "y" and not isinstance(value, list | dict)


def _patch_lists(readings: Any) -> tuple[list[list[float]], list[list[float]]]:
    lists = _plain_keys(readings) if isinstance(readings, dict) else {}
    rgb, XYZ = lists.get("rgb"), lists.get("xyz")
    if not (isinstance(rgb, list) and isinstance(XYZ, list) and 0 < len(rgb) == len(XYZ)):
        raise OptionError('its "readings" must hold lists "rgb" and "XYZ" of one length')
    return [_triple(one, "rgb") for one in rgb], [_colour(one, "XYZ") for one in XYZ]


def _colour(value: Any, what: str) -> list[float]:
    if isinstance(value, dict):
        if value.keys() >= set("xyY") and "Z" not in value:
            return from_xyY(*_triple([value[key] for key in "xyY"], what))
        keys = value if value.keys() >= set("XYZ") else {k.upper(): v for k, v in value.items()}
        value = [keys.get(key) for key in "XYZ"]
    return _triple(value, what)


def _triple(value: Any, what: str) -> list[float]:
    try:
        if isinstance(value, list) and len(value) == 3:
            return [_number(one) for one in value]
    except NumberError:
        pass
    raise OptionError(f"{quoted(what)} must be three finite numbers, not {quoted(value)}")


def _number(value: Any) -> float:
    # Beside JSON's decimal points, "1,234" in a string is ambiguous.
    return _POINTS.read(str(value))
