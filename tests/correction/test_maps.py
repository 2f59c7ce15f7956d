"""The kernel's maps against the reference in double precision."""

import tracemalloc
from functools import cache

import numpy as np
import pytest

from tests.rooms import Room, dome_meshes
from tilegamut import GamutWarning, Layout, OptionError, optimize_gamut
from tilegamut.common.grids import nodes, pixel_centres


def masked(room):
    across = pixel_centres(160, 90)[..., 0]
    ramps = [np.clip(5 * each, 0, 1) ** 2 for each in (1 - across, across)]
    return room.layout.with_masks(ramps)


def notched(room):
    warps = [room.layout.to_wall(index, nodes(33, 33)) for index in range(2)]
    warps[1][:12, :3] = np.nan
    return Layout.from_warps(warps)


WALLS = {
    "keystone": (Room.grid(2, 2, keystone=0.04), None, {"smooth": 0.1}),
    "ring of two": (Room.grid(2, 1, ring=True), None, {"smooth": 0.1}),
    "narrow": (Room.grid(2, 2, overlap=0.01), None, {}),
    "dome": (Room(dome_meshes()), None, {"lift_black": False}),
    "masks": (Room.grid(2, 1, overlap=0.2), masked, {}),
    "unused nodes": (Room.grid(2, 1, overlap=0.2), notched, {}),
    "boost": (Room.grid(2, 1, boost=0.4), None, {"keep_boost": True}),
}


@cache
def solved(name):
    room, lay_out, options = WALLS[name]
    layout = lay_out(room) if lay_out else room.layout
    return optimize_gamut(room.known_devices(), white="D65", layout=layout, **options)


@pytest.mark.parametrize("name", WALLS)
def test_apply_gives_the_light_of_the_reference(name):
    result, places = solved(name), pixel_centres(301, 97)
    frame = np.random.default_rng(0).choice([0, 0, 0.3, 0.8, 1], (97, 301, 3))
    correction, device = result.correction(1, source="sRGB"), result.devices[1]
    made, exact = result.apply(1, frame, source="sRGB"), correction(frame, at=places)
    errors = np.abs(device.signal_to_XYZ(made) - device.signal_to_XYZ(exact)).max(axis=-1)
    errors /= correction.target(frame).max(axis=-1) + result.devices[1].gamut.black.max()
    # A pixel whose centre is within a hair of an edge may fall on either side of it.
    # Where two edges cross on a dome's rim, the blend swings from one side to the other at once.
    assert np.mean(errors[3:-3] > 3e-3) < 1e-3


@pytest.mark.parametrize("name", WALLS)
def test_the_table_and_the_maps_stay_in_range(name):
    correction = solved(name).correction(1)
    gain, lift = correction.maps.images(320, 180)
    table = correction.device.gamut.XYZ_to_rgb(correction.gamut.corners)
    assert 0.99 < gain.max() < 1.002 and gain.min() >= 0
    assert np.mean(lift < -1e-5) < 1e-3
    assert table.min() > -1e-3 and table.max() < 1.002


@pytest.mark.parametrize("kind", [np.uint8, np.uint16, np.float16, np.float32])
def test_frames_of_any_type_and_number_with_alpha(kind):
    result, top = solved("keystone"), np.iinfo(kind).max if np.dtype(kind).kind == "u" else 1
    frames = (np.random.default_rng(0).random((3, 211, 333, 4)) * top).astype(kind)
    made = result.apply(0, frames, threads=2, dither=False)
    assert made.dtype == kind and np.array_equal(made[..., 3], frames[..., 3])
    expected = result.apply(0, frames[2, ..., :3].astype(float) / top)
    assert np.abs(made[2, ..., :3] / top - expected).max() < 0.51 / 255


@pytest.mark.parametrize("range", ["full", "video"])
def test_eight_bits_are_dithered_so_that_black_has_no_rings(range):
    result, frame = solved("keystone"), np.zeros((180, 324, 3), np.uint8)
    exact = 255 * result.correction(0, range=range)(frame, 8, pixel_centres(324, 180))

    def error_over_the_pattern(**options):
        errors = result.apply(0, frame, range=range, **options) - exact
        assert np.percentile(np.abs(errors), 99.9) < 1
        return np.percentile(np.abs(errors.reshape(45, 4, -1, 4, 3).mean(axis=(1, 3))), 70)

    assert error_over_the_pattern() < 0.04 and error_over_the_pattern(dither=False) > 0.25


@pytest.mark.parametrize("size", [(1, 1), (1, 700), (3, 2), (0, 5), (1000, 1)])
def test_frames_of_odd_sizes(size):
    result, frame = solved("keystone"), np.full((*size, 3), 0.5)
    exact = result.correction(0)(frame, at=pixel_centres(*size[::-1]))
    assert result.apply(0, frame) == pytest.approx(exact, abs=2e-3)


def test_memory_does_not_grow_with_the_frame():
    result, frame = solved("keystone"), np.zeros((1080, 1920, 3), np.uint8)
    result.apply(0, frame[:9, :16])
    tracemalloc.start()
    result.apply(0, frame, out=frame)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert frame.any() and peak < frame.nbytes / 20


def test_a_list_of_colours_is_no_picture():
    with pytest.raises(OptionError, match="whole picture"):
        solved("keystone").apply(0, np.zeros((5, 3)))
    with pytest.raises(OptionError, match="from 0 to 1"):
        solved("keystone").drive(0, [1, 1, 1], at=[960, 540])


def test_the_matrices_are_the_tables_and_say_so():
    result = solved("keystone")
    with pytest.warns(GamutWarning, match="lack the maps"):
        matrix = result.matrices[3]
    assert (matrix @ [0.2, 0.5, 0.7, 1])[:3] == pytest.approx(result.drive(3, [0.2, 0.5, 0.7]))


def test_the_corners_and_seams_of_the_wall_can_be_asked_for():
    result = optimize_gamut(Room.grid(2, 2).known_devices(), white="D65", layout=Layout.grid(2, 2))
    blacks = result.shown_at(nodes(3, 3), [0, 0, 0])
    assert blacks == pytest.approx(np.broadcast_to(result.gamut.black, (3, 3, 3)), rel=1e-3)
