"""Small simulated rooms with their results."""

import warnings
from dataclasses import replace
from functools import cache

import numpy as np

from tests.rooms import Room
from tilegamut import ToneCurve, export, optimize_gamut

SIZE = (192, 108)
# The light is averaged over four pixels, which must not reach across an edge.
CLEAR = 4 / SIZE[1]
_SIGNALS = np.linspace(0, 1, 33)
# One is black up to code 8, and one starts as a straight line, as sRGB does.
TOES = (
    ToneCurve(2.2, tuple(np.clip((_SIGNALS - 1 / 32) / (31 / 32), 0, 1))),
    ToneCurve(2.4, tuple(np.where(_SIGNALS > 0, (_SIGNALS + 0.055) / 1.055, 0))),
)


@cache
def seamless(kind):
    """A room and its result. With "toes", the result's tone curves are not those of the room."""
    if kind == "keystone":
        room = Room.grid(2, 2, seed=2, overlap=(0.2, 0.25), keystone=0.03)
    else:
        room = Room.grid(2, 1, seed=1, overlap=0.25, keystone=0.03, boost=0.3 * (kind == "boosted"))
    devices = room.devices(noise=0.0005)
    if kind == "toes":
        devices = [replace(device, curves=(*TOES, 2.6)) for device in devices]
    return room, optimize_gamut(devices, white="D65", layout=room.layout)


def export_and_warnings(result, folder, resolution=SIZE, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        written = export(result, folder, resolution=resolution, **options)
    return written, " ".join(str(each.message) for each in caught)
