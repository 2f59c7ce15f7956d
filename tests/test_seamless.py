"""Readings to corrected frames, judged by simulated rooms whose light is computed independently."""

import numpy as np
import pytest

from tests.rooms import FLAT_COLOURS, Room, dome_meshes, unevenness
from tilegamut import Layout, optimize_gamut, read_devices, read_layout
from tilegamut.cli.main import main


def assert_seamless(room, result):
    light = room.flat_colours(result.apply, room.places(3000), size=(480, 270))
    figures = unevenness(light)
    assert figures["mean"] <= 0.15 and figures["worst"] <= 1
    assert figures["black"] <= 0.03 and figures["white"] <= 0.03
    allowed = room.brightest_white(result.white, room.places(20_000, clear=1e-4))
    assert light[4, :, 1].min() >= 0.95 * allowed
    return light


@pytest.mark.parametrize(
    "room",
    [
        Room.grid(3, 2, seed=20, keystone=0.03),
        Room.grid(2, 2, seed=21, overlap=(0.3, 0.1), depth=0.4),
        Room.grid(3, 1, seed=22, ring=True),
        Room.grid(3, 1, seed=23, overlap=0.6, keystone=0.02),
    ],
    ids=["keystone", "deep falloff", "ring", "triple overlap"],
)
def test_nine_noisy_places_make_a_seamless_wall(room):
    assert_seamless(room, optimize_gamut(room.devices(), white="D65", layout=room.layout))


@pytest.mark.parametrize("seed", [30, 31])
def test_noise_in_X_Y_and_Z_apart_does_not_tint_whole_projectors(seed):
    room = Room.grid(seed=seed, keystone=0.02)
    devices = room.devices(noise=0, tint_noise=0.002)
    assert_seamless(room, optimize_gamut(devices, white="D65", layout=room.layout))


def test_a_made_up_dome():
    room = Room(dome_meshes(count=4), seed=24)
    assert_seamless(room, optimize_gamut(room.devices(), white="D65", layout=room.layout))


def test_a_real_domes_geometry(measurements):
    layout = read_layout(measurements.parent / "layouts/dome")
    room = Room([picture.mesh for picture in layout.pictures], seed=25)
    assert_seamless(room, optimize_gamut(room.devices(), white="D65", layout=layout))


def test_the_example_is_uneven_from_its_centres_alone_and_smooth_gains_light(examples):
    from examples.simulate_hall import ROOM

    devices, layout = read_devices(examples / "blended-hall.csv"), Layout.grid(3, 2, overlap=0.15)
    flat = assert_seamless(ROOM, optimize_gamut(devices, white="D65", layout=layout))
    places = ROOM.places(3000)
    centres = optimize_gamut([each.gamut for each in devices], white="D65", layout=layout)
    white = ROOM.light([centres.apply(at, np.ones((270, 480, 3))) for at in range(6)], places)[:, 1]
    assert white.min() < 0.75 * white.max()

    smooth = optimize_gamut(devices, white="D65", layout=layout, smooth=0.1)
    black, white = ROOM.flat_colours(smooth.apply, places, colours=FLAT_COLOURS[[0, 4]])[..., 1]
    assert white.mean() >= 1.08 * flat[4, :, 1].mean()
    assert black.max() <= 1.03 * black.min()
    widths = places[:600] * [2.7, 1.85 * 9 / 16]
    apart = np.linalg.norm(widths[:, None] - widths, axis=2)
    change = np.abs(np.log(white[:600, None] / white[:600]))
    assert (change - 0.1 * apart).max() <= unevenness(flat)["white"]


def test_the_command_says_what_limits_the_wall_and_what_smooth_gains(examples, capsys):
    wall = [str(examples / "blended-hall.csv"), "--white", "D65", "--grid", "3x2"]
    assert main(["advise", *wall, "--overlap", "15%", "--smooth", "10%"]) == 0
    printed = capsys.readouterr().out
    assert "Layout          p1, p2, p3 / p4, p5, p6; overlaps on 18 % of the wall" in printed
    assert "Dimmest place   p4, at the bottom left of its picture" in printed
    assert "10 % over a picture's width gains 1" in printed
    assert "where it overlaps p2, p3 and p5" in printed
    assert main(["optimize", *wall[:-1], "2x2"]) == 2
    assert "4 pictures, but the readings are of 6 devices" in capsys.readouterr().err
