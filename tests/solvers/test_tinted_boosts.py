"""Synthetic boosts that no even, neutral lift can follow, judged by a formula written out here."""

import json
import pickle
import re
from dataclasses import replace
from functools import cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np
import pytest

from tests.solvers.test_boosts import BOX, codes
from tilegamut import (
    Device,
    Gamut,
    NoCommonGamutError,
    OptionError,
    Readings,
    Result,
    SharedBoost,
    WhiteBoost,
    advise,
    fit_device,
    minimax_gamut,
    optimize_gamut,
    patch_list,
    verify,
)
from tilegamut.synthetic import same_model_wall

_LEVELS = np.r_[np.linspace(0, 0.9, 5), 1 - np.geomspace(0.08, 1e-4, 7), 1]
_RAMP = 1 - np.geomspace(1, 1e-5, 400)[:, None]
# A cube that crowds towards white, and the ramps to white from its other corners.
COLOURS = np.vstack(
    [list(product(_LEVELS, repeat=3)), *(np.maximum(_RAMP, c) for c in product((0, 1), repeat=3))]
)
GREENISH = (0.6, 0.7, 0.3)


class Projector(NamedTuple):
    extra: tuple  # as shares of its own red, green and blue
    onset: float
    power: float = 1.0
    box: Gamut = BOX

    @property
    def curve(self):
        shares = np.linspace(0, 1, 9)
        amounts = shares**self.power if self.power else shares**2 * (3 - 2 * shares)
        return np.r_[0, 1 - (1 - self.onset) * (1 - shares)], np.r_[0, amounts]

    def light(self, drive):
        added = np.interp(np.min(drive, axis=-1), *self.curve)[..., None] * self.extra
        return self.box.black + (drive + added) @ self.box.edges

    @property
    def white(self):
        return self.light(np.ones(3))

    @property
    def shape(self):
        return WhiteBoost(self.box, self.extra @ self.box.edges, *self.curve)


LATE = Projector(GREENISH, 0.85)


def solve(projectors, method=optimize_gamut, **options):
    devices = [Device(f"p{i}", each.shape) for i, each in enumerate(projectors)]
    result = method(devices, keep_boost=True, **options)
    for index, each in enumerate(projectors):
        wanted = result.correction(index).wall_XYZ(COLOURS)
        np.testing.assert_allclose(each.light(result.drive(index, COLOURS)), wanted, atol=1e-5)
    return result


@cache
def late_wall():
    return solve([LATE] * 2)


def xy(XYZ):
    return XYZ[..., :2] / XYZ.sum(axis=-1, keepdims=True)


@pytest.mark.parametrize("seed", range(10))
def test_identical_projectors_keep_their_white(seed):
    random = np.random.default_rng(seed)
    extra = random.uniform(0.05, 1.6) * (1 + seed % 3 / 2 * random.uniform(-0.5, 0.5, 3))
    onset, power = 1 - 0.005 * 40 ** random.random(), random.choice([0, 0.6, 1, 2])
    projector = Projector(extra, onset, power, Gamut(*same_model_wall(1, seed)[0]))
    assert solve([projector] * 2).white[1] > 0.98 * projector.white[1]


@pytest.mark.parametrize(
    "options",
    [
        {"rule": "independent"},
        {"lift_black": False},
        {"black": 2 * BOX.black},
        {"method": minimax_gamut, "white": "average"},
    ],
)
def test_so_they_do_however_the_ends_are_chosen(options):
    assert solve([LATE], **options).white[1] > 0.98 * LATE.white[1]


def test_a_late_neutral_boost_gets_late_levels_and_no_tint():
    result = solve([Projector((0.5, 0.5, 0.5), 0.995)])
    assert result.boost.gain == pytest.approx(1.5)
    assert result.boost.tints is None
    assert "tint" not in codes(result)["boost-shared"].message


def test_a_boost_steeper_than_single_precision_still_reaches_white_in_an_image():
    steep = SharedBoost((0, 0, 0.5), levels=(0, 1 - 1e-9, 1))
    result = replace(optimize_gamut([BOX, Gamut(BOX.black, *3 * BOX.array[1:])]), boost=steep)
    white = np.ones((1, 3), np.float32)
    assert result.apply(1, white) == pytest.approx(result.correction(1)(white), abs=1e-4)


def test_a_neutral_lift_that_keeps_the_white_is_preferred():
    assert solve([Projector(GREENISH, 0.5)]).boost.is_simple


def test_only_the_lightest_colours_change_and_greys_keep_rising():
    result = late_wall()
    darker = COLOURS[COLOURS.min(axis=1) < 0.7]
    np.testing.assert_array_equal(result.boost(darker), darker)
    greys = LATE.light(result.drive(0, np.linspace(0, 1, 2001)[:, None] * np.ones(3)))
    steps = np.diff(greys[:, 1])
    assert 0 < steps.min() < steps.max() < 2 * (LATE.white[1] - 85) / 300
    np.testing.assert_allclose(xy(greys[-1]), xy(greys[1000]), atol=1e-9)

    moves = xy(greys) - xy(greys[-1])
    told = re.search(r"x (\S+), y (\S+)\)", codes(result)["boost-shared"].message).groups()
    assert np.array(told, float) == pytest.approx(moves[np.abs(moves[:, 1]).argmax()], abs=1e-3)
    assert np.abs(moves).max() < np.abs(xy(LATE.white) - xy(BOX.white)).max()


@pytest.mark.parametrize("rule", ["contrast", "independent"])
def test_a_given_white_is_met_exactly_and_is_the_brightest(rule):
    projector = LATE._replace(box=Gamut(*BOX.array + np.array([0, 0, 0.2])))
    wanted = projector.light(np.array([0.97, 0.97, 0.98]))
    result = solve([projector], white=tuple(xy(wanted)), rule=rule)
    assert xy(result.white) == pytest.approx(xy(wanted), abs=1e-10)
    ray = np.linspace(1, 1.3, 3000)[:, None] * wanted
    shown = np.abs(projector.light(projector.shape.XYZ_to_drive(ray)) - ray).max(axis=1) < 1e-6
    assert result.white[1] == pytest.approx(ray[shown][-1, 1], rel=1e-3)


def test_a_luminance_is_met_or_refused_with_one_that_works():
    assert solve([LATE], white_luminance=140).white[1] == pytest.approx(140)
    with pytest.raises(NoCommonGamutError, match=r"at most 16\d") as caught:
        solve([LATE], white_luminance=200)
    most = float(re.search(r"at most ([\d.]+\d)", str(caught.value))[1])
    assert solve([LATE], white_luminance=most).white[1] == pytest.approx(most)


def similar(seed):
    gains = np.random.default_rng(seed).normal(1, 0.01, (3, 3, 1))
    boxes = (Gamut(BOX.black, *BOX.black + each * BOX.edges) for each in gains)
    return [LATE._replace(box=box) for box in boxes]


@pytest.mark.parametrize("seed", range(2))
def test_similar_projectors_get_about_the_brightest_colour_that_they_share(seed):
    projectors, random = similar(seed), np.random.default_rng(0)
    least = random.uniform(0.85, 1, (20000, 1))
    shared = projectors[0].light(least + (1 - least) * random.random((20000, 3)))
    for each in projectors:
        shared = shared[np.abs(each.light(each.shape.XYZ_to_drive(shared)) - shared).max(1) < 1e-6]
    result = solve(projectors)
    assert result.white[1] > 0.98 * shared[:, 1].max() > 130
    assert result.white[1] == pytest.approx(result.gamut.rgb_to_XYZ([result.boost.gain] * 3)[1])


def test_it_survives_the_drift_of_its_margin():
    result = solve([LATE], margin=0.01)
    assert result.boost.tints
    wanted = result.correction(0).wall_XYZ(COLOURS)
    for *gains, boost_gain in product((0.99, 1.01), repeat=4):
        box = Gamut(BOX.black, *BOX.black + np.array(gains)[:, None] * BOX.edges)
        drifted = Projector(np.array(GREENISH) * boost_gain / gains, LATE.onset, box=box)
        shown = drifted.light(drifted.shape.XYZ_to_drive(wanted))
        np.testing.assert_allclose(shown, wanted, atol=1e-5)


def test_like_keeps_it_while_it_fits_and_then_comes_near():
    earlier = late_wall()
    assert solve([LATE] * 2, like=earlier).boost == earlier.boost
    assert solve(similar(0), like=earlier).white[1] > 0.85 * earlier.white[1]


def test_the_advice_finds_white_at_the_limit_and_not_beyond():
    assert advise(late_wall()).headroom["white"].tolist() == [0, 0]


def test_from_patches_to_a_verified_wall():
    # A fit tabulates the boost at fixed levels. This one starts at the last, so the fit is close.
    patches, projector = patch_list("thorough"), Projector(GREENISH, (15 / 16) ** 2)
    readings = partial(Readings, "p", patches)
    fitted = fit_device(readings(projector.light(patches**2.2)))
    solved = optimize_gamut([fitted], keep_boost=True)
    result = Result.from_json(solved.to_json())
    assert result == solved == pickle.loads(pickle.dumps(solved))
    shown = projector.light(result.apply("p", patches).astype(float) ** 2.2)
    assert shown[:, 1].max() > 0.98 * projector.white[1]
    assert verify(result, [readings(shown)]).passed


def test_only_a_boost_that_lifts_describe_whole_is_stored_under_that_key():
    assert SharedBoost((0, 0.5)).to_dict() == {"lifts": [0, 0.5]}
    assert "lifts" not in json.loads(late_wall().to_json())["boost"]


@pytest.mark.parametrize(
    "more",
    [
        {"levels": (0, 1)},
        {"levels": (0, 1, 1)},
        {"levels": (0, np.nan, 1)},
        {"tints": np.ones((3, 3))},
        {"tints": [[0, 0, 0], [0, 0, 0], [0, np.inf, 0]]},
    ],
)
def test_bad_levels_and_tints_are_refused(more):
    with pytest.raises(OptionError, match="shared boost's"):
        SharedBoost((0, 0.1, 0.5), **more)
