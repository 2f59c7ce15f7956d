"""The residual's fit, on simulated projectors and synthetic displays."""

from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest

from tests import late_boosts, toes
from tests.projectors import Projector, wall
from tilegamut import Device, OptionError, Readings, fit_device, optimize_gamut, patch_list
from tilegamut.fitting.residual.learning import Learner, Means, Start
from tilegamut.fitting.residual.process import Process, Sizes, spectrum
from tilegamut.fitting.residual.ranking import most_helpful
from tilegamut.fitting.residual.unfolding import folds, unfolded
from tilegamut.fitting.stored import without_residual
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.residual import Residual

UNSEEN = np.random.default_rng(0).random((400, 3))
WALL = wall(0)


@cache
def fitted(name):
    rgb = patch_list("thorough")
    return fit_device(Readings(name, rgb, WALL[name].read(rgb, np.random.default_rng(1))))


@pytest.mark.filterwarnings("ignore::tilegamut.GamutWarning")
def test_five_projectors_match_on_colours_that_were_not_read():
    result = optimize_gamut(list(map(fitted, WALL)), white="D65")
    shown = [true(result.correction(name)(UNSEEN)) for name, true in WALL.items()]
    pairs = [delta_E_2000(*pair, result.white) for pair in combinations(shown, 2)]
    assert np.max(pairs, axis=0).mean() < 0.8


@pytest.mark.parametrize("name", WALL)
def test_a_residual_keeps_black_and_the_toe_and_has_no_folds(name):
    device = fitted(name)
    assert np.array_equal(device.signal_to_XYZ(np.zeros(3)), device.readings.at(0))
    dark, bare = late_boosts.greys(range(1, 17)), replace(device, residual=None)
    misses = [
        np.abs(one.signal_to_XYZ(dark) / WALL[name](dark) - 1).max() for one in (device, bare)
    ]
    assert misses[0] <= misses[1]
    assert not folds(device.residual).any()
    assert (np.diff(device.signal_to_XYZ(late_boosts.greys(range(256)))[:, 1]) >= 0).all()


@pytest.mark.parametrize("name", WALL)
def test_the_figures_are_those_of_the_whole_model(name):
    device = fitted(name)
    fit, read = device.fit, device.readings
    errors = delta_E_2000(device.signal_to_XYZ(read.rgb), read.XYZ, read.at(1))
    assert (fit.mean, fit.worst) == pytest.approx((errors.mean(), errors.max()))
    assert fit.mean < fit.held_out_mean < fit.additive_held_out_mean
    assert not fit.left_out
    assert Device.from_dict(device.to_dict()) == device


def test_the_additive_model_is_the_same_from_readings_and_from_a_stored_device():
    device = fitted("p2")
    plain = fit_device(device.readings, model="additive")
    assert plain.residual is None
    assert plain.fit.held_out_mean == device.fit.additive_held_out_mean
    assert without_residual(device, None) == plain
    with pytest.raises(OptionError, match="auto, additive"):
        fit_device(device.readings, model="table")


@pytest.mark.parametrize(
    ("show", "size"),
    [
        (toes.display(toes.power(2.2), 1000), "thorough"),
        (toes.display(toes.crushed(10, toes.srgb), 2000), "quick"),
        (late_boosts.Projector(0.4, 0.3).light, "quick"),
    ],
)
def test_a_device_that_adds_up_gets_none(show, size):
    rgb = patch_list(size)
    XYZ = toes.read(show(rgb), 0.001, np.random.default_rng(0))
    assert fit_device(Readings("unit", rgb, XYZ)).residual is None


def test_clustered_and_repeated_patches_help():
    random, true = np.random.default_rng(2), WALL["p1"]
    near = np.clip(random.normal([0.7, 0.3, 0.5], 0.01, (40, 3)), 0, 1)
    rgb = np.vstack([patch_list("thorough"), random.random((100, 3)), near, near[[0] * 20]])
    more, fewer = (
        delta_E_2000(one.signal_to_XYZ(UNSEEN), true(UNSEEN), one.white).mean()
        for one in (fit_device(Readings("p1", rgb, true.read(rgb, random))), fitted("p1"))
    )
    assert more < 0.8 * fewer


def test_the_process_matches_the_textbook_formulas():
    random, count = np.random.default_rng(0), 12
    points, scales = random.random(count), random.uniform(0.5, 2, count)
    kernel = np.exp(-np.abs(points[:, None] - points))
    terms, seen = random.normal(size=(3, count, 4)), random.normal(size=(3, count))
    sizes, groups = (
        Sizes(*random.uniform(0.1, 1, (2, 3)), np.array([0.3, 2])),
        np.array([0, 0, 1, 1]),
    )
    columns = terms.reshape(-1, 4)
    whole = np.kron(np.diag(sizes.smooth), scales[:, None] * kernel * scales)
    whole += np.diag(np.repeat(sizes.noise, count)) + columns * sizes.terms[groups] @ columns.T
    y, first = seen.ravel(), np.arange(3 * count) % count == 0
    evidence = -(np.linalg.slogdet(whole)[1] + y @ np.linalg.solve(whole, y)) / 2
    predicted = whole[first][:, ~first] @ np.linalg.solve(whole[~first][:, ~first], y[~first])
    for among in (None, kernel):
        process = Process(spectrum(kernel, among, scales), terms, groups, seen, sizes)
        assert process.evidence == pytest.approx(evidence)
        np.testing.assert_allclose(process.left_out()[0][0], y[first] - predicted, atol=1e-5)


def test_unfolding_mends_a_fold_and_touches_nothing_far_from_it():
    values = np.zeros((9, 9, 9, 3))
    values[6, 6, 1, 2] = -0.03
    assert folds(Residual(values)).any()
    mended = unfolded(values.reshape(-1, 3), np.array([0.2, 0.7, 0.1]), np.arange(9**3) == 0)
    assert not folds(Residual(mended.reshape(values.shape))).any()
    assert np.abs(mended.reshape(values.shape)[:, :, 4:]).max() < 1e-12


def test_the_ranking_goes_where_nothing_was_read():
    device, random = Projector(0), np.random.default_rng(0)
    device = Device("plain", [device.black, *(device.black + device.edges)])
    read = random.random((150, 3)) * [0.5, 1, 1]
    chosen = most_helpful([device], [UNSEEN], 12, read=[read], fixed=2)
    assert chosen[:2].tolist() == [0, 1]
    assert len(set(chosen.tolist())) == 12
    assert UNSEEN[chosen[2:], 0].min() > 0.5


def test_many_mixtures_with_one_dim_channel_cost_no_grey():
    random, projector = np.random.default_rng(0), Projector(0, "processing")
    mixtures = random.uniform([0.4, 0.4, 0.13], [1, 1, 0.19], (120, 3))
    rgb, greys = np.vstack([patch_list("thorough"), mixtures]), np.outer(range(65), [1 / 255] * 3)
    readings = Readings("a", rgb, projector.read(rgb, random))
    plain, whole = (
        delta_E_2000(one.signal_to_XYZ(greys), projector(greys), one.white).max()
        for one in (fit_device(readings, model="additive"), fit_device(readings))
    )
    assert whole < 0.5 < 2 < plain


def test_a_residual_over_no_toe_fades_out_below_the_darkest_patch():
    device, rgb = Device("a", np.eye(4, 3, -1), gamma=2), np.outer([0, 0.2, 0.5, 1], [1, 1, 1])
    means = Means(rgb, device.signal_to_XYZ(rgb), np.ones(4))
    learner = Learner(device, means, Start(keeps_toe=False))
    assert learner.fade(np.outer([0, 0.01, 0.04, 0.5], [0, 1, 0])) == pytest.approx([0, 0.25, 1, 1])
