"""Fields fitted to synthetic projectors, against their true light over the whole picture."""

import pickle

import numpy as np
import pytest

from tests.fitting.pictures import CORNERS, FALLOFFS, WHITE, Projector, grid
from tilegamut import Device, OptionError, Readings, colour_space, fit_device, fit_field, patch_list
from tilegamut.common.grids import nodes, pixel_centres
from tilegamut.fitting.places.lists import place_list
from tilegamut.model.colour import delta_E_2000

EVERYWHERE = nodes(15, 15).reshape(-1, 2)
NOWHERE = np.empty((0, 2))


def shown(projector, device, colours):
    """What the projector shows everywhere when its model is asked for each colour."""
    field, gamut = device.field, device.gamut
    above = colours[:, None] - field.black_at(gamut, EVERYWHERE)
    drives = above @ np.linalg.inv(gamut.edges) / field.gains_at(EVERYWHERE)
    return projector.shows(drives, EVERYWHERE)


def white_error(projector, device):
    white = colour_space("sRGB").gamut(100).white[None]
    return np.abs(shown(projector, device, white) / white - 1).max()


def black_error(projector, device):
    black = device.field.black_at(device.gamut, EVERYWHERE)
    return np.abs(black / projector.shows(np.zeros(3), EVERYWHERE) - 1).max()


def messages(device, code):
    return [finding.message for finding in device.findings if finding.code == code]


def spoilt(readings, place, factor, signal=None):
    rows = np.isclose(readings.places, place).all(axis=1)
    if signal is not None:
        rows &= (readings.rgb == signal).all(axis=1)
    XYZ = np.where(rows[:, None], readings.XYZ * factor, readings.XYZ)
    return Readings(readings.name, readings.rgb, XYZ, readings.places)


@pytest.mark.parametrize("inset", [0.05, 0.1])
@pytest.mark.parametrize("falloff", FALLOFFS)
def test_nine_places_make_a_wall_even_to_its_corners(falloff, inset):
    colours = (0.03 + 0.9 * np.vstack([CORNERS, 1 - CORNERS[1:4]])) @ colour_space("sRGB").gamut(
        120
    ).edges
    projectors = [Projector([500, number], falloff) for number in range(3)]
    pairs = [(one, fit_device(one.read(grid(3, inset)))) for one in projectors]
    wall = np.concatenate([shown(*pair, colours) for pair in pairs], axis=1)
    medians = np.median(wall, axis=1)
    errors = delta_E_2000(wall, medians[:, None], medians[4])
    assert errors.mean() < 0.15
    assert errors.max() < 1
    assert wall[4, :, 1].max() / wall[4, :, 1].min() < 1.03
    for projector, device in pairs:
        assert black_error(projector, device) < 0.03
        assert device.field.blacks is None
        assert device.field.gains.shape == (33, 33, 3)
        assert not messages(device, "place-disagrees") + messages(device, "few-places")


@pytest.mark.parametrize("patches", [CORNERS, WHITE])
@pytest.mark.parametrize(
    "places", [place_list(13), place_list(25), np.random.default_rng(1).random((1000, 2))], ids=len
)
def test_more_places(places, patches):
    projector = Projector(1, "hot spot", 0.4)
    device = fit_device(projector.read(places, patches))
    assert white_error(projector, device) < 0.015
    assert device.field.held_out < 0.01


@pytest.mark.parametrize("centre", [CORNERS, patch_list("quick")], ids=["ignored", "fitted"])
def test_a_white_boost_is_not_taken_for_a_gain(centre):
    plain, boosted = (
        fit_device(Projector(2, boost=boost).read(grid(3), WHITE, 0, centre)) for boost in (0, 0.6)
    )
    np.testing.assert_allclose(boosted.field.gains, plain.field.gains, atol=2e-3)


def test_whites_are_compared_with_the_primaries_if_the_centre_has_none():
    projector = Projector(3)
    readings = projector.read(np.delete(grid(3), 4, axis=0), WHITE, 0, CORNERS[:4])
    assert white_error(projector, fit_device(readings)) < 0.01


def test_the_flat_model_is_of_the_place_with_the_ramps():
    projector, rgb = Projector(4), np.vstack([patch_list("quick"), np.tile(CORNERS, (9, 1))])
    places = np.vstack([np.tile([0.3, 0.2], (len(rgb) - 45, 1)), grid(3).repeat(5, axis=0)])
    readings = Readings("p", rgb, projector.shows(rgb**2.2, places), places)
    device = fit_device(readings)
    assert device.readings == Readings("p", rgb[:-45], readings.XYZ[:-45])
    assert device.place_readings == readings
    np.testing.assert_allclose(device.field.gains_at([0.3, 0.2]), 1, atol=1e-4)
    assert white_error(projector, device) < 0.01
    assert not messages(device, "repeats-disagree")
    assert Device.from_dict(device.to_dict()) == device == pickle.loads(pickle.dumps(device))


def test_other_places_average_the_noise_of_the_centre():
    def miss(device, projector):
        return device.gamut.array / projector.shows(CORNERS[:4], [0.5, 0.5]) - 1

    alone, together = [], []
    for seed in range(6):
        projector = Projector(seed)
        readings = projector.read(grid(3), centre=np.empty((0, 3)))
        alone.append(miss(fit_device(readings.reference()), projector))
        together.append(miss(fit_device(readings), projector))
    assert np.std(together) < 0.7 * np.std(alone)


def test_black_departs_from_the_gains_only_if_that_is_clear():
    lit = Projector(5, depth=0.4, room_light=0.2)
    assert black_error(lit, fit_device(lit.read(grid(3)))) < 0.03
    dark = Projector(5, depth=0.4)
    readings = dark.read(grid(3))
    noise = dark.rng.normal(1, 0.08, (len(readings), 1)) ** ~readings.rgb.any(axis=1)[:, None]
    device = fit_device(Readings("p", readings.rgb, readings.XYZ * noise, readings.places))
    assert device.field.blacks is None


@pytest.mark.parametrize(
    ("place", "factor", "signal", "words"),
    [
        ([0.05, 0.05], 0.85, None, "at top left (across 0.05, down 0.05) is 15% dimmer"),
        ([0.95, 0.5], 1.2, None, "at right (across 0.95, down 0.5) is 20% brighter"),
        ([0.5, 0.95], 0.7, [1, 0, 0], "red at bottom (across 0.5, down 0.95) is 3"),
        ([0.5, 0.95], 0, None, "is 100% dimmer"),
        ([0.5, 0.05], 3, [0, 0, 0], "black at top (across 0.5, down 0.05) is 200% brighter"),
    ],
)
def test_a_wrong_place_is_named_and_does_not_bend_the_field(place, factor, signal, words):
    projector = Projector(6, depth=0.3)
    device = fit_device(spoilt(projector.read(grid(3), noise=0), place, factor, signal))
    (message,) = messages(device, "place-disagrees")
    assert message.startswith("p: ")
    assert words in message
    assert max(white_error(projector, device), black_error(projector, device)) < 0.015


def test_a_noisy_meter_draws_no_finding():
    for seed, falloff in enumerate(FALLOFFS):
        device = fit_device(Projector(seed, falloff).read(grid(3), noise=0.01))
        assert not messages(device, "place-disagrees")


@pytest.mark.parametrize(
    ("places", "words"),
    [
        (grid(3)[:1], "2 places lie on one line"),
        (grid(3)[::4], "3 places lie on one line"),
        (grid(3)[:2], "only 3 places"),
        (grid(3, 0.35), "no place near"),
    ],
)
def test_too_few_places_are_a_guess(places, words):
    projector = Projector(7)
    device = fit_device(projector.read(places, noise=0))
    assert words in messages(device, "few-places")[0]
    white = device.field.gains_at(places) @ device.gamut.edges
    np.testing.assert_allclose(white, projector.shows(np.ones(3), places), rtol=5e-3)


def test_one_place_gives_no_field():
    readings = Projector(8).read(NOWHERE)
    device = fit_device(readings)
    assert (device.field, device.place_readings) == (None, readings)


def photograph(projector, drive, size):
    """A noisy map in a unit of its own, with dead, hot and unread pixels."""
    rng = projector.rng
    image = projector.shows(drive, pixel_centres(*size)) * rng.uniform(0.01, 100)
    image *= rng.normal(1, 0.01, image.shape)
    luck = rng.random(image.shape[:2])
    image[luck < 0.01], image[luck > 0.99], image[abs(luck - 0.5) < 0.02] = 0, 1e6, np.nan
    return image


def test_a_large_map_is_reduced_without_bias_at_the_edges():
    projector = Projector(9, "r4", 0.5)
    flat = fit_device(projector.read(NOWHERE, noise=0))
    device = fit_field(flat, white=photograph(projector, WHITE, (261, 147)))
    assert device.field.gains.shape == (65, 65, 3)
    assert white_error(projector, device) < 0.01


def test_luminance_maps_of_the_primaries_show_the_tint():
    projector = Projector(10, depth=0.3)
    projector.tints = np.array([0.04, 0, -0.04])
    flat = fit_device(projector.read(NOWHERE, noise=0))
    sizes = {"red": (64, 36), "green": (60, 40), "blue": (50, 50)}
    maps = {
        name: photograph(projector, drive, size)[..., 1]
        for (name, size), drive in zip(sizes.items(), np.eye(3), strict=True)
    }
    assert white_error(projector, fit_field(flat, **maps)) < 0.012
    grey = fit_field(flat, white=projector.shows(WHITE, pixel_centres(8, 5))[..., 1]).field
    assert grey.tint(flat.gamut) < 1e-4


def test_a_map_of_black():
    projector = Projector(11, depth=0.4, room_light=0.2)
    flat = fit_device(projector.read(NOWHERE, noise=0))
    white, black = (photograph(projector, np.full(3, level), (64, 36)) for level in (1, 0))
    assert black_error(projector, fit_field(flat, white=white)) > 0.1
    assert black_error(projector, fit_field(flat, white=white, black=black)) < 0.02


@pytest.mark.parametrize(
    ("maps", "words"),
    [
        ({}, "a map of white"),
        ({"red": np.ones((4, 4))}, "red, green and blue"),
        ({"white": np.ones((4, 4, 4))}, "rows, columns, 3"),
        ({"white": [[1, 2], [3]]}, "one length"),
        ({"white": np.ones((1, 9))}, "2 × 2"),
        ({"white": np.full((4, 4), np.nan)}, "no light"),
    ],
)
def test_bad_maps_are_refused(maps, words):
    with pytest.raises(OptionError, match=words):
        fit_field(fit_device(Projector(0).read(NOWHERE)), **maps)
