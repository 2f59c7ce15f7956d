"""A simulated calibration of `tests.projectors`, round after round, against their true light."""

import warnings
from itertools import combinations

import numpy as np

from tests import projectors
from tilegamut import GamutWarning, Readings, fit_device, optimize_gamut, patch_list, refine
from tilegamut.model.colour import XYZ_to_xy, delta_E_2000

UNSEEN = np.random.default_rng(2024).random((1000, 3))

_NM = np.arange(400, 701, 5.0)


def _lobe(peak, below, above):
    return np.exp(-(((_NM - peak) / np.where(peak > _NM, below, above)) ** 2) / 2)


# The CIE 1931 observer, by the fit of Wyman, Sloan and Shirley (JCGT 2(2), 2013).
_OBSERVER = np.column_stack([
    1.056 * _lobe(599.8, 37.9, 31.0) + 0.362 * _lobe(442.0, 16.0, 26.7)
    - 0.065 * _lobe(501.1, 20.4, 26.2),
    0.821 * _lobe(568.8, 46.9, 40.5) + 0.286 * _lobe(530.9, 16.3, 31.1),
    1.217 * _lobe(437.0, 11.8, 36.0) + 0.681 * _lobe(459.0, 26.0, 13.8),
])  # fmt: skip
_FILTERS = np.array([_lobe(618, 18, 30), _lobe(543, 24, 24), _lobe(452, 20, 20)])


class Drifted:
    """A projector whose lamp has another spectrum: each primary changes colour, and so does black.

    White's luminance changes by up to `light`, and its x and y by up to `shift` each. With
    `extreme`, by just that much.
    """

    def __init__(self, projector, random, light=0.1, shift=0.003, extreme=False):
        shares = random.choice([-1, 1], 3) if extreme else random.uniform(-1, 1, 3)
        self.gain, self.shift = 1 + light * shares[0], shift * shares[1:]
        self._projector, self.edges = projector, projector.edges
        turns = (_NM - 400) / 300 * np.pi
        waves = np.cos(np.outer([1, 2], turns))
        ripple = shift * (random.normal(0, 1.5, 3) @ np.cos(np.outer([3, 4, 5], turns)))
        white = projector(np.ones(3))

        def matrix(amounts):
            factors = (_FILTERS * np.exp(amounts @ waves + ripple)) @ _OBSERVER
            return np.linalg.solve(self.edges, self.edges * factors / (_FILTERS @ _OBSERVER))

        def missed(amounts):
            return XYZ_to_xy(white @ matrix(amounts)) - XYZ_to_xy(white) - self.shift

        amounts = np.zeros(2)
        for _ in range(4):
            slopes = [
                (missed(amounts + step) - missed(amounts)) / 1e-4 for step in 1e-4 * np.eye(2)
            ]
            amounts -= missed(amounts) @ np.linalg.inv(slopes)
        self._matrix = matrix(amounts) * self.gain * white[1] / (white @ matrix(amounts))[1]

    def __call__(self, signals):
        return self._projector(signals) @ self._matrix

    read = projectors.Projector.read


def drifted(wall, random, **how):
    return {name: Drifted(projector, random, **how) for name, projector in wall.items()}


def calibrated(wall, random, size="thorough", **options):
    rgb = patch_list(size)
    devices = [fit_device(Readings(name, rgb, one.read(rgb, random))) for name, one in wall.items()]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", GamutWarning)
        return optimize_gamut(devices, **({"white": "average"} | options))


def read(wall, result, rgb, random, **meter):
    """What the meter reads of each projector, through the result's exact corrections."""
    return [
        Readings(name, rgb, one.read(result.correction(name)(rgb), random, **meter))
        for name, one in wall.items()
    ]


def refined(result, readings, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", GamutWarning)
        return refine(result, readings, **options)


def worst_pair(wall, result, rgb=UNSEEN):
    """At each colour, the true ΔE2000 between the two projectors that differ most."""
    shown = [one(result.correction(name)(rgb)) for name, one in wall.items()]
    return np.max([delta_E_2000(*pair, result.white) for pair in combinations(shown, 2)], axis=0)
