"""How far the devices that have a residual fall short of a gamut's colours."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tilegamut.common.arrays import Floats, Indices, Triple
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.device import Device
from tilegamut.model.gamut import Gamut
from tilegamut.problem.wall import Wall

if TYPE_CHECKING:
    from tilegamut.model.shared_boost import SharedBoost
    from tilegamut.problem.room.room import Room

# Out of step with a residual's nodes, at which its inverse is exact.
_FACE_STEPS, _INNER_STEPS = 24, 10


class Shortfall(NamedTuple):
    """The ΔE2000 between the wall's colours and what the models show for them, once corrected.

    `worst` is that of `device` at the linear wall colour `rgb`. `mean` is the greatest of the
    devices' means over the whole gamut.
    """

    worst: float
    mean: float
    device: str
    rgb: Triple


def shortfall(
    wall: Wall,
    gamut: Gamut,
    boost: SharedBoost | None,
    lift_black: bool,
    dropped: Indices | tuple[()],
    room: Room | None,
) -> Shortfall | None:
    """None if no kept device has a residual. In a `room`, each is tried at its hardest places."""
    devices = enumerate(wall.model.objects or ())
    bent = [(index, each) for index, each in devices if each.residual and index not in dropped]
    if not bent:
        return None
    inner, rgb = gamut_probes()
    colours = gamut.rgb_to_XYZ(boost(rgb) if boost else rgb)
    white, found = np.abs(colours[-1]), []
    for index, device in bent:
        wanted = colours if lift_black else colours + device.gamut.black
        shown = _shown(device, wanted, _hardest_places(room, index, device, lift_black))
        errors = np.max([delta_E_2000(each, wanted, white) for each in shown], axis=0)
        red, green, blue = rgb[errors.argmax()].tolist()
        figures = float(errors.max()), float(errors[:inner].mean())
        found.append(Shortfall(*figures, device.name, (red, green, blue)))
    return max(found)._replace(mean=max(each.mean for each in found))


def gamut_probes() -> tuple[int, Floats]:
    """Colours all through the cube, and how many; then more on its faces, ending with white."""
    inner = (np.indices([_INNER_STEPS] * 3).reshape(3, -1).T + 0.5) / _INNER_STEPS
    face = np.indices([_FACE_STEPS] * 2).reshape(2, -1).T / (_FACE_STEPS - 1)
    faces = (np.insert(face, channel, end, axis=1) for end in (0, 1) for channel in range(3))
    return len(inner), np.vstack([inner, *faces]) ** 2.2


def _hardest_places(
    room: Room | None, index: int, device: Device, lift_black: bool
) -> list[tuple[Floats, Floats]]:
    """The loads and the black at the places that ask the most of each channel."""
    own = (device.shape or device).gamut
    if room is None:
        return [(np.ones(3), own.black)]
    _, _, loads, leaks = room.demands[index]
    rows = np.unique(loads.argmax(axis=0))
    return [(loads[row], leaks[row] @ own.edges if lift_black else own.black) for row in rows]


def _shown(device: Device, wanted: Floats, places: list[tuple[Floats, Floats]]) -> Iterator[Floats]:
    own = (device.shape or device).gamut
    for loads, black in places:
        asked = own.rgb_to_XYZ(loads * own.XYZ_to_rgb(wanted - black + own.black))
        given = own.XYZ_to_rgb(device.drive_to_XYZ(device.XYZ_to_drive(asked)))
        yield black + (given / loads) @ own.edges
