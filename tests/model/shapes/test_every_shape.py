import json
import pickle

import numpy as np
import pytest

from tests.model.shapes.samples import SHAPES, claimed_colours, excess
from tilegamut import GamutError
from tilegamut.model.shapes import shape_from_dict


@pytest.fixture(params=SHAPES)
def shape(request):
    return SHAPES[request.param]


def test_every_claimed_colour_is_reached(shape):
    colours = claimed_colours(shape)
    drives = shape.XYZ_to_drive(colours)
    assert drives.min() >= 0
    assert drives.max() <= 1
    np.testing.assert_allclose(shape.drive_to_XYZ(drives), colours, rtol=0, atol=1e-7)


def test_black_and_white_are_claimed(shape):
    assert excess(shape, [shape.gamut.black, shape.white]).max() < 1e-12


def test_drives_are_continuous_and_in_range_inside_and_out(shape):
    ends = shape.gamut.rgb_to_XYZ(np.random.default_rng(1).uniform(-0.5, 2, (2, 8, 3)))

    def longest_step(steps):
        drives = shape.XYZ_to_drive(np.linspace(*ends, steps))
        assert ((drives >= 0) & (drives <= 1)).all()
        return np.abs(np.diff(drives, axis=0)).max()

    # A jump would stay as large however fine the steps.
    assert longest_step(3000) < longest_step(300) / 3


@pytest.mark.parametrize("leading", [(), (0,), (2, 5)])
def test_any_array_shape_is_kept(shape, leading):
    drives = shape.XYZ_to_drive(np.full((*leading, 3), 40.0))
    assert drives.shape == (*leading, shape.channels)
    assert shape.drive_to_XYZ(drives).shape == (*leading, 3)


def test_a_saved_shape_gives_the_same_slabs_and_drives(shape):
    colours = claimed_colours(shape, 50)
    for copy in (
        shape_from_dict(json.loads(json.dumps(shape.to_dict()))),
        pickle.loads(pickle.dumps(shape)),
    ):
        assert copy == shape
        assert hash(copy) == hash(shape)
        np.testing.assert_array_equal(copy.slabs(), shape.slabs())
        np.testing.assert_array_equal(copy.XYZ_to_drive(colours), shape.XYZ_to_drive(colours))


@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_the_unit_does_not_matter(shape, unit):
    scaled = shape_from_dict(
        {
            key: value if key in ("kind", "levels", "amounts") else np.multiply(value, unit)
            for key, value in shape.to_dict().items()
        }
    )
    colours = claimed_colours(shape, 200) * unit
    assert excess(scaled, colours).max() < 1e-9
    shown = scaled.drive_to_XYZ(scaled.XYZ_to_drive(colours))
    np.testing.assert_allclose(shown, colours, rtol=0, atol=1e-7 * unit)


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        ([], "kind"),
        ({"kind": ["zonotope"]}, "kind"),
        ({"kind": "ball"}, "white_boost, zonotope, convex_set"),
        ({"kind": "zonotope", "black": [0, 0, 0]}, "needs black, primaries"),
        ({"kind": "convex_set", "point": []}, "points or halfspaces"),
        ({"kind": "convex_set", "points": "many"}, "must be numbers"),
        ({"kind": "zonotope", "black": [0, 0, None], "primaries": np.eye(3)}, "finite"),
    ],
)
def test_bad_data_is_explained(data, complaint):
    with pytest.raises(GamutError, match=complaint):
        shape_from_dict(data)
