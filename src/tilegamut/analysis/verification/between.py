"""Compare the devices with each other, patch by patch."""

from collections.abc import Sequence

import numpy as np

from tilegamut.analysis.verification.differences import WallDifferences
from tilegamut.analysis.verification.subjects import FlatDevice
from tilegamut.common.arrays import Floats
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.readings import Readings
from tilegamut.result import Result

_ROWS_AT_ONCE = 32


def coded(rgb: Floats) -> Floats:
    """Files differ in how they round a signal, but agree on its 10-bit code."""
    return np.rint(rgb * 1023) / 1023


def between_devices(devices: Sequence[FlatDevice], result: Result) -> WallDifferences | None:
    """What is meant to differ is taken off first: an own black, or a share of an overlap."""
    colours: dict[tuple[float, ...], list[tuple[str, Floats]]] = {}
    for device in devices:
        readings, correction = device.readings, device.correction
        meant = correction.gamut.black - result.gamut.black
        if result.has_maps:
            meant = meant + device.target(readings.rgb) - correction.target(readings.rgb)
        alike = Readings(device.name, coded(readings.rgb), readings.XYZ - meant, readings.places)
        means = alike.averaged()[0]
        for rgb, XYZ in zip(means.rgb.tolist(), means.XYZ, strict=True):
            colours.setdefault(tuple(rgb), []).append((device.name, XYZ))
    shared = {rgb: shown for rgb, shown in colours.items() if len(dict(shown)) > 1}
    if not shared:
        return None
    widest = [_widest_pair(shown, result.white) for shown in shared.values()]
    delta_E, pairs = zip(*widest, strict=True)
    return WallDifferences(np.array(list(shared)), np.array(delta_E), pairs)


def _widest_pair(shown: list[tuple[str, Floats]], white: Floats) -> tuple[float, tuple[str, str]]:
    names, colours = zip(*shown, strict=True)
    XYZ, owners = np.array(colours), np.unique(names, return_inverse=True)[1]
    widest = (-1.0, (names[0], names[-1]))
    for start in range(0, len(XYZ) - 1, _ROWS_AT_ONCE):
        rows, later = slice(start, start + _ROWS_AT_ONCE), slice(start + 1, None)
        differences = delta_E_2000(XYZ[rows, None], XYZ[later], white)
        differences[owners[rows, None] == owners[later]] = -1
        row, column = np.unravel_index(differences.argmax(), differences.shape)
        if differences[row, column] > widest[0]:
            widest = (
                float(differences[row, column]),
                (names[start + row], names[start + 1 + column]),
            )
    return widest
