import numpy as np
import pytest
from scipy.spatial import ConvexHull

from tests.model.shapes.samples import SHAPES, claimed_colours, claimed_corners, projector
from tilegamut.errors import DeviceError
from tilegamut.model.shapes import ConvexSet, shape_from_dict

CUBE = np.column_stack([np.vstack([np.eye(3), -np.eye(3)]), [1, 1, 1, 0, 0, 0]])


def test_the_slabs_are_the_hull_of_the_points():
    shape = SHAPES["cloud"]
    assert ConvexHull(claimed_corners(shape)).volume == pytest.approx(
        ConvexHull(shape.vertices).volume
    )


def test_drives_are_mixing_weights():
    shape = SHAPES["cloud"]
    np.testing.assert_allclose(shape.XYZ_to_drive(claimed_colours(shape)).sum(axis=1), 1)
    np.testing.assert_allclose(
        shape.XYZ_to_drive(shape.vertices), np.eye(shape.channels), atol=1e-12
    )


def test_a_lattice_of_readings_gives_back_its_box():
    gamut = projector()
    shape = ConvexSet(gamut.rgb_to_XYZ(np.indices((5, 5, 5)).reshape(3, -1).T / 4))
    np.testing.assert_allclose(shape.gamut.array, gamut.array)
    np.testing.assert_allclose(shape.white, gamut.white)
    assert ConvexHull(claimed_corners(shape)).volume == pytest.approx(gamut.volume)


def test_a_zero_black_is_exactly_inside():
    offsets = ConvexSet(projector(contrast=np.inf).corners).slabs()[:, 3]
    assert offsets.min() == 0


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_halfspaces_give_their_corners(unit):
    rows = np.vstack([CUBE, [1, 1, 1, 2], [1, 0, 0, 1e5]]) * [1, 1, 1, unit]
    shape = shape_from_dict({"kind": "convex_set", "halfspaces": rows.tolist()})
    assert shape.channels == 7
    assert ConvexHull(shape.vertices / unit).volume == pytest.approx(5 / 6)


@pytest.mark.parametrize(
    ("rows", "complaint"),
    [
        (CUBE[1:], "every side"),
        (-CUBE, "no volume"),
        (np.vstack([CUBE, [1, 0, 0, 0]]), "no volume"),
        (np.vstack([CUBE, [0, 0, 0, 1]]), "non-zero normal"),
        (CUBE[:2], "at least four"),
    ],
)
def test_bad_halfspaces_are_explained(rows, complaint):
    with pytest.raises(DeviceError, match=complaint):
        ConvexSet.from_halfspaces(rows)


def test_flat_points_are_refused():
    with pytest.raises(DeviceError, match="one plane"):
        ConvexSet([[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]])
