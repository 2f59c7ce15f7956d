"""The gamut, the options and the other tools, for every kind of result."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tests.analysis.refinement.walls import (
    EXACT,
    devices_of,
    eight,
    finding,
    plain_wall,
    scaled,
    solved,
)
from tests.refining import UNSEEN, read
from tilegamut import (
    Device,
    Gamut,
    Readings,
    Result,
    WhiteBoost,
    Zonotope,
    advise,
    drop_devices,
    minimax_gamut,
    optimize_gamut,
    refine,
    stone_gamut,
)
from tilegamut.model.colour import delta_E_2000

DATA = Path(__file__).parents[2] / "data"


def after_gain(result, gain, seed=0):
    wall = scaled(plain_wall(len(result.wall)), gain)
    return refine(result, read(wall, result, eight(result), np.random.default_rng(seed)), **EXACT)


def test_noise_alone_keeps_the_gamut_round_after_round():
    result = solved()
    for seed in range(2):
        result = after_gain(result, 1, seed)
        assert result.gamut == solved().gamut
    assert "is kept" in finding(result, "refined-gamut").message


def test_a_gamut_that_was_given_up_comes_back():
    dim = after_gain(solved(), 0.92)
    assert dim.white[1] / solved().white[1] == pytest.approx(0.92, abs=0.006)
    np.testing.assert_allclose(dim.white / dim.white[1], solved().white / solved().white[1])
    assert after_gain(dim, 0.92, seed=1).gamut == dim.gamut
    assert after_gain(dim, 1, seed=2).gamut == solved().gamut
    assert optimize_gamut(dim.devices, like=dim).white[1] == pytest.approx(dim.white[1], rel=1e-4)
    assert any(device.gain and device.gain.volume > 0.01 for device in advise(dim).limiting)


def test_a_brighter_lamp_raises_black():
    brighter = after_gain(solved(), 1.1)
    assert brighter.gamut.black[1] / solved().gamut.black[1] == pytest.approx(1.1, abs=0.02)


def test_a_margin_is_used_up_and_then_made_again():
    result = solved(1, margin=0.05)
    assert after_gain(result, 0.97).gamut == result.gamut
    assert after_gain(result, 0.9).white[1] / result.white[1] == pytest.approx(0.9, abs=0.01)


def shaped(make):
    return [replace(one, shape=make(one.gamut)) for one in devices_of(plain_wall(1))]


def boosted():
    return shaped(lambda own: WhiteBoost(own, 0.4 * own.edges.sum(axis=0), [0, 0.5, 1], [0, 0, 1]))


def with_yellow(own):
    return Zonotope(own.black, [*own.array[1:], 0.2 * (own.red + own.green)])


def dark_blacks():
    noise = [[2e-3, -1e-3, 1e-3], [-1e-3, 1e-3, 2e-3]]
    return [Gamut(at, *one.edges) for at, one in zip(noise, plain_wall().values(), strict=True)]


RESULTS = {
    "stone": lambda: stone_gamut(devices_of(plain_wall(1))),
    "minimax": lambda: minimax_gamut(devices_of(plain_wall(1))),
    "unlifted": lambda: solved(lift_black=False),
    "array": lambda: optimize_gamut(
        np.array([one.array for one in dark_blacks()]), black_floor=0.01
    ),
    "dropped": lambda: drop_devices(devices_of(plain_wall()), 1, white="D65").result,
    "boost unused": lambda: optimize_gamut(boosted(), white="D65"),
    "boost kept": lambda: optimize_gamut(boosted(), keep_boost=True),
    "four primaries": lambda: optimize_gamut(shaped(with_yellow), white="D65"),
}


def check_a_dimmer_wall(result):
    """Each device's own model, 7 % dimmer, stands for the truth."""
    rgb, devices = eight(result), result.wall.model.devices

    def light(which, index, rgb):
        correction = which.correction(index)
        black, white = correction.signal.levels()
        return 0.93 * devices[index].signal_to_XYZ((correction(rgb) - black) / (white - black))

    readings = [Readings(one.name, rgb, light(result, at, rgb)) for at, one in enumerate(devices)]
    after = refine(result, readings, **EXACT)
    for name in ("method", "options", "export_options", "lift_black", "layout"):
        assert getattr(after, name) == getattr(result, name)
    assert np.array_equal(after.dropped, result.dropped)
    assert bool(after.boost) == bool(result.boost)
    assert after.white[1] > 0.92 * result.white[1]
    for index in set(range(len(devices))) - set(result.dropped):
        wanted = after.correction(index).target(UNSEEN[:200])
        assert delta_E_2000(light(after, index, UNSEEN[:200]), wanted, after.white).max() < 0.35
    assert Result.from_json(after.to_json()) == after
    return after


@pytest.mark.parametrize("kind", RESULTS)
def test_every_kind_of_result_is_refined_with_its_own_options(kind):
    result = RESULTS[kind]()
    options = result.export_options.updated(source="Rec.709", range="video", cube_size=9)
    after = check_a_dimmer_wall(replace(result, export_options=options))
    if kind == "array":
        assert not after.wall.model.array[:, 0].any()


def test_a_stored_result_of_the_first_format_is_refined():
    check_a_dimmer_wall(Result.load(min((DATA / "format-1").rglob("*.json"))))


def test_a_device_with_only_corners_learns_its_curves():
    wall = {"p1": plain_wall()["p1"]}
    result = optimize_gamut([Device("p1", wall["p1"].device("p1").gamut, gamma=2.6)])
    rgb = np.vstack([eight(result), UNSEEN[-16:]])
    after = refine(result, read(wall, result, rgb, np.random.default_rng(0)), **EXACT)
    assert abs(after.refinements[0].changes[0].light) < 0.005
    shown = after.devices[0].signal_to_XYZ(UNSEEN[:200])
    assert delta_E_2000(shown, wall["p1"](UNSEEN[:200]), after.white).mean() < 0.3


def test_a_few_dark_patches_mend_a_toe_and_show_no_drift():
    wall = {"p1": plain_wall()["p1"]}
    result = optimize_gamut([Device("p1", wall["p1"].device("p1").gamut, gamma=2.7)])
    rgb = np.outer([0, 0.02, 0.04, 0.06, 0.08, 0.1], np.ones(3))
    after = refine(result, read(wall, result, rgb, np.random.default_rng(0)), **EXACT)
    assert after.refinements[0].changes[0].light == 0
    sent = result.correction(0)(rgb)
    np.testing.assert_allclose(after.devices[0].signal_to_XYZ(sent), wall["p1"](sent), rtol=0.05)
