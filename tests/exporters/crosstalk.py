"""Simulated rooms whose projectors do not add up, by a formula and not by a table."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from tests.rooms import Projector, Room
from tilegamut import Residual, optimize_gamut


def crosstalk(light):
    """Mixtures lose up to 4 % of their light, and each channel leaks into the next when dim."""
    others = light.sum(axis=-1, keepdims=True) - light
    return -0.02 * light * others + 0.03 * np.roll(light * np.exp(-3 * light), 1, axis=-1)


@dataclass
class LeakyProjector(Projector):
    strength: float = 1.0

    def light(self, signal, at):
        drive, gains = np.clip(signal, 0, 1) ** self.gammas, self.gains(at)
        drive = drive + self.boost * np.clip(2 * drive.min(axis=-1, keepdims=True) - 1, 0, 1)
        drive = drive + self.strength * crosstalk(drive)
        return drive * gains @ self.primaries + self.black * gains.mean(axis=-1, keepdims=True)


def leaky_room(columns=2, rows=1, strength=1.0, **options):
    room = Room.grid(columns, rows, overlap=0.25, keystone=0.03, **options)
    shares = np.linspace(1, 0.7, len(room.projectors))
    room.projectors = [
        LeakyProjector(**vars(each), strength=strength * share)
        for each, share in zip(room.projectors, shares, strict=True)
    ]
    return room


@cache
def leaky(strength=1.0, boost=0.0, size=17):
    """A room and its result. The models are made from the truth, so that no fit is on trial."""
    room, devices = leaky_room(strength=strength, boost=boost, seed=1), []
    for device, truth in zip(room.known_devices(), room.projectors, strict=True):
        top = np.full(3, 1 + truth.boost)
        residual = Residual(truth.strength * crosstalk(Residual.nodes(size, top)), top)
        devices.append(replace(device, residual=residual))
    return room, optimize_gamut(devices, white="D65", layout=room.layout)
