"""Synthetic shaped devices beside an ordinary one: filling a 33³ table, and solving a wall."""

import numpy as np
import pytest

from tests.model.shapes.samples import SHAPES, projector
from tilegamut import Device, optimize_gamut

DEVICES = {
    "ordinary": Device("ordinary", projector()),
    **{
        name: Device.from_shape(name, SHAPES[name])
        for name in ("rgbw panel", "rgbw", "six primaries", "power limited")
    },
}


@pytest.mark.parametrize("name", DEVICES)
def test_drives_for_a_table(benchmark, name):
    benchmark.group = "drives for 33³ colours"
    device = DEVICES[name]
    colours = optimize_gamut([device]).gamut.rgb_to_XYZ(np.indices((33, 33, 33)).T / 32)
    drives = benchmark(device.XYZ_to_drive, colours)
    np.testing.assert_allclose(device.drive_to_XYZ(drives), colours, atol=1e-7)


@pytest.mark.parametrize("name", DEVICES)
def test_solving(benchmark, name):
    benchmark.group = "one device among eleven ordinary ones"
    devices = [DEVICES[name], *(projector(seed) for seed in range(1, 12))]
    assert benchmark(optimize_gamut, devices, method="fast").gap < 1e-8
