"""What is left where a matrix stands in for the whole correction, as in a projector's menu."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.correction.shortfall import gamut_probes
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.device import Device
from tilegamut.model.gamut import Gamut
from tilegamut.model.shared_boost import SharedBoost

_MOST_NAMED = 6


class Leftover(NamedTuple):
    """The ΔE2000 between the wall's colours and what one device shows for them, over the gamut."""

    mean: float
    worst: float


def left_by(matrix: Floats, device: Device, gamut: Gamut, boost: SharedBoost | None) -> Leftover:
    """For a device whose linear drives are `matrix`, (3, 4), times the wall's [r, g, b, 1]."""
    inner, rgb = gamut_probes()
    drives = np.clip(rgb @ matrix[:, :3].T + matrix[:, 3], 0, 1)
    wanted = gamut.rgb_to_XYZ(boost(rgb) if boost else rgb)
    errors = delta_E_2000(device.drive_to_XYZ(drives), wanted, np.abs(wanted[-1]))
    return Leftover(float(errors[:inner].mean()), float(errors.max()))


def in_words(left: Mapping[str, Leftover]) -> str:
    """The figures of each device by its name, from the worst down."""
    names = sorted(left, key=lambda name: -left[name].worst)
    parts = [f"{name} {left[name].mean:.2f} / {left[name].worst:.2f}" for name in names]
    if len(parts) > _MOST_NAMED:
        parts[_MOST_NAMED - 1 :] = [f"and {len(parts) - _MOST_NAMED + 1:,} more"]
    return f"ΔE2000 mean / worst: {', '.join(parts)}"
