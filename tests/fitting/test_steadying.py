"""Curves through a short, noisy list of patches, against the synthetic truth."""

import numpy as np
import pytest

from tilegamut import Readings, fit_device, patch_list
from tilegamut.model.colour import delta_E_2000

PRIMARIES = np.array([[132.0, 68, 5], [111, 220, 33], [62, 23, 326]])
GAMMAS = np.array([2.1, 2.25, 2.3])
GREYS = np.linspace(0.2, 1, 50)[:, None] * np.ones(3)


def worst_grey(drives, noise, seed=0):
    rgb = patch_list("quick")
    errors = np.random.default_rng(seed).normal(1, noise, rgb.shape)
    device = fit_device(Readings("a", rgb, (0.2 + drives(rgb) @ PRIMARIES) * errors))
    truth = 0.2 + drives(GREYS) @ PRIMARIES
    return delta_E_2000(device.signal_to_XYZ(GREYS), truth, truth[-1]).max()


@pytest.mark.parametrize("bend", [0, 0.03])
def test_greys_are_not_tinted_by_the_noise_of_single_readings(bend):
    """One reading of white is itself off by about 0.8 at this noise."""

    def drives(rgb):
        return (rgb + bend * np.sin(2 * np.pi * rgb)) ** GAMMAS

    assert np.mean([worst_grey(drives, 0.002, seed) for seed in range(5)]) < 0.4


def test_real_waves_are_not_taken_for_noise():
    """Smoothed away, these would leave about 1."""

    def drives(rgb):
        return (rgb + 0.004 * np.sin(np.pi * rgb * [5, 4, 6])) ** GAMMAS

    assert worst_grey(drives, 0) < 0.4
