"""A wall's gamut holds only what each device reaches with its residual."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize

from tests.bent import bent, bent_wall, dented, sagging
from tilegamut import (
    Device,
    Field,
    Layout,
    Result,
    advise,
    drop_devices,
    intersect_gamuts,
    minimax_gamut,
    optimize_gamut,
    stone_gamut,
)
from tilegamut.common.grids import nodes
from tilegamut.model.colour import XYZ_to_xy, delta_E_2000
from tilegamut.model.gamut import CORNER_RGB
from tilegamut.problem.reached import SHORTFALL

# The tolerance is for an eye that is used to the device's white, and the wall's is dimmer.
ALLOWED = 1.5 * SHORTFALL
COLOURS = np.random.default_rng(0).uniform(-0.3, 1.3, (1500, 3)).clip(0, 1)


def errors(result, index, gamut_of=None):
    correction = (gamut_of or result).correction(index)
    shown = result.devices[index].signal_to_XYZ(correction(COLOURS))
    return delta_E_2000(shown, correction.target(COLOURS), result.white)


def worst(result, gamut_of=None):
    return max(errors(result, index, gamut_of).max() for index in range(len(result.wall)))


def plain(devices):
    return [replace(device, residual=None) for device in devices]


@pytest.mark.parametrize("law", [sagging, dented])
@pytest.mark.parametrize(
    ("solver", "options"),
    [
        (optimize_gamut, {"white": "D65"}),
        (optimize_gamut, {"white": "average", "method": "fast", "margin": 0.01}),
        (optimize_gamut, {"white": "D65", "lift_black": False, "method": "fast"}),
        (minimax_gamut, {"white": "D65"}),
        (stone_gamut, {}),
    ],
)
def test_every_method_keeps_within_reach(law, solver, options):
    result = solver(bent_wall(law=law), **options)
    assert worst(result) < ALLOWED
    assert result.shortfall.worst == pytest.approx(worst(result), abs=0.05)


def test_the_plain_gamut_is_out_of_reach():
    devices = bent_wall()
    result = optimize_gamut(devices, white="D65")
    too_large = replace(result, gamut=optimize_gamut(plain(devices), white="D65").gamut)
    assert worst(too_large) > 3 * ALLOWED
    assert too_large.shortfall.worst == pytest.approx(worst(too_large), rel=0.1)


def test_a_search_that_does_not_use_the_inverse_reaches_every_corner():
    devices = bent_wall(2)
    result = optimize_gamut(devices, white="D65")
    for device in devices[:1]:  # the most bent
        for rgb, corner in zip(CORNER_RGB, result.gamut.corners, strict=True):

            def miss(drive, device=device, corner=corner):
                return delta_E_2000(device.drive_to_XYZ(drive), corner, result.white) ** 2

            assert minimize(miss, 0.1 + 0.8 * rgb, bounds=[(0, 1)] * 3).fun < ALLOWED**2


@pytest.mark.parametrize("boost", [0, 0.5])
def test_a_residual_of_nothing_costs_nothing(boost):
    devices = bent_wall(law=np.zeros_like, boost=boost)
    options = {"white": "D65", "keep_boost": bool(boost)}
    result, expected = (optimize_gamut(each, **options) for each in (devices, plain(devices)))
    np.testing.assert_allclose(result.white, expected.white, rtol=1e-3 if boost else 1e-9)
    assert result.gamut.volume == pytest.approx(expected.gamut.volume, rel=1e-9)


def test_dents_near_a_bright_devices_top_cost_a_dimmer_wall_nothing():
    dim, other = plain(bent_wall(2))
    bright = Device("bright", other.gamut.array * [[1], [2], [2], [2]])
    result = optimize_gamut([dim, bent(bright, dented)], white="D65")
    expected = optimize_gamut([dim, bright], white="D65")
    assert result.gamut.volume == pytest.approx(expected.gamut.volume, rel=1e-6)


@pytest.mark.parametrize("law", [sagging, dented])
@pytest.mark.parametrize("how", ["unused", "shared", "used"])
def test_a_boost_is_held_to_what_its_residual_leaves(law, how):
    devices = bent_wall(law=law, boost=0.5)
    within = optimize_gamut(devices, white="D65").white[1]
    options = {"shared": {"keep_boost": True}, "used": {"white_luminance": 1.15 * within}}
    result = optimize_gamut(devices, white="D65", **options.get(how, {}))
    assert worst(result) < ALLOWED
    assert result.white[1] >= within * {"unused": 1, "shared": 1.25, "used": 1.149}[how]


@pytest.mark.parametrize("boost", [0, 0.5])
def test_grey_rises_in_every_channel_and_apply_follows(boost):
    result = optimize_gamut(bent_wall(boost=boost), white="D65")
    greys = np.linspace(0, 1, 1024)[:, None] * np.ones(3)
    for index in range(4):
        correction = result.correction(index)
        assert np.diff(correction(greys), axis=0).min() >= 0
        applied = result.apply(index, COLOURS.astype(np.float32))
        errors = delta_E_2000(*map(correction.shown, (applied, correction(COLOURS))), result.white)
        assert errors.max() < 0.01


def test_the_average_white_is_that_of_the_whole_models():
    devices = [bent(each, lambda light: -light * [0.05, 0, 0]) for each in bent_wall()]
    expected = XYZ_to_xy([device.white for device in devices]).mean(axis=0)
    np.testing.assert_allclose(XYZ_to_xy(optimize_gamut(devices, white="average").white), expected)


@pytest.mark.parametrize("smooth", [None, 0.1])
def test_a_seamless_wall_undoes_each_residual_after_its_maps(smooth):
    falloff = 1 - 0.5 * np.square(nodes(9, 9) - 0.5).sum(axis=-1, keepdims=True) * [1, 1.05, 0.95]
    devices = [replace(device, field=Field(falloff)) for device in bent_wall(2)]
    layout = Layout.grid(2, 1, overlap=0.2)
    result = optimize_gamut(devices, white="D65", layout=layout, smooth=smooth)
    places, rgb = np.random.default_rng(1).random((len(COLOURS), 2)), COLOURS**2.2
    found = delta_E_2000(result.shown_at(places, rgb), result.meant_at(places, rgb), result.white)
    assert found.max() < ALLOWED
    assert result.shortfall.worst < ALLOWED

    frame = COLOURS.reshape(30, 50, 3).astype(np.float32)
    at = (np.indices((50, 30)).T + 0.5) / [50, 30]
    exact = result.correction(0)(frame, at=at)
    shown = map(devices[0].signal_to_XYZ, (result.apply(0, frame), exact))
    assert delta_E_2000(*shown, result.white).max() < 0.1


@pytest.mark.parametrize("white", ["D65", "average"])
def test_advice_gives_the_gain_of_solving_again(white):
    devices = bent_wall()
    result = optimize_gamut(devices, white=white)
    first = advise(result, replacement=devices[3]).limiting[0]
    others = [device for device in devices if device.name != first.name]
    gain = optimize_gamut(others, white=white).gamut.volume / result.gamut.volume - 1
    assert first.gain.volume == pytest.approx(gain, abs=1e-6)
    assert first.replacement_gain.volume > 0


def test_a_device_is_dropped_for_its_residual():
    devices = plain(bent_wall(1) * 3)
    devices[1] = bent(replace(devices[1], name="dented"), lambda light: 3 * dented(light))
    dropping = drop_devices(devices, 1, white="D65")
    assert dropping.result.dropped.tolist() == [1]
    assert dropping.result.shortfall is None
    assert dropping.errors[0] == pytest.approx(errors(dropping.result, 1).max(), rel=0.2)


def test_the_intersection_is_that_of_what_is_reached():
    devices = bent_wall()
    assert intersect_gamuts(devices).volume < 0.99 * intersect_gamuts(plain(devices)).volume


def test_only_a_result_with_a_residual_needs_format_3():
    result = optimize_gamut(bent_wall(), white="D65")
    (note,) = [finding for finding in result.findings if finding.code == "residual"]
    assert f"{result.shortfall.worst:.2f}" in note.message
    assert json.loads(result.to_json())["format_version"] == 3
    assert Result.from_json(result.to_json()) == result == pickle.loads(pickle.dumps(result))
    assert json.loads(optimize_gamut(plain(bent_wall())).to_json())["format_version"] == 2


def test_a_dark_dent_that_would_cost_all_saturation_is_reported_and_left():
    def pedestal(light):
        return 0.004 * (light.max(axis=-1, keepdims=True) > 0) * (1 - light)

    (device,) = bent_wall(1, pedestal)
    result, expected = (optimize_gamut([each], white="D65") for each in (device, *plain([device])))
    assert result.gamut.volume > expected.gamut.volume / 2
    (finding,) = [each for each in result.findings if each.code == "residual"]
    assert result.shortfall.worst > 2
    assert not finding.is_note
