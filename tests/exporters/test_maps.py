"""The light in a simulated room, through the files and each player's formula."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from tests.exporters import players
from tests.exporters.seamless_walls import CLEAR, export_and_warnings, seamless
from tests.rooms import Room, dome_meshes, unevenness
from tilegamut import drop_devices, optimize_gamut
from tilegamut.model.colour import delta_E_2000


def truth(room, folder, player=None, kind="cube", count=1000):
    outputs = players.tables(folder, room.names, kind=kind)
    if player:
        frames = players.from_afar(room, players.mpcdi_frames(folder, room.names, outputs, player))
    else:
        frames = players.png_frames(folder, room.names, outputs)
    light = players.seen(room, frames, room.places(count, clear=CLEAR))
    return unevenness(light) | {"medians": np.median(light, axis=1)}


def assert_even(found):
    assert found["mean"] <= 0.3 and found["worst"] <= 1.5 and found["black"] <= 0.03


def assert_as_stated(stated, found):
    """The slack is for what the model itself misses of the room."""
    assert stated.mean_delta_E == pytest.approx(found["mean"], rel=0.1, abs=0.08)
    assert stated.worst_delta_E == pytest.approx(found["worst"], rel=0.2, abs=0.4)
    assert stated.black == pytest.approx(found["black"], rel=0.15, abs=0.02)


@pytest.mark.parametrize(("player", "kind"), [(None, "cube"), ("generic", "clf")], ids=str)
def test_the_default_files_make_an_even_wall(keystone, tmp_path, player, kind):
    room, result = seamless("keystone")
    found = truth(room, keystone.files[0].parent, player, kind)
    assert_as_stated(keystone.unevenness["mpcdi" if player else "png"], found)
    if player:
        # Across an overlap of 38 pixels, black changes too fast for a dither of 4 × 4 to follow.
        export_and_warnings(result, tmp_path, (384, 216), formats="clf,mpcdi")
        found = truth(room, tmp_path, player, kind)
    assert_even(found)


def test_a_dome_is_even_too(tmp_path):
    room = Room(dome_meshes(3), seed=2)
    result = optimize_gamut(room.devices(noise=0.0005), white="D65", layout=room.layout)
    _, warned = export_and_warnings(result, tmp_path, formats="cube,png")
    assert_even(truth(room, tmp_path))
    assert "Predicted" not in warned


@pytest.mark.parametrize(
    ("player", "limit"),
    [("unreal5", "sRGB curve"), ("unreal4", "maps are grey"), ("sgct", "cannot lift black")],
)
def test_a_player_that_falls_short_has_its_limit_stated(tmp_path, player, limit):
    room, result = seamless("keystone" if player == "unreal5" else "pair")
    written, warned = export_and_warnings(result, tmp_path, formats="cube,mpcdi", player=player)
    found, stated = truth(room, tmp_path, player, count=4000), written.unevenness["mpcdi"]
    assert_as_stated(stated, found)
    meant = result.correction(0).target(players.COLOURS)
    shift = delta_E_2000(found["medians"], meant, result.white).max()
    assert stated.shift == pytest.approx(shift, abs=0.25)
    assert found["white"] < 0.04
    assert found["black"] < {"unreal5": 0.03, "unreal4": 0.15, "sgct": np.inf}[player]
    for text in (warned, players.read_mpcdi(tmp_path / "wall.mpcdi")[0]):
        assert all(words in text for words in (limit, str(stated), "Use the GLSL"))


def test_a_white_boost_needs_the_shader(boosted):
    room, (written, warned) = seamless("boosted")[0], boosted
    assert_as_stated(written.unevenness["png"], truth(room, written.files[0].parent))
    assert written.unevenness["glsl"].worst_delta_E < 0.1
    assert "white boost of p1" in warned and "Use the GLSL" in warned


@pytest.mark.parametrize("range_", ["full", "video"])
def test_black_is_exact_whatever_the_tone_curves(tmp_path, range_):
    _, result = seamless("toes")
    written, _ = export_and_warnings(
        result, tmp_path, resolution=(64, 36), formats="cube,png", range=range_
    )
    correction, (low, high) = written.result.correction("p1"), written.result.signal.levels()
    (table,) = players.tables(tmp_path, ["p1"], np.full((1, 3), low))
    ((frame,),) = players.png_frames(tmp_path, ["p1"], [(table - low).clip(0) / (high - low)])
    exact = written.result.apply("p1", np.full(frame.shape, low))
    shown, meant = (correction.shown(sent) for sent in (low + (high - low) * frame, exact))
    assert np.abs(shown - meant)[..., 1].max() < 0.01 * result.gamut.black[1]


def test_what_is_meant_to_vary_is_no_error(tmp_path):
    room, result = seamless("pair")
    result = optimize_gamut(result.devices, layout=room.layout, smooth=0.2, lift_black=False)
    written, warned = export_and_warnings(result, tmp_path, formats="mpcdi", player="sgct")
    assert written.unevenness["mpcdi"].worst_delta_E < 0.5
    assert written.unevenness["mpcdi"].black > 0.8  # two blacks in the overlap
    assert not warned


def test_a_dropped_device_is_blamed_and_not_the_player(tmp_path):
    room, result = seamless("pair")
    first, second = result.devices
    dim = replace(first, gamut=0.6 * first.gamut.array, readings=None, place_readings=None)
    dropped = drop_devices([dim, second], 1, white="D65", layout=room.layout).result
    _, warned = export_and_warnings(dropped, tmp_path, formats="png", resolution=(64, 36))
    assert "dropped devices clip, in any player: p1" in warned and "limit" not in warned


def test_every_file_says_how_it_is_used_and_what_that_leaves(keystone):
    folder, left = keystone.files[0].parent, keystone.unevenness
    for name in ("p3.cube", "p3.clf", "config.ocio"):
        text = (folder / name).read_text()
        assert "maps must follow" in text and str(left["png"]) in text
    assert max(map(len, (folder / "p3.cube").read_text().splitlines()[:20])) < 250
    assert str(left["glsl"]) in (folder / "p3.glsl").read_text()
    assert str(left["mpcdi"].close_up) in players.read_mpcdi(folder / "wall.mpcdi")[0]
    for kind in ("gain", "lift"):
        with Image.open(folder / f"p3.{kind}.png") as image:
            assert set(image.info) == {"Title", "Description"}  # no gamma and no colour space
            assert image.info["Title"] == f'tilegamut {kind} map for "p3"'
            assert "((table * gain)^2.2 + lift^2.2)^(1/2.2)" in image.info["Description"]
            assert str(left["png"]) in image.info["Description"]
