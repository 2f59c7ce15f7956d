"""The reduction of a blended wall to one box a projector, against the places themselves."""

import pickle
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import tilegamut as tg
from tests.rooms import Room, dome_meshes
from tilegamut import Layout, OptionError, Result, optimize_gamut
from tilegamut.common.grids import nodes, pixel_centres
from tilegamut.model.colour import XYZ_to_xy
from tilegamut.model.gamut import CORNER_RGB
from tilegamut.solvers.registry import METHODS
from tilegamut.synthetic import same_model_wall

SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
PLACES = np.random.default_rng(0).random((20_000, 2))
COLOURS = np.random.default_rng(1).choice([0, 0.3, 0.7, 0.9, 1, 1], (20_000, 3))


@cache
def hall(**options):
    room = Room.grid(seed=1, keystone=0.03, **options)
    return room.known_devices(), room.layout


def clipped(result, places=PLACES):
    """The most by which any place misses a colour, as a share of that colour."""
    colours = COLOURS[: len(places)]
    shown, meant = result.shown_at(places, colours), result.meant_at(places, colours)
    return np.nanmax(np.abs(shown - meant).max(axis=1) / meant.max(axis=1))


def codes(result):
    return {finding.code: finding for finding in result.findings}


def test_the_gamut_is_that_of_a_device_for_each_place_and_projector():
    devices, layout = hall()
    result = optimize_gamut(devices, white="D65", layout=layout)
    room, boxes = result.room, []
    cover, gains, black = room.probed
    for index, rows in cover.rows():
        counts = np.isin(cover.place[rows], room.counted) & (cover.share[rows] > 1e-3)
        edges = (gains[rows] / cover.share[rows, None])[..., None] * devices[index].gamut.edges
        corners = black[cover.place[rows], None] + np.pad(edges, ((0, 0), (1, 0), (0, 0)))
        boxes.append(corners[counts])
    direct = optimize_gamut(np.concatenate(boxes), white="D65", method="fast")
    assert result.gamut.volume == pytest.approx(direct.gamut.volume, rel=1e-4)
    assert result.white == pytest.approx(direct.white, rel=1e-6)


@pytest.mark.parametrize("method", sorted(set(METHODS) - {"exhaustive"}))
def test_every_method_fits_places_that_were_not_probed(method):
    devices, layout = hall()
    result = METHODS[method].facade(devices, layout=layout, **METHODS[method].keywords)
    assert clipped(result) < 2e-3


@pytest.mark.parametrize(
    "room",
    [
        Room.grid(3, 1, overlap=0.6),
        Room.grid(3, 2, overlap=(0.25, 0.01)),
        Room.grid(2, 2, ring=True),
        Room.grid(3, 3, 5, overlap=0.05, keystone=0.05),
        Room(dome_meshes()),
    ],
)
def test_any_overlap_fits_and_is_used_to_the_full(room):
    result = optimize_gamut(room.known_devices(), white="D65", layout=room.layout)
    assert clipped(result) < 2e-3
    brighter = replace(result, gamut=tg.Gamut(*result.gamut.array * [[1], [1.02], [1.02], [1.02]]))
    whites = brighter.shown_at(result.room.probes[result.room.counted], [1, 1, 1])
    assert (whites / brighter.white).min() < 0.995


def test_tiles_without_a_layout_are_each_made_even():
    devices, _ = hall()
    result = optimize_gamut(devices, white="D65")
    at = nodes(33, 33).reshape(-1, 2)
    boxes = [
        one.field.black_at(one.gamut, at)[:, None]
        + np.pad(one.field.gains_at(at)[..., None] * one.gamut.edges, ((0, 0), (1, 0), (0, 0)))
        for one in devices
    ]
    direct = optimize_gamut(np.concatenate(boxes), white="D65", method="fast")
    assert result.has_maps and result.layout is None
    assert result.gamut.volume == pytest.approx(direct.gamut.volume, rel=1e-4)


def test_flat_tiles_that_abut_are_solved_as_ever():
    wall = same_model_wall(6)
    rounded = [(SQUARE + np.array([at % 3, at // 3])) * 0.33333 + 1e-5 * SQUARE for at in range(6)]
    for layout in (Layout.grid(3, 2), Layout.from_corners(rounded)):
        result = optimize_gamut(wall, white="D65", layout=layout)
        assert result.gamut.array == pytest.approx(optimize_gamut(wall, white="D65").gamut.array)
    assert "evenness-unknown" in codes(result)


def test_a_stack_adds_its_light_however_unequal():
    first = same_model_wall(1)[0]
    alone = optimize_gamut([first], white="D65")
    corners = [SQUARE * 1.03 - 0.01, SQUARE * 1.05 - 0.03]
    stack = Layout.from_corners(corners, screen=[0, 0, 1, 1])
    result = optimize_gamut([first, first / 2], white="D65", layout=stack)
    assert result.white == pytest.approx(1.5 * alone.white, rel=1e-3)
    assert result.contrast == pytest.approx(alone.contrast, rel=1e-3)
    loose = optimize_gamut([first, first / 2], white="D65", layout=Layout.from_corners(corners))
    assert "screen" in codes(loose)["stack-held-back"].remedy


@pytest.mark.parametrize("seed", range(4))
def test_a_stack_of_unlike_hot_spots_and_tints_gives_nearly_all_its_light(seed):
    room = Room([SQUARE] * 2, seed, depth=0.35)
    room.projectors[0].centre += 0.12
    result = optimize_gamut(room.known_devices(), white="D65", layout=room.layout)
    assert result.white[1] > 0.96 * room.brightest_white(result.white, room.places(clear=1e-4))


def test_a_corner_that_pokes_out_is_named_and_can_be_trimmed():
    room = Room.grid(seed=2)
    devices = room.known_devices()
    corners = [SQUARE, SQUARE + np.array([0.6, 0.01]), SQUARE + np.array([1.2, 0])]
    devices = [replace(devices[0], name="a"), devices[0], replace(devices[0], name="c")]
    devices[1] = replace(devices[1], gamut=tg.Gamut(*devices[1].gamut.array * 0.7))
    layout = Layout.from_corners(corners)
    whole = optimize_gamut(devices, white="D65", layout=layout)
    trimmed = optimize_gamut(devices, white="D65", layout=layout.trimmed(0.02))
    gain = trimmed.white[1] / whole.white[1] - 1
    assert clipped(trimmed, trimmed.room.probes) > 0.05
    assert f"gains {100 * gain:.0f} %" in codes(whole)["rim-held-back"].remedy
    assert clipped(trimmed, PLACES[np.abs(PLACES - 0.5).max(axis=1) < 0.47]) < 2e-3
    assert "rim-held-back" not in codes(trimmed)


def test_the_average_white_is_that_of_the_devices():
    devices, layout = hall()
    result = optimize_gamut(devices, white="average", layout=layout, margin=0.02)
    expected = XYZ_to_xy([device.white for device in devices]).mean(axis=0)
    assert XYZ_to_xy(result.white) == pytest.approx(expected)
    assert result.options["white"] == "average"


@pytest.mark.parametrize("smooth", [None, 0.2])
def test_a_margin_holds_at_every_place_after_a_drift(smooth):
    devices, layout = hall()
    result = optimize_gamut(devices, white="D65", layout=layout, margin=0.05, smooth=smooth)
    for index in range(len(devices)):
        drives = result.drive(index, CORNER_RGB[:, None], pixel_centres(64, 36).reshape(-1, 2))
        assert drives.max() <= 0.951


def test_unlifted_blacks_stay_and_both_contrasts_are_told():
    devices, layout = hall()
    lifted = optimize_gamut(devices, white="D65", layout=layout)
    left = optimize_gamut(devices, white="D65", layout=layout, lift_black=False)
    assert not left.apply(0, np.zeros((36, 64, 3), np.uint8)).any()
    assert clipped(left) < 2e-3
    blacks = left.shown_at(PLACES, [0, 0, 0])[:, 1]
    mismatch = left.black_mismatch
    assert mismatch.brightest == pytest.approx(np.nanmax(blacks), rel=0.02)
    assert mismatch.darkest == pytest.approx(np.nanmin(blacks), rel=0.05)
    step = f"{mismatch.brightest / mismatch.darkest:.1f} times"
    assert step in codes(left)["black-mismatch"].message
    assert f"{lifted.contrast:.0f}:1" in codes(left)["black-level"].message
    assert f"{1 + left.white[1] / mismatch.darkest:,.0f}:1" in codes(lifted)["black-level"].message


@pytest.mark.parametrize(
    "options", [{}, {"keep_boost": True, "smooth": 0.1}, {"white_luminance": 220}]
)
def test_white_boosts_are_reached_at_every_place(options):
    devices, layout = hall(boost=0.4)
    devices, layout = devices[:2], Layout.grid(2, overlap=0.2)
    result = optimize_gamut(devices, white="D65", layout=layout, **options)
    assert clipped(result) < 2e-3
    if "keep_boost" in options:
        assert result.brightness.mean > 1.02
        # Where it is dimmest, the devices' own boosts give hardly more.
        brighter = replace(result, gamut=tg.Gamut(*result.gamut.array * [[1], *[[1.04]] * 3]))
        whites = brighter.shown_at(result.room.probes[result.room.counted], [1, 1, 1])
        assert result.boost.gain > 1.1 and (whites / brighter.white).min() < 0.998


def test_a_fourth_primary_is_reached_at_every_place():
    devices = []
    for device in hall()[0][:2]:
        edges = device.gamut.edges
        shape = tg.Zonotope(device.gamut.black, [*edges, [0.3, 0.3, -0.02] @ edges])
        devices.append(tg.Device(device.name, shape, field=device.field))
    result = optimize_gamut(devices, white="D65", layout=Layout.grid(2, overlap=0.2), smooth=0.1)
    assert clipped(result, PLACES[:3000]) < 5e-3
    exact = result.apply(0, np.full((36, 64, 3), 0.4))
    dithered = result.apply(0, np.full((36, 64, 3), 102, np.uint8))
    assert exact.shape == (36, 64, 4) and 0.5 < np.abs(dithered - 255 * exact).max() < 1


@pytest.mark.parametrize(("ring", "smooth"), [(False, 0.1), (True, 0.1), (False, 1.0)])
def test_smooth_keeps_its_bound_and_fits(ring, smooth):
    room = Room.grid(3, 2, 2, ring=ring)
    devices, layout = room.known_devices(), Layout.grid(3, 2, overlap=0.15, ring=ring)
    result = optimize_gamut(devices, white="D65", layout=layout, smooth=smooth)
    assert result.gamut == optimize_gamut(devices, white="D65", layout=layout).gamut
    assert np.nanmin(result.shown_at(PLACES, [1] * 3) / result.meant_at(PLACES, [1] * 3)) > 0.998
    assert clipped(result) < 5e-3
    to_widths = np.array([3 * 0.85 + 0.15 * (not ring), 1.85 * 9 / 16])
    steps = np.random.default_rng(2).normal(0, 0.01, PLACES.shape)
    others = (PLACES + steps / to_widths) % [1 if ring else np.inf, np.inf]
    on_wall = (others <= 1).all(axis=1)
    here, there = (np.log(result.brightness.at(each[on_wall])) for each in (PLACES, others))
    slopes = np.abs(here - there) / np.hypot(*steps[on_wall].T)
    assert 0.95 * smooth < slopes.max() <= 1.001 * smooth
    assert result.brightness.mean == pytest.approx(result.brightness.at(PLACES).mean(), rel=2e-3)


def test_a_result_is_stored_whole():
    devices, layout = hall()
    result = optimize_gamut(devices[::-1], white="D65", layout=layout, smooth=0.1)
    frame = np.random.default_rng(0).random((18, 32, 3))
    for again in (Result.from_json(result.to_json()), pickle.loads(pickle.dumps(result))):
        assert again == result != replace(result, brightness=None)
        assert again.to_json() == result.to_json()
        assert np.array_equal(again.apply("p2", frame), result.apply("p2", frame))


def test_like_keeps_the_layout_whatever_the_order():
    devices, _ = hall()
    earlier = optimize_gamut(
        devices, white="D65", layout=Layout.grid(3, 2, overlap=0.1), smooth=0.1
    )
    result = optimize_gamut(devices[::-1], like=earlier)
    frame = np.random.default_rng(0).random((18, 32, 3))
    assert result.gamut == earlier.gamut
    assert result.apply("p2", frame) == pytest.approx(earlier.apply("p2", frame), abs=1e-4)


def weak_hall():
    devices, layout = hall()
    dim = replace(devices[2], gamut=tg.Gamut(*devices[2].gamut.array * 0.5))
    return [*devices[:2], dim, *devices[3:]], layout


@pytest.mark.parametrize("solver", [optimize_gamut, tg.minimax_gamut, tg.stone_gamut])
def test_advice_names_the_projector_and_the_place(solver):
    devices, layout = weak_hall()
    result = solver(devices, white="average", layout=layout, smooth=0.1)
    worst = tg.advise(result, replacement=hall()[0][2]).limiting[0]
    assert worst.name == "p3" and worst.gain.luminance > 0.5
    assert worst.replacement_gain.luminance > 0.5
    place = worst.places.get("white") or next(iter(worst.places.values()))
    assert layout.to_wall(2, place.in_picture) == pytest.approx(place.on_wall, abs=2e-3)
    if solver is optimize_gamut:
        assert str(place).startswith("the top right of its picture")
        assert result.drive(2, [1, 1, 1], place.in_picture).max() == pytest.approx(1, abs=2e-3)


@pytest.mark.parametrize("has_layout", [True, False])
def test_a_dropped_projector_keeps_its_place_and_clips_alone(has_layout):
    devices, layout = weak_hall()
    options = {"layout": layout, "smooth": 0.1} if has_layout else {}
    dropping = tg.drop_devices(devices, 1, white="D65", **options)
    result = dropping.result
    assert result.dropped.tolist() == [2] and len(result.room.layout) == 6
    assert result.gamut.array == pytest.approx(dropping.curve[-1].gamut.array, rel=1e-4)
    elsewhere = ~(np.abs(result.room.layout.to_picture(2, PLACES) - 0.5) < 0.5).all(axis=1)
    assert clipped(result, PLACES[elsewhere]) < 5e-3 < 0.2 < clipped(result)
    assert tg.advise(result).complete
    again = tg.drop_devices(devices, 1, like=result).result
    assert again.layout == result.layout or again.layout.names
    assert again.gamut == result.gamut


def test_a_dead_channel_is_dropped_from_a_layout():
    wall = same_model_wall(6)
    wall[4, 2] = wall[4, 0]
    result = tg.drop_devices(wall, 1, white="D65", layout=Layout.grid(3, 2, overlap=0.1)).result
    assert result.dropped.tolist() == [4]
    assert np.isfinite(result.apply(4, np.ones((9, 16, 3)))).all()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"layout": "3x2"}, "Layout.grid"),
        ({"layout": Layout.grid(2, 2)}, "4 pictures"),
        ({"smooth": 0.1}, "--grid"),
        ({"smooth": 10, "layout": Layout.grid(2)}, "such as 0.1"),
        (
            {"layout": Layout.from_corners([SQUARE, SQUARE + 2], screen=[0, 0, 1, 1])},
            "device 1 lights no part",
        ),
    ],
)
def test_what_cannot_work_is_refused(options, words):
    with pytest.raises(OptionError, match=words):
        optimize_gamut(same_model_wall(2), **options)


@pytest.mark.parametrize("seed", [100, 102])
def test_smooth_gains_nearly_all_that_its_bound_allows_in_the_true_room(seed):
    room = Room.grid(seed=seed)
    layout = Layout.grid(3, 2, overlap=0.15)
    result = optimize_gamut(room.known_devices(), white="D65", layout=layout, smooth=0.1)
    places = result.room.probes  # random ones would miss the dimmest corners
    most = np.zeros(len(places))
    for projector, at in zip(room.projectors, room.in_pictures(places), strict=True):
        lit = (np.abs(at - 0.5) < 0.5).all(axis=1)
        needs = result.white @ np.linalg.inv(projector.primaries)
        most[lit] += (projector.gains(at[lit]) / needs).min(axis=1)
    apart = np.linalg.norm((PLACES[:1000, None] - places) * [2.7, 1.85 * 9 / 16], axis=2)
    best = np.exp((np.log(most) + 0.1 * apart).min(axis=1)).mean() / most.min()
    assert result.brightness.at(PLACES[:1000]).mean() == pytest.approx(best, abs=0.006)


def test_smooth_does_not_rise_between_the_probes_of_a_flat_tile():
    result = optimize_gamut(same_model_wall(2), white="D65", layout=Layout.grid(2), smooth=0.1)
    dimmer = min(result.brightness.at(PLACES / [2.01, 1] + [left, 0]).max() for left in (0, 0.501))
    assert dimmer < 1.0001 < result.brightness.peak
