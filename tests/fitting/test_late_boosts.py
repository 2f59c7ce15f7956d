import re

import numpy as np
import pytest

from tests.late_boosts import GREENISH, Projector, greys
from tilegamut import Readings, fit_device, optimize_gamut, patch_list, verify

pytestmark = pytest.mark.filterwarnings("ignore::tilegamut.GamutWarning")


def finding(device, code):
    return next((each for each in device.findings if each.code == code), None)


def walls(device):
    return [optimize_gamut([device], white="average", keep_boost=keep) for keep in (False, True)]


@pytest.mark.parametrize(
    ("projector", "size"),
    [
        (Projector(0.8, 0.82, "straight", GREENISH, (2.1, 2.2, 2.35)), "thorough"),
        (Projector(0.5, 0.3, on_signal=True), "quick"),
    ],
)
def test_an_onset_that_the_list_shows_is_placed(projector, size):
    device = fit_device(projector.read(size))
    assert not finding(device, "boost-uncertain")
    plain, bright = walls(device)
    assert max(projector.worst_grey(plain), projector.worst_grey(bright)) < 1
    assert bright.white[1] > 0.98 * projector.light(np.ones(3))[1]


@pytest.mark.parametrize(
    ("projector", "noise"),
    [
        (Projector(1.4, 0.9, "early", GREENISH, 2.4), 0.002),
        (Projector(0.5, 0.95, "S", on_signal=True), 0),
    ],
)
def test_a_hidden_onset_is_told_and_the_greys_named_place_it(projector, noise):
    device = fit_device(projector.read(noise=noise))
    doubt = finding(device, "boost-uncertain")
    stated = float(re.search(r"ΔE2000 (\d+\.\d)", doubt.message)[1])
    assert 2 < max(map(projector.worst_grey, walls(device))) < stated

    codes = [int(code) for code in re.findall(r"\d+", doubt.remedy.split(" of 255")[0])]
    rgb = np.vstack([patch_list(), greys(range(200, 255))])
    for wall in walls(fit_device(projector.read(noise=noise, more=codes))):
        assert verify(wall, Readings("a", rgb, projector.light(wall.correction("a")(rgb)))).passed


def test_a_boost_that_no_grey_shows_is_taken_early_so_that_white_cannot_glare():
    projector = Projector(1.5, 0.86)
    wall = optimize_gamut([fit_device(projector.read())], white="average")
    assert 0.8 < projector.light(wall.correction("a")(np.ones(3)))[1] / wall.white[1] < 1.01


def test_a_boost_in_proportion_draws_no_doubt():
    device = fit_device(Projector(0.4, 0).read(noise=0.002))
    assert [each.code for each in device.findings] == ["white-boost"]


@pytest.mark.parametrize(("gammas", "is_told"), [(2.2, False), ((2.0, 2.2, 2.5), True)])
def test_unequal_curves_leave_open_what_the_boost_follows(gammas, is_told):
    device = fit_device(Projector(1.2, 0.7, gammas=gammas, on_signal=True).read("thorough"))
    assert bool(finding(device, "boost-assumed")) == is_told
