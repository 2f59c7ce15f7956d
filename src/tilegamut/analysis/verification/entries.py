"""The parts of a verification as plain data for JSON, and back."""

from dataclasses import fields
from typing import Any

import numpy as np

from tilegamut.analysis.verification.differences import (
    DarkCheck,
    DarkDifferences,
    DeviceDifferences,
    Differences,
    PlaceDifferences,
    WallCheck,
    WallDifferences,
)
from tilegamut.common.arrays import Floats, frozen_floats


def to_entry(differences: Differences) -> dict[str, Any]:
    return {"mean": differences.mean, "worst": differences.worst} | _plain(differences)


def _plain(record: Differences | DarkDifferences | DarkCheck) -> dict[str, Any]:
    values = {field.name: getattr(record, field.name) for field in fields(record)}
    return {
        key: value.tolist() if isinstance(value, np.ndarray) else value
        for key, value in values.items()
        if value is not None
    }


def dark_entry(dark: DarkCheck) -> dict[str, Any]:
    devices = [{"passed": each.passed} | _plain(each) for each in dark.devices]
    return {"passed": dark.passed, **_plain(dark), "devices": devices}


def _patches(entry: dict[str, Any]) -> tuple[Floats, Floats]:
    rgb = frozen_floats(entry["rgb"], (None, 3), "rgb")
    return rgb, frozen_floats(entry["delta_E"], (len(rgb),), "delta_E")


def device_from(entry: dict[str, Any]) -> DeviceDifferences:
    rgb, delta_E = _patches(entry)
    measured, target = (frozen_floats(entry[key], rgb.shape, key) for key in ("measured", "target"))
    return DeviceDifferences(
        rgb, delta_E, str(entry["name"]), measured, target, _places(entry, len(rgb))
    )


def dark_from(entry: dict[str, Any]) -> DarkCheck:
    devices = tuple(map(_dark_device, entry["devices"]))
    return DarkCheck(float(entry["tolerance"]), float(entry["meter_floor"]), devices)


def _dark_device(entry: dict[str, Any]) -> DarkDifferences:
    rgb = frozen_floats(entry["rgb"], (None, 3), "rgb")
    keys = ("measured_Y", "target_Y", "error", "allowed")
    columns = [frozen_floats(entry[key], (len(rgb),), key) for key in keys]
    if not (np.isfinite(columns).all() and (columns[-1] > 0).all()):
        raise ValueError("its dark patches have impossible figures")
    measured, target, error, allowed = columns
    return DarkDifferences(
        str(entry["name"]), rgb, measured, target, error, allowed, _places(entry, len(rgb))
    )


def between_from(entry: dict[str, Any]) -> WallDifferences:
    pairs = tuple((str(first), str(second)) for first, second in entry["pairs"])
    return WallDifferences(*_patches(entry), pairs)


def wall_entry(wall: WallCheck) -> dict[str, Any]:
    return {
        "meter_noise": wall.meter_noise,
        "beyond_noise": wall.beyond_noise,
        "to_target": to_entry(wall.to_target),
        "between": wall.between and to_entry(wall.between),
    }


def wall_from(entry: dict[str, Any]) -> WallCheck:
    between = _on_the_wall(entry["between"]) if entry["between"] else None
    return WallCheck(float(entry["meter_noise"]), _on_the_wall(entry["to_target"]), between)


def _on_the_wall(entry: dict[str, Any]) -> PlaceDifferences:
    common = device_from(entry)
    lit_by = tuple(tuple(map(str, names)) for names in entry["lit_by"])
    beyond = frozen_floats(entry["beyond_noise"], common.delta_E.shape, "beyond_noise")
    if common.places is None or not 0 < len(lit_by) == len(beyond) or not np.isfinite(beyond).all():
        raise ValueError("its readings of the wall are not whole")
    return PlaceDifferences(**vars(common), lit_by=lit_by, beyond_noise=beyond)


def _places(entry: dict[str, Any], count: int) -> Floats | None:
    return frozen_floats(entry["places"], (count, 2), "places") if "places" in entry else None
