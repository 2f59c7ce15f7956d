"""Join a device's ramps to its readings at places, where they came in separate files or sheets."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.errors import ReadError
from tilegamut.fitting.fit import shows_primaries
from tilegamut.model.device import Device
from tilegamut.model.finding import Finding
from tilegamut.model.places import CENTRE
from tilegamut.model.readings import Readings
from tilegamut.readers.naming import tidied
from tilegamut.readers.origins import origins_or_file
from tilegamut.readers.record import Found, Record, Unit

# Two files' readings of one place are repeats up to this share; beyond it, the lamp or the meter
# has changed, and averaging them would dent the field. From the second, that is worth a note.
_SAME, _NOTABLE = 0.006, 0.025
_BRIGHT_SIGNAL = 0.5


def joined(found: Sequence[Found]) -> list[Found]:
    """Make one record of those that have one name and complete one another."""
    if not any(_has_places(record) for _, record in found):
        return list(found)
    groups: dict[str, list[int]] = defaultdict(list)
    for index, (path, record) in enumerate(found):
        groups[tidied(record.content.name) or tidied(path.stem)].append(index)
    # Places that could be no device on their own belong to the only device there is.
    strays = [name for name, some in groups.items() if all(_is_stray(found[at][1]) for at in some)]
    if len(hosts := [name for name in groups if name not in strays]) == 1:
        groups[hosts[0]] += [index for name in strays for index in groups.pop(name)]
    kept = dict(enumerate(found))
    for indices in groups.values():
        if _complete_one_another([found[index][1] for index in indices]):
            parts = sorted((kept.pop(index) for index in indices), key=_rank)
            kept[indices[0]] = parts[0][0], _one_record(parts)
    return [kept[index] for index in sorted(kept)]


def _has_places(record: Record) -> bool:
    return isinstance(record.content, Readings) and record.content.places is not None


def _is_stray(record: Record) -> bool:
    content = record.content
    if isinstance(content, Device) or content.places is None or content.name:
        return False
    return not shows_primaries(content.reference())


def _places(readings: Readings) -> Floats:
    return np.tile(CENTRE, (len(readings), 1)) if readings.places is None else readings.places


def _complete_one_another(records: list[Record]) -> bool:
    """Two sets of the same readings, such as before and after, stay two devices."""
    contents = [record.content for record in records]
    if len(records) < 2 or any(isinstance(one, Device) and one.field for one in contents):
        return False
    if _are_of_one_meter(records):
        return False
    away = [
        {
            tuple(row)
            for row in np.hstack([one.places, one.rgb]).tolist()
            if tuple(row[:2]) != CENTRE
        }
        for one in contents
        if isinstance(one, Readings) and one.places is not None
    ]
    away = list(filter(None, away))
    return len(records) - len(away) <= 1 and len(set().union(*away)) == sum(map(len, away))


def _are_of_one_meter(records: list[Record]) -> bool:
    """Whether the name that they share may be a meter's serial, and their whites differ."""
    contents = [one.content for one in records if one.is_name_shared]
    whole = [
        one for one in contents if isinstance(one, Readings) and shows_primaries(one.reference())
    ]
    ratios = (_ratios(whole[0], other) for other in whole[1:])
    return any(one is not None and np.abs(one - 1).max() > _NOTABLE for one in ratios)


def _rank(found: Found) -> tuple[bool, int]:
    """The finished model first, or else the record with the ramps."""
    content = found[1].content
    return (False, 0) if isinstance(content, Device) else (True, -len(content.reference()))


def _one_record(parts: list[Found]) -> Record:
    whole = parts[0][1]
    if isinstance(whole.content, Readings):
        origins = [one for path, part in parts for one in origins_or_file(part, str(path))]
        whole = replace(whole, origins=origins)
    for path, part in parts[1:]:
        assert isinstance(part.content, Readings)
        whole = whole.remarking(*(one for one in part.remarks if one not in whole.remarks))
        if isinstance(device := whole.content, Device):
            earlier = device.place_readings
            both = _stacked(earlier, part.content) if earlier else part.content
            whole = replace(whole, content=replace(device, place_readings=both))
        else:
            whole = _extended(whole, device, part.content, part.unit, path)
    return whole


def _extended(whole: Record, first: Readings, second: Readings, unit: Unit, path: Path) -> Record:
    ratios = _ratios(first, second)
    is_other_kind = bool(whole.unit.symbol and unit.symbol and whole.unit is not unit)
    is_untied = is_other_kind or (whole.unit is Unit.RELATIVE) != (unit is Unit.RELATIVE)
    if ratios is None and is_untied:
        raise ReadError(
            f"{path}: its readings at places are not on the scale of the device's other readings; "
            "add a reading of white at the centre, which ties the two together"
        )
    if ratios is None or (abs(ratios[1] - 1) <= _SAME and np.abs(ratios - 1).max() <= 2 * _SAME):
        return replace(whole, content=_stacked(first, second))
    both = _stacked(first, Readings("", second.rgb, second.XYZ / ratios, second.places))
    if whole.unit is Unit.RELATIVE and unit is not Unit.RELATIVE:
        absolute = Readings(both.name, both.rgb, both.XYZ * ratios[1], both.places)
        return replace(whole, content=absolute, unit=unit)
    if abs(ratios[1] - 1) > _NOTABLE and not is_untied:
        text = (
            f"the readings in {path} are {ratios[1]:.3g} times as bright as the ramps at the same "
            "place, and were scaled to match them."
        )
        remedy = "If the lamp has changed since, read the ramps again."
        whole = whole.remarking(Finding("places-rescaled", text, remedy, is_note=True))
    return replace(whole, content=both)


def _ratios(first: Readings, second: Readings) -> Floats | None:
    """The second's X, Y and Z over the first's, on bright patches that both read at one place."""
    reference = _places(first)[first.is_at_reference()][0]
    there = np.isclose(_places(second), reference).all(axis=1)
    there &= second.rgb.max(axis=1) >= _BRIGHT_SIGNAL
    flat = first.reference()
    pairs = [
        (flat.at(rgb), XYZ) for rgb, XYZ in zip(second.rgb[there], second.XYZ[there], strict=True)
    ]
    sums = np.sum(np.array([pair for pair in pairs if pair[0] is not None]), axis=0)
    return sums[1] / sums[0] if np.all(sums > 0) else None


def _stacked(first: Readings, second: Readings) -> Readings:
    parts = ((one.rgb, one.XYZ, _places(one)) for one in (first, second))
    return Readings(first.name or second.name, *map(np.vstack, zip(*parts, strict=True)))
