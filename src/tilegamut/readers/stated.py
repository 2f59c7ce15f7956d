"""What a file says, outside any table, of its unit and of its signals' range."""

import re
from dataclasses import replace

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.model.finding import Finding
from tilegamut.model.readings import Readings
from tilegamut.readers.record import Record, Source, quoted
from tilegamut.readers.table.units import split_light_unit


def in_stated_unit(record: Record, written: str, source: Source) -> Record:
    """Bring a record's readings from the unit that its file names to cd/m²."""
    rest, unit = split_light_unit(written.replace("_", " "))
    if unit is None or not unit.is_known or re.search(r"\w", rest):
        raise source.error(
            f"gives its readings in {quoted(written)}, which is not known; save them in cd/m² or fL"
        )
    said = f"{written}, as the file says" + (
        f", converted to {unit.kind.symbol}" if unit.factor != 1 else ""
    )
    return told(replace(scaled(record, unit.factor), unit=unit.kind), "Unit", said)


def scaled(record: Record, factor: float) -> Record:
    old = record.content
    assert isinstance(old, Readings)
    return replace(record, content=Readings(old.name, old.rgb, old.XYZ * factor, old.places))


def signal_scale(codes: Floats, rgb: Floats) -> str:
    """The codes that were read as black and as full, such as "0–255"."""
    span = np.ptp(rgb)
    if not span:
        return f"only {codes.max():g}"
    step = np.ptp(codes) / span
    black = round(float(codes.min() - step * rgb.min()), 1) + 0.0
    return f"{black:g}–{round(black + step, 1):g}"


def told(record: Record, key: str, value: str) -> Record:
    """The record with one line of its `how` added or replaced."""
    return replace(record, how=tuple((dict(record.how) | {key: value}).items()))


def sent_as_video(low: float, high: float) -> Finding:
    """For a file whose signals run from black to full, but reached the device as other codes."""
    return Finding(
        "video-encoded",
        f"the patches were sent as codes {low:g} to {high:g}, which were read as black to full.",
        "Send the device the same range. If the player does not convert to it after the "
        "correction, export with --range video, which is 16 to 235.",
    )


def not_a_display(source: Source, kind: str, evidence: str) -> Exception:
    return source.other_kind(
        f"describes {kind}, not a display ({evidence}); measure the light of the display itself"
    )
