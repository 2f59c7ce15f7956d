"""Measurement files in, devices out."""

import csv
import os

from tilegamut.model.device import Device
from tilegamut.model.gamut import CORNER_NAMES, CORNER_RGB, Gamut
from tilegamut.model.readings import Readings


def read_readings(*paths: str | os.PathLike[str]) -> list[Readings]:
    """Read the patches of each device, without fitting a model."""
    patches: dict[str, list[list[float]]] = {}
    for path in paths:
        with open(path, encoding="utf-8-sig", newline="") as file:
            for row in csv.DictReader(file):
                named = "patch" in row and "R" not in row
                rgb = CORNER_RGB[CORNER_NAMES.index(row["patch"])] if named else map(row.get, "RGB")
                values = [*rgb, *map(row.get, "XYZ")]
                patches.setdefault(row["device"], []).append([float(one) for one in values])
    return [
        Readings(name, [row[:3] for row in rows], [row[3:] for row in rows])
        for name, rows in patches.items()
    ]


def read_devices(*paths: str | os.PathLike[str]) -> list[Device]:
    """Read a model of each device."""
    return [
        Device(one.name, Gamut(*map(one.at, CORNER_RGB[:4])), readings=one)  # type: ignore[arg-type]
        for one in read_readings(*paths)
    ]
