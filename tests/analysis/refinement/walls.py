"""Small walls whose models are right from the start, so that no test has to wait for a fit."""

from functools import cache

import numpy as np

from tests import projectors
from tests.wall_readings import quietly
from tilegamut import Device, Gamut, optimize_gamut, patches_for

# Saying how the patches were played spares the search for it.
EXACT = {"through": "exact", "bits": 16}


class Plain(projectors.Projector):
    """A projector whose channels add up, and follow a pure power."""

    def __init__(self, seed, gamma=None):
        super().__init__(seed)
        self._gammas = np.full(3, gamma) if gamma else self._gammas

    def _tone(self, s):
        return np.clip(s, 0, None) ** self._gammas

    def device(self, name):
        return Device(name, Gamut(self.black, *(self.black + self.edges)), gamma=self._gammas)


@cache
def plain_wall(count=2):
    return {f"p{at + 1}": Plain([5, at]) for at in range(count)}


def devices_of(wall):
    return [one.device(name) for name, one in wall.items()]


@cache
def solved(count=2, **options):
    return quietly(optimize_gamut, devices_of(plain_wall(count)), **({"white": "D65"} | options))


def eight(result):
    return patches_for(result, 8)


class Scaled:
    """A projector whose light is multiplied, by one number or by one for each of X, Y and Z."""

    def __init__(self, projector, gain):
        self._projector, self._gain = projector, gain

    def __call__(self, signals):
        return self._gain * self._projector(signals)

    read = projectors.Projector.read


def scaled(wall, gain):
    return {name: Scaled(one, gain) for name, one in wall.items()}


def finding(result, code):
    (found,) = (each for each in result.findings if each.code == code)
    return found
