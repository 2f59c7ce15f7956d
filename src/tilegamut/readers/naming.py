"""Give every device a name of its own."""

import os
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tilegamut.model.readings import Readings
from tilegamut.readers.record import Found, Record
from tilegamut.readers.stated import told


def tidied(name: str) -> str:
    """One spelling for names that look alike: macOS splits accents off, the web has its spaces."""
    return unicodedata.normalize("NFC", name.replace("\xa0", " ").strip())


def without_shared_names(records: Sequence[Record]) -> list[Record]:
    """A serial number or a model that never changes may be the meter's, and names no device."""
    names = [record.content.name for record in records if record.is_name_shared]
    if len(set(names)) == len(names) != 1:
        return list(records)
    return [
        told(replace(renamed(one, ""), is_name_shared=False), "Named by", "the file")
        if one.is_name_shared
        else one
        for one in records
    ]


def distinct_names(found: Sequence[Found]) -> list[str]:
    """Keep the names that files give, and fall back on the names of the files themselves.

    Names that clash gain their file or its folder, or failing that a number.
    """
    names = [tidied(record.content.name) or tidied(path.stem) for path, record in found]
    sharing = defaultdict(list)
    for index, name in enumerate(names):
        sharing[name].append(index)
    for indices in sharing.values():
        if len(indices) > 1:
            choices = zip(*(_longer_names(*found[index]) for index in indices), strict=True)
            best = next((some for some in choices if len(set(some)) == len(some)), ())
            for index, name in zip(indices, best, strict=False):
                names[index] = name
    return _numbered(names)


def renamed(record: Record, name: str) -> Record:
    content = record.content
    if content.name == name:
        return record
    if isinstance(content, Readings):
        return replace(record, content=_named(content, name))
    flat, placed = (one and _named(one, name) for one in (content.readings, content.place_readings))
    device = replace(content, name=name, readings=flat, place_readings=placed)
    return replace(record, content=device)


def _named(readings: Readings, name: str) -> Readings:
    return Readings(name, readings.rgb, readings.XYZ, readings.places)


def _longer_names(path: Path, record: Record) -> tuple[str, ...]:
    name, folder = record.content.name, Path(os.path.abspath(path)).parent.name
    if name:
        return f"{path.stem}/{name}", f"{folder}/{name}", f"{folder}/{path.name}/{name}"
    return f"{folder}/{path.stem}", path.name, f"{folder}/{path.name}"


def _numbered(names: list[str]) -> list[str]:
    counts, taken, last = Counter(names), set(names), Counter[str]()
    numbered = []
    for name in names:
        candidate = name
        while counts[name] > 1 and candidate in taken:
            last[name] += 1
            candidate = f"{name} {last[name]}"
        taken.add(candidate)
        numbered.append(candidate)
    return numbered
