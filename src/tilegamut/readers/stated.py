"""What a file says, outside any table, of its device and its signals, and how to record it."""

from dataclasses import replace

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.model.finding import Finding
from tilegamut.model.readings import Readings
from tilegamut.readers.record import Record, Source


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


def check_not_xyY(record: Record, source: Source) -> None:
    """Three bare numbers are XYZ, but no red and no green has most of its light in Z."""
    if not isinstance(record.content, Readings):
        return
    lit = map(record.content.at, ((1, 0, 0), (0, 1, 0)))
    if all(one is not None and one[:2].sum() < 1.01 < one[2] for one in lit):
        raise source.error(
            "its colours look like x, y, Y, but were given as X, Y, Z; name the three, as in "
            '{"x": 0.64, "y": 0.33, "Y": 21.3}'
        )
