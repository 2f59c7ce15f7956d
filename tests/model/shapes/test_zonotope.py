import itertools

import numpy as np
import pytest
from scipy.spatial import ConvexHull

from tests.model.shapes.samples import claimed_corners, excess, projector, zonotope
from tilegamut.errors import DeviceError
from tilegamut.model.shapes import Zonotope


@pytest.mark.parametrize("further", [1, 2, 4])
def test_the_slabs_are_the_hull_of_all_drives(further):
    shape = zonotope(*np.random.default_rng(further).uniform(-0.1, 0.7, (further, 3)))
    extremes = shape.drive_to_XYZ(list(itertools.product([0, 1], repeat=shape.channels)))
    assert excess(shape, extremes).max() < 1e-12
    assert ConvexHull(claimed_corners(shape)).volume == pytest.approx(ConvexHull(extremes).volume)


@pytest.mark.parametrize("offset", 10.0 ** np.arange(-16, -3, 2))
def test_primaries_all_but_in_one_plane_are_still_inverted(offset):
    shape = zonotope([0.5, 0.5, offset], [0.2, 0.6, -100 * offset], [1, 1, 1])
    colours = shape.drive_to_XYZ(np.random.default_rng(0).choice([0, 0.3, 1], (2000, 6)))
    shown = shape.drive_to_XYZ(shape.XYZ_to_drive(colours))
    np.testing.assert_allclose(shown, colours, rtol=0, atol=1e-7)


def test_three_primaries_are_an_ordinary_device():
    gamut = projector()
    drives = np.random.default_rng(0).random((20, 3))
    shape = Zonotope(gamut.black, gamut.array[1:])
    np.testing.assert_allclose(shape.XYZ_to_drive(gamut.rgb_to_XYZ(drives)), drives)


def test_red_green_and_blue_must_come_first():
    with pytest.raises(DeviceError, match="red, green and blue first"):
        Zonotope([0, 0, 0], [[1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1]])
