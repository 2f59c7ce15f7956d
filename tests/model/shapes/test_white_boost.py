import numpy as np
import pytest
from scipy.spatial import ConvexHull

from tests.model.shapes.samples import (
    LEVELS,
    SHAPES,
    boost,
    claimed_colours,
    claimed_corners,
    excess,
)
from tilegamut.errors import GamutError
from tilegamut.model.gamut import CORNER_RGB


def miss(shape, colours):
    return np.abs(shape.drive_to_XYZ(shape.XYZ_to_drive(colours)) - colours).max()


def volume(points):
    return ConvexHull(points).volume


@pytest.mark.parametrize("seed", range(30))
def test_any_boost_is_inverted_and_claims_only_what_it_reaches(seed):
    random = np.random.default_rng(seed)
    knots = random.integers(2, 12)
    levels = np.r_[0, np.sort(random.random(knots - 2)), 1]
    amounts = np.r_[0, np.sort(random.random(knots - 2) ** random.choice([0.3, 1, 8])), 1]
    steepest = (np.diff(amounts) / np.diff(levels)).max()
    extra = np.maximum(random.uniform(-0.5, 2) + 0.3 * random.normal(size=3), -0.9 / steepest)
    shape = boost(extra, levels, amounts, seed)

    drives = random.random((500, 3))
    np.testing.assert_allclose(shape.XYZ_to_drive(shape.drive_to_XYZ(drives)), drives, atol=1e-9)
    assert miss(shape, claimed_colours(shape, 500)) < 1e-7
    assert excess(shape, shape.gamut.black) < 1e-12


def test_a_linear_boost_claims_the_hull_of_its_corners():
    shape = SHAPES["linear boost"]
    assert volume(claimed_corners(shape)) == pytest.approx(volume(shape.drive_to_XYZ(CORNER_RGB)))


def test_an_early_boost_claims_all_that_it_reaches():
    shape = SHAPES["early boost"]
    drives = np.random.default_rng(0).choice(LEVELS, (2000, 3))
    assert excess(shape, shape.drive_to_XYZ(drives)).max() < 1e-12


def test_a_late_boost_does_not_claim_the_hull_of_its_corners():
    shape = SHAPES["late boost"]
    pink = shape.drive_to_XYZ([[1, 0, 0], [1, 1, 1]]).mean(axis=0)
    assert miss(shape, pink) > 1
    assert excess(shape, pink) > 0.01


def test_a_late_boost_claims_every_colour_that_a_convex_set_with_its_white_could():
    shape = SHAPES["late boost"]
    colours = shape.drive_to_XYZ(np.random.default_rng(0).random((1000, 3)))
    unclaimed = colours[excess(shape, colours) > 0.005]
    assert len(unclaimed) > 100
    assert all(miss(shape, np.linspace(one, shape.white, 200)) > 0.01 for one in unclaimed)


def test_a_white_that_no_straight_line_from_black_reaches_is_given_up():
    shape = boost([0.05, 0.05, 0.3], [0, 0.9, 1], [0, 0, 1])
    assert miss(shape, np.linspace(shape.gamut.black, shape.white, 200)) > 1
    assert volume(claimed_corners(shape)) == pytest.approx(shape.gamut.volume)


def test_no_boost_is_an_ordinary_device():
    shape = boost(0)
    assert len(shape.slabs()) == 3
    np.testing.assert_allclose(shape.XYZ_to_drive(shape.gamut.corners), CORNER_RGB, atol=1e-12)


@pytest.mark.parametrize(
    ("extra", "levels", "amounts", "complaint"),
    [
        (0.3, [0, 0.5], [0, 1], "levels must rise"),
        (0.3, [0, 0.5, 0.5, 1], [0, 0, 1, 1], "levels must rise"),
        (0.3, [], [], "levels must rise"),
        (0.3, [0, 0.3, 0.6, 1], [0, 0.6, 0.5, 1], "never fall"),
        (-0.3, [0, 0.9, 1], [0, 0, 1], "two drives"),
        (np.nan, [0, 1], [0, 1], "finite"),
    ],
)
def test_a_bad_boost_is_explained(extra, levels, amounts, complaint):
    with pytest.raises(GamutError, match=complaint):
        boost(extra, levels, amounts)
