import json
from functools import cache

import numpy as np
import pytest

from tests.rooms import NINE, Room, dome_meshes
from tests.wall_readings import (
    COLOURS,
    as_readings,
    light_of,
    quietly,
    room_and_devices,
    solved,
)
from tilegamut import (
    Device,
    Gamut,
    Readings,
    Verification,
    drop_devices,
    optimize_gamut,
    places_to_read,
    verify,
)
from tilegamut.analysis.verification.on_the_wall import _medians_of_the_others
from tilegamut.errors import OptionError, ReadError
from tilegamut.synthetic import same_model_wall


def listed(result):
    return np.array([place[:2] for place in places_to_read(result)])


def lighting(room, places):
    return (np.abs(room.in_pictures(places) - 0.5) < 0.5).all(axis=2).T


@cache
def corrected_light(**options):
    result, places = solved(**options), listed(solved())
    return light_of(room_and_devices()[0], result.apply, places), places


@pytest.mark.parametrize("options", [{}, {"smooth": 0.1}, {"lift_black": False}])
def test_a_corrected_room_passes_with_a_noisy_meter(options):
    check = verify(solved(**options), as_readings(*corrected_light(**options), noise=0.002))
    assert check.passed
    assert check.notes == ()
    assert check.wall.to_target.mean < 0.5
    assert [each.name for each in check.dark.devices] == ["whole wall", "between places"]


@pytest.mark.parametrize("options", [{"smooth": 0.1}, {"lift_black": False}])
def test_what_one_result_allows_fails_another(options):
    assert not verify(solved(), as_readings(*corrected_light(**options))).passed


def test_noise_is_forgiven_at_many_places_but_not_hidden():
    result, places = solved(), room_and_devices()[0].places(1000)
    light = np.broadcast_to(result.white, (1, len(places), 3))
    readings = as_readings(light, places, COLOURS[:1], noise=0.002)
    check = verify(result, readings)
    assert check.passed
    assert check.judged < 2 < check.worst
    assert not verify(result, readings, meter_noise=0).passed


@pytest.mark.parametrize(
    ("fault", "words"), [("none", "no correction at all"), ("tables", "the tables alone")]
)
def test_a_missing_correction_fails_and_is_recognised(fault, words):
    result, places = solved(), listed(solved())

    def correct(name, frame):
        table = result.correction(name)(frame[0, 0])
        return frame if fault == "none" else np.broadcast_to(table, frame.shape)

    check = verify(result, as_readings(light_of(room_and_devices()[0], correct, places), places))
    assert not check.passed
    assert f"white Y {result.white[1]:.4g}" in check.target
    assert [note for note in check.notes if words in note]
    assert check.uncorrected == (("whole wall",) if fault == "none" else ())


def test_a_band_in_black_fails_within_the_tolerance_and_is_placed():
    room, (light, places) = room_and_devices()[0], corrected_light()
    band = lighting(room, places).tolist().index([True, True, False, False])
    light = light.copy()
    light[2, band] *= 1.3
    check = verify(solved(), as_readings(light, places))
    assert check.worst < 2
    assert not check.passed
    (note,) = check.notes
    assert (
        f"black at across {places[band, 0]:.3g}, down {places[band, 1]:.3g}, lit by p1 and p2"
        in note
    )
    assert "too bright" in note
    assert verify(solved(), as_readings(light, places), meter_floor=0.5).passed


@pytest.mark.parametrize(("patch", "change"), [(0, 0.07), (2, 0.13)])
def test_places_near_the_target_can_still_be_too_far_apart(patch, change):
    result, places = solved(), np.array([[0.25, 0.25], [0.75, 0.75]])
    light = result.gamut.rgb_to_XYZ(COLOURS[patch]) * np.array([[1 + change], [1 - change]])
    check = verify(result, as_readings(light, places, COLOURS[[patch]]))
    assert check.wall.to_target.worst < 2
    assert not check.dark or check.dark.devices[0].passed
    assert not check.passed


@pytest.mark.parametrize("count", [2, 3, 4, 7])
def test_each_place_is_held_to_the_median_of_the_others(count):
    values = np.random.default_rng(count).integers(0, 5, (count, 3)).astype(float)
    expected = [np.median(np.delete(values, row, axis=0), axis=0) for row in range(count)]
    assert np.array_equal(_medians_of_the_others(values), expected)


def test_the_signal_is_followed():
    signal, places = {"source": "sRGB", "range": "video"}, listed(solved())
    colours = (64 + 876 * COLOURS) / 1023
    room, result = room_and_devices()[0], solved()

    def through_video_range(name, frame):
        return (1023 * result.apply(name, frame, **signal) - 64) / 876

    light = light_of(room, through_video_range, places, colours)
    assert verify(result, as_readings(light, places, colours), **signal).passed
    assert not verify(result, as_readings(light, places, colours)).passed


def test_a_dropped_projector_is_held_to_what_it_can_show():
    room = Room.grid(2, 1)
    room.projectors[1].primaries *= 0.6
    result = quietly(drop_devices, room.devices(noise=0), 1, layout=room.layout, white="D65").result
    light = light_of(room, result.apply, places := listed(result))
    assert light[0, :, 1].min() < 0.8 * result.white[1]
    check = verify(result, as_readings(light, places))
    assert check.passed
    assert set(check.wall.between.lit_by) == {("p1",)}
    assert "clipped colours: p2" in check.notes[0]


def test_a_place_that_no_picture_lights_is_an_error():
    with pytest.raises(OptionError, match="no picture lights the wall at across 0, down 0"):
        verify(solved(), Readings("wall", [[1, 1, 1]], [[1, 1, 1]], [[0, 0]]))


def test_what_was_not_read_is_said():
    result = solved()
    check = verify(result, Readings("after", [[1, 1, 1]], [result.white], [[0.25, 0.25]]))
    for words in ("not checked: p2, p3 and p4", "'after' fit no device", "blend", "bands in black"):
        assert words in " ".join(check.notes)


def test_a_misspelt_device_is_not_taken_for_the_wall():
    one = [[1, 1, 1]], [[1, 1, 1]], [[0.25, 0.25]]
    with pytest.raises(OptionError, match="'p7' match none"):
        verify(solved(), [Readings("p1", *one), Readings("p7", *one)])
    with pytest.raises(OptionError, match="columns across and down"):
        verify(solved(), Readings("wall", *one[:2]))


def test_a_wall_without_a_layout_is_judged_only_where_its_target_is_known():
    result = optimize_gamut(same_model_wall(5))
    readings = Readings("wall", [[1, 1, 1]] * 2, [result.white] * 2, [[0, 0], [1, 1]])
    check = verify(result, readings)
    assert check.passed
    assert check.wall.to_target.lit_by == ((), ())
    with pytest.raises(OptionError, match="no layout"):
        verify(optimize_gamut(same_model_wall(5), lift_black=False), readings)
    with pytest.raises(OptionError, match="no layout"):
        places_to_read(result)


def alone(result, index, places, correct):
    room = room_and_devices()[0]
    light = []
    for colour in COLOURS:
        frame = correct(room.names[index], np.broadcast_to(np.float32(colour), (90, 170, 3)))
        column, row = (places * [170, 90]).astype(int).T
        light.append(room.projectors[index].light(frame[row, column], places))
    return as_readings(np.array(light), places, name=room.names[index])


def test_a_projector_alone_is_held_to_its_own_share():
    result = solved()
    places = (np.floor(NINE * [170, 90]) + 0.5) / [170, 90]
    sets = [alone(result, index, places, result.apply) for index in (0, 3)]
    check = verify(result, sets)
    assert check.passed
    assert check.worst < 0.7
    assert check.devices[0].target[:9, 1].min() < 0.1 * result.white[1]
    raw = alone(result, 0, places, lambda _, frame: frame)
    assert verify(result, [raw, sets[1]]).uncorrected == ("p1",)


def test_a_projector_without_places_is_taken_at_its_centre():
    result = solved()
    read = alone(result, 1, np.array([[0.5, 0.5]]), result.apply)
    check = verify(result, Readings("p2", read.rgb, read.XYZ))
    assert check.passed
    assert "evenness was not checked" in check.notes[-1]


def test_places_on_flat_devices_are_not_averaged_as_repeats():
    result = optimize_gamut(same_model_wall(2))
    places, whites = [[0.1, 0.1], [0.9, 0.9]], [[1, 1, 1]] * 2
    first = Readings("device 0", whites, np.outer([0.93, 1.07], result.white), places)
    second = Readings("device 1", whites, [result.white] * 2, places)
    assert 1 < verify(result, [first, second]).between.worst < 2


def test_readings_of_the_wall_round_trip_in_a_version_of_their_own():
    light, places = corrected_light()
    text = verify(solved(), as_readings(1.2 * light, places)).to_json()
    loaded = Verification.from_json(text)
    assert loaded.to_json() == text
    assert not loaded.passed
    document = json.loads(text)
    assert document["format_version"] == 2
    document["wall"]["to_target"]["lit_by"].pop()
    with pytest.raises(ReadError, match="not a verification"):
        Verification.from_json(json.dumps(document))


@pytest.mark.parametrize("noise", [-1, 0.2, "1%", np.nan])
def test_an_impossible_meter_noise_is_refused(noise):
    with pytest.raises(OptionError, match="meter-noise"):
        verify(solved(), as_readings(*corrected_light()), meter_noise=noise)


@pytest.mark.parametrize(
    ("make", "pairs"),
    [
        (lambda: Room.grid(3, 2), 7),
        (lambda: Room.grid(4, 1, ring=True), 4),
        (lambda: Room.grid(2, 1, overlap=0), 0),
        (lambda: Room(dome_meshes(3)), 6),
    ],
)
def test_the_list_has_every_centre_and_overlap_clear_of_the_edges(make, pairs):
    room = make()
    devices = [Device(name, Gamut(*same_model_wall(1)[0])) for name in room.names]
    places = places_to_read(quietly(optimize_gamut, devices, layout=room.layout, method="fast"))
    at = np.array([place[:2] for place in places])
    lit = lighting(room, at)
    assert lit.any(axis=1).all()
    assert len({tuple(row) for row in lit if row.sum() == 2}) == pairs
    assert sum(place.kind == "centre" for place in places) == len(room.names)
    assert sum(place.kind == "corner" for place in places) >= 4
    depths = 0.5 - np.abs(room.in_pictures(at) - 0.5).max(axis=2)
    assert np.nanmin(np.abs(depths)) > 0.01
    for place, row in zip(places, lit, strict=True):
        if place.kind == "overlap":
            assert [name in place.description for name in room.names] == row.tolist()


def test_a_tile_that_is_a_little_dim_fails_though_its_colour_is_within_the_tolerance():
    light, places = corrected_light()
    alone = lighting(room_and_devices()[0], places)
    dim = alone[:, 0] & (alone.sum(axis=1) == 1)
    check = verify(solved(), as_readings(light * np.where(dim, 0.935, 1)[:, None], places))
    step, place = check.wall.white_step
    assert check.judged < check.tolerance and not check.passed
    assert step == pytest.approx(-0.065, abs=0.01) and place.tolist() in places[dim].tolist()
    assert not Verification.from_json(check.to_json()).passed
