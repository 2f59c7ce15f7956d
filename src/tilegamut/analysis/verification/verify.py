"""Check readings that were taken through the corrections."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from numbers import Real

from tilegamut.analysis.verification.between import between_devices
from tilegamut.analysis.verification.causes import DRIFTED, UNCORRECTED, likely_cause
from tilegamut.analysis.verification.dark import (
    Patches,
    dark_check,
    dark_note,
    dark_note_on_wall,
    patches_of,
)
from tilegamut.analysis.verification.differences import (
    BETWEEN_PLACES,
    WHOLE_WALL,
    DeviceDifferences,
    WallDifferences,
)
from tilegamut.analysis.verification.naming import assign
from tilegamut.analysis.verification.on_the_wall import wall_check, wall_scope
from tilegamut.analysis.verification.subjects import (
    Corrections,
    DeviceAlone,
    FlatDevice,
    Subject,
    WholeWall,
    knows_places,
)
from tilegamut.analysis.verification.verification import (
    DEFAULT_METER_NOISE,
    DEFAULT_TOLERANCE,
    Verification,
)
from tilegamut.common.arrays import Floats
from tilegamut.common.tables import Table, as_readings
from tilegamut.errors import OptionError
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.finding import some_names
from tilegamut.model.observer import USUAL, observer_of_wall
from tilegamut.model.readings import Readings
from tilegamut.result import Result
from tilegamut.result.json_format import is_too_long_to_list
from tilegamut.result.summary.survey import has_overlaps

_MOST_NOISE = 0.05
_GUESSED = "The readings named {!r} fit no device, and were taken as the wall with all devices on."
_REFINE = (
    "`tilegamut refine RESULT FILE... --out DIR` (refine in Python) improves the corrections from "
    "these readings."
)
_BY_NAME = "`tilegamut refine` improves the corrections from readings under each device's name."


def verify(
    result: Result,
    readings: Readings | Iterable[Readings] | Table,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    meter_floor: float | None = None,
    meter_noise: float = DEFAULT_METER_NOISE,
    source: str | None = None,
    content_gamma: float | None = None,
    range: str | None = None,
) -> Verification:
    """Compare readings with the colours that the wall should show, and with each other.

    Args:
        readings: For some or all of the devices, under their names. Each `rgb` is the value that
            went into the correction, and `XYZ` is in the unit of the first measurement. Readings
            with `places` that are named "wall", or after no device, are places on the whole wall
            with all devices on. A DataFrame or a dict is read as `read_readings` reads it.
        tolerance: The greatest ΔE2000 that passes.
        meter_floor: How far the meter may be off in the dark, in the unit of the readings; by
            default 1/10,000 of the wall's white. Dark patches must lie within this and 10 % of
            their own level (more if `tolerance` is over 2). `math.inf` leaves that check out.
        meter_noise: The share by which each of X, Y and Z may be misread at places on the wall.
        source, content_gamma, range: The signal, if it was not the one in `result.export_options`.
    """
    _check_limits(tolerance, meter_floor, meter_noise)
    names = _names(result)
    read = as_readings(readings)
    given = assign([read] if isinstance(read, Readings) else list(read), names)
    corrections: Corrections = cache(
        partial(result.correction, source=source, content_gamma=content_gamma, range=range)
    )
    alone = [_alone(result, corrections, index, each) for index, each in given.devices.items()]
    white = result.white
    if not (white > 0).all():
        raise OptionError("the wall's white is no real colour, so ΔE2000 has no meaning for it")

    sets = list(map(patches_of, alone))
    devices = tuple(_against_target(each, white) for each in sets)
    between = between_devices([each for each in alone if not each.is_dropped], result)
    judged: list[tuple[Subject, DeviceDifferences]] = list(zip(alone, devices, strict=True))
    whole = WholeWall(result, corrections, given.wall) if given.wall else None
    notes, wall = list(_scope(result, names, alone, between, whole)), None
    if whole:
        wall, on_wall = wall_check(result, whole, float(meter_noise))
        sets, judged = sets + on_wall, [*judged, (whole, wall.to_target)]
        notes += [_GUESSED.format(name) for name in given.guessed]
        notes += wall_scope(result, whole, wall, on_wall[0])

    scope = len(notes)
    suspects: dict[str, list[str]] = {}
    for subject, found in judged:
        if cause := likely_cause(subject, found, tolerance, white):
            suspects.setdefault(cause, []).append(found.name)
    notes += [cause.format(_listed(some)) for cause, some in suspects.items()]
    if dark := dark_check(sets, white, tolerance, meter_floor):
        explained = {name for some in suspects.values() for name in some}
        notes.append(
            dark_note(dark, explained | ({WHOLE_WALL, BETWEEN_PLACES} if wall else set())) or ""
        )
        if wall and WHOLE_WALL not in explained:
            notes.append(dark_note_on_wall(dark, wall) or "")
    target = _target(result, judged[0][0])
    uncorrected = tuple(suspects.get(UNCORRECTED, ()))
    said = tuple(filter(None, notes))
    checked = Verification(
        target, float(tolerance), devices, between, said, uncorrected, dark, wall
    )
    # A fault in loading or listing has its own remedy, and refining would refuse those readings.
    if checked.passed or suspects.keys() - {DRIFTED} or is_too_long_to_list(result):
        return checked
    remedy = _REFINE if alone or knows_places(result) else _BY_NAME
    if any(notes[scope:]):  # it goes on from the fault that it is the remedy for
        return replace(checked, notes=(*said[:-1], f"{said[-1]} {remedy}"))
    return replace(checked, notes=(*said, remedy))


def _check_limits(tolerance: object, meter_floor: object, meter_noise: object) -> None:
    if not (isinstance(tolerance, Real) and 0 <= float(tolerance) < math.inf):
        raise OptionError(f"tolerance must be a ΔE2000 of 0 or more, not {tolerance!r}")
    if meter_floor is not None and not (isinstance(meter_floor, Real) and float(meter_floor) >= 0):
        raise OptionError(
            "--meter-floor (meter_floor=) must be 0 or more, in the unit of the readings, "
            f"not {meter_floor!r}"
        )
    if not (isinstance(meter_noise, Real) and 0 <= float(meter_noise) <= _MOST_NOISE):
        raise OptionError(
            f"--meter-noise (meter_noise=) is a share from 0 to {_MOST_NOISE}, such as 0.002 for "
            f"0.2 %, not {meter_noise!r}"
        )


def _names(result: Result) -> list[str]:
    return [result.wall.name(index) for index in range(len(result.wall))]


def _alone(result: Result, corrections: Corrections, index: int, readings: Readings) -> FlatDevice:
    is_dropped = index in result.dropped
    if result.has_maps:
        return DeviceAlone(corrections(index), readings, is_dropped, result.room, index)
    return FlatDevice(corrections(index), readings, is_dropped)


def _against_target(patches: Patches, white: Floats) -> DeviceDifferences:
    name, rgb, XYZ, target = patches[:4]
    delta_E = delta_E_2000(XYZ, target, white)
    return DeviceDifferences(rgb, delta_E, name, XYZ, target, patches.places)


def _target(result: Result, first: Subject) -> str:
    target = f"the common gamut with white Y {result.white[1]:.4g}"
    if result.brightness:
        target += f", made up to {result.brightness.peak:.3g} times as bright by smooth"
    if result.has_maps and not result.lift_black:
        target += ", above the black of each place"
    return f"{target}, for {first.correction.signal}"


def _listed(names: list[str]) -> str:
    return some_names([f"the {name}" if name == WHOLE_WALL else name for name in names])


def _scope(
    result: Result,
    names: list[str],
    alone: Sequence[FlatDevice],
    between: WallDifferences | None,
    whole: WholeWall | None,
) -> Iterator[str]:
    """Say what the verdict does not cover."""
    observer = observer_of_wall(result.wall.objects)
    if observer != USUAL:
        yield f"The target is for the {observer}: the verdict holds only for its XYZ."
    for device in alone:
        if device.readings.name != device.name:
            yield f"The readings named {device.readings.name!r} were taken as {device.name!r}."
    seen = {device.name for device in alone}
    if whole:
        lit = {names[index] for some in whole.lit_by for index in some}
        seen |= lit if knows_places(result) else set(names)
    if unseen := [name for name in names if name not in seen]:
        yield f"Not measured, so not checked: {some_names(unseen)}."
    if dropped := [device.name for device in alone if device.is_dropped]:
        yield f"Dropped, so held only to their own clipped colours: {some_names(dropped)}."
    if between is None and len(alone) - len(dropped) > 1:
        yield "No two devices share a patch, so they were not compared with each other."
    if between and not result.lift_black:
        yield "Blacks are not lifted: each device's own was subtracted before comparing devices."
    if alone and has_overlaps(result):
        yield (
            "Each named device is taken as read alone, with the others off or shuttered: in an "
            "overlap, its target is its own share."
        )
    if result.has_maps and not whole and all(each.readings.places is None for each in alone):
        yield (
            "The readings give no places, so they were taken at each picture's centre, and "
            "evenness was not checked."
        )
