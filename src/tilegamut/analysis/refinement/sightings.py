"""Sort the readings by the device whose light they saw, and say which cannot be used."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tilegamut.analysis.refinement.carrying import can_drift
from tilegamut.analysis.refinement.history import changes_of
from tilegamut.analysis.verification.naming import Assigned, assign, joined
from tilegamut.analysis.verification.subjects import Corrections, WholeWall, knows_places
from tilegamut.common.arrays import Floats, Indices
from tilegamut.errors import OptionError
from tilegamut.model.layout.blend import off_the_edges
from tilegamut.model.readings import Readings
from tilegamut.problem.amended import AmendedWall
from tilegamut.result import Result

# For each reason why readings are not used, how many of them, by the device's name.
Unused = dict[str, dict[str, int]]

_NO_LAYOUT = "the result has no layout to say which device lights a place"
_STAND_IN = "a dead or unread device has no model to build on, so optimize it again"
_RIGID = "its kind of shape cannot be changed"
_TWICE = "the same readings of {} were given twice. Give each file once"
_USED_BEFORE = "they were used in an earlier round"


class Overlaps(NamedTuple):
    """Readings of the wall that several devices light: for each, which and where in its picture."""

    readings: Readings
    lit_by: dict[int, tuple[Indices, Floats]]


def note_unused(unused: Unused, reason: str, name: str, count: int) -> None:
    if count:
        counts = unused.setdefault(reason, {})
        counts[name] = counts.get(name, 0) + count


def assigned(readings: list[Readings], names: list[str]) -> Assigned:
    """As `verify` assigns them. A file that is given twice comes with numbers on its names."""
    strangers = [each for each in readings if isinstance(each, Readings) and each.name not in names]
    firsts: dict[tuple[str, bytes], Readings] = {}
    for each in strangers:
        name = each.name.rstrip("0123456789 ")
        if firsts.setdefault((name, each.XYZ.tobytes()), each) is not each:
            raise OptionError(_TWICE.format(name or "the wall"))
    return assign(readings, names)


def sightings(
    result: Result, corrections: Corrections, given: Assigned, unused: Unused, *, trust: bool
) -> tuple[dict[int, Readings], Overlaps | None]:
    """The readings of each device alone, with places in its own picture, and those of overlaps."""
    sets = {index: [readings] for index, readings in given.devices.items()}
    overlaps = None
    if given.wall and not knows_places(result):
        note_unused(unused, _NO_LAYOUT, given.wall.name, len(given.wall))
    elif given.wall:
        whole = WholeWall(result, corrections, given.wall)
        is_alone = np.array([len(some) == 1 for some in whole.lit_by])
        alone, shared = whole.readings.subset(is_alone), whole.readings.subset(~is_alone)
        for index, (rows, at) in _lit_by(result, alone):
            sets.setdefault(index, []).append(Readings("", alone.rgb[rows], alone.XYZ[rows], at))
        overlaps = Overlaps(shared, dict(_lit_by(result, shared))) if shared else None

    found = {}
    for index, some in sorted(sets.items()):
        readings = joined(result.wall.name(index), some)
        if reason := why_fixed(result, index):
            note_unused(unused, reason, readings.name, len(readings))
        else:
            found[index] = readings if trust else _new(result, index, readings, unused)
    return found, overlaps


def why_fixed(result: Result, index: int) -> str | None:
    """Why a device's model cannot be changed, if it cannot."""
    if isinstance(result.wall, AmendedWall) and index in result.wall.amendments.positions:
        return _STAND_IN
    return None if can_drift(result.devices[index]) else _RIGID


def _lit_by(result: Result, readings: Readings) -> Iterator[tuple[int, tuple[Indices, Floats]]]:
    if readings and readings.places is not None:
        cover = result.room.blend.cover(off_the_edges(readings.places))
        for index, rows in cover.rows():
            yield index, (cover.place[rows], cover.at[rows].clip(0, 1))


def _new(result: Result, index: int, readings: Readings, unused: Unused) -> Readings:
    """A meter never reads most patches the same to the last digit, so those were given before."""
    keys, name = _keys(readings), readings.name
    is_lit = readings.XYZ[:, 1] > 0
    if len(keys) > 1 and keys[: len(keys) // 2] == keys[len(keys) // 2 :] and is_lit.any():
        raise OptionError(_TWICE.format(name), [index])
    known = {key for change in changes_of(result, index) for key in _keys(change.readings)}
    is_known = np.array([key in known for key in keys]) & is_lit
    if is_lit.any() and is_known[is_lit].all():
        raise OptionError(
            f"these readings of {name} have already been used to refine this result. Load its "
            "corrections and measure again, or refine the earlier result with them",
            [index],
        )
    note_unused(unused, _USED_BEFORE, name, int(is_known.sum()))
    return readings.subset(~is_known)


def _keys(readings: Readings) -> list[tuple[float, ...]]:
    return list(map(tuple, np.hstack([readings.rgb, readings.XYZ]).tolist()))
