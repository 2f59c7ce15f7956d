"""Rec. 709 and Rec. 2020 are shown by ITU-R BT.1886, as colour-science computes it."""

from pathlib import Path

import numpy as np
import pytest

from tests.released.pickles import unpickled
from tilegamut import Result, export, optimize_gamut
from tilegamut.synthetic import same_model_wall

STORED = Path(__file__).parents[1] / "data/format-1"
LEVELS = np.linspace(0, 1, 33)
GREYS = LEVELS[:, None] * np.ones(3)


def luminances(result, device=0, **signal):
    correction = result.correction(device, **signal)
    return correction.shown(correction(GREYS))[:, 1]


def by_power(light):
    return light[0] + (light[-1] - light[0]) * LEVELS**2.4


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("source", ["Rec. 709", "Rec. 2020"])
@pytest.mark.parametrize("contrast", [100, 1000, np.inf])
def test_greys_follow_the_standard_with_the_walls_black(source, contrast, tmp_path):
    with np.printoptions():  # importing it changes them
        from colour.models import eotf_BT1886
    solved = optimize_gamut(same_model_wall(3, contrast=contrast), white="D65")
    export(solved, tmp_path, source=source, formats="json")
    for result, signal in (solved, {"source": source}), (Result.load(tmp_path), {}):
        light = luminances(result, **signal)
        assert light[[0, -1]] == pytest.approx([result.gamut.black[1], result.white[1]], abs=1e-9)
        assert light == pytest.approx(eotf_BT1886(LEVELS, light[0], light[-1]), abs=1e-9)
    light = luminances(solved, source=source, content_gamma=2.4)
    assert light == pytest.approx(by_power(light))


def test_devices_that_keep_their_blacks_share_the_curve_of_the_mean_black():
    wall = same_model_wall(3, contrast=400)
    result = optimize_gamut(wall, white="D65", lift_black=False)
    above = [luminances(result, i, source="Rec. 709") - wall[i, 0, 1] for i in range(3)]
    assert above[1] == pytest.approx(above[0], abs=1e-9)
    ends = (wall[:, 0, 1].mean() + np.array([0, result.white[1]])) ** (1 / 2.4)
    assert above[0] + ends[0] ** 2.4 == pytest.approx(np.interp(LEVELS, [0, 1], ends) ** 2.4)


def test_a_result_stored_earlier_keeps_the_power(tmp_path):
    from_json = Result.from_json((STORED / "pickles/fitted.json").read_text())
    export(from_json, tmp_path, formats="json")
    pickled = unpickled("fitted")
    for result in from_json, pickled, Result.load(tmp_path):
        assert "Rec. 709, gamma 2.4" in str(result.signal)
        light = luminances(result, range="full")
        assert light == pytest.approx(by_power(light))
