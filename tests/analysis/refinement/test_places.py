"""Walls with maps, read by the independent light of `tests.rooms`."""

from copy import deepcopy
from functools import cache

import numpy as np
import pytest

from tests.analysis.refinement.walls import EXACT, eight, finding, solved
from tests.rooms import NINE, Room
from tests.wall_readings import COLOURS, as_readings, quietly
from tilegamut import Readings, optimize_gamut, places_to_read, refine
from tilegamut.errors import OptionError
from tilegamut.model.colour import delta_E_2000


@cache
def pair(**options):
    room = Room.grid(2, 1, overlap=0.2)
    devices = room.known_devices()
    return room, quietly(optimize_gamut, devices, layout=room.layout, white="D65", **options)


def aged(room, gain=0.92, tilt=0.0):
    room = deepcopy(room)
    first = room.projectors[0]
    first.primaries, first.black = gain * first.primaries, gain * first.black
    first.tint = first.tint + np.array([[0], [tilt]])
    return room


def light(room, result, places, colours=COLOURS):
    total = np.zeros((len(colours), len(places), 3))
    for name, one, at in zip(room.names, room.projectors, room.in_pictures(places), strict=True):
        lit = (np.abs(at - 0.5) < 0.5).all(axis=1)
        sent = [result.correction(name)(np.tile(c, (lit.sum(), 1)), at=at[lit]) for c in colours]
        total[:, lit] += one.light(np.array(sent), at[lit])
    return total


def worst(room, result):
    places = room.places(100)
    meant = result.meant_at(places, COLOURS[:, None] ** 2.2)
    return delta_E_2000(light(room, result, places), meant, result.white).max()


@pytest.mark.parametrize("options", [{}, {"smooth": 0.1, "lift_black": False}])
def test_the_whole_wall_refines_the_projectors_that_light_it(options):
    room, result = pair(**options)
    room, places = aged(room), np.array([place[:2] for place in places_to_read(result)])
    after = refine(result, as_readings(light(room, result, places), places, noise=0.001), **EXACT)
    assert worst(room, after) < 0.6 < 1.5 < worst(room, result)
    assert (after.layout, bool(after.brightness)) == (result.layout, bool(result.brightness))
    assert [one.field for one in after.devices] == [one.field for one in result.devices]
    assert "black of an overlap" in finding(after, "refined-without").message


def test_places_in_one_picture_refine_its_evenness_and_not_its_lamp():
    room, result = pair()
    room = aged(room, 1, tilt=0.12)
    rgb, at = np.repeat(COLOURS[:2], len(NINE), axis=0), np.tile(NINE, (2, 1))
    XYZ = room.projectors[0].light(result.correction("p1")(rgb, at=at), at)
    after = refine(result, Readings("p1", rgb, XYZ, at), **EXACT)
    (change,) = after.refinements[0].changes
    assert abs(change.light) < 0.003
    assert change.field_change == pytest.approx(0.06, abs=0.015)
    assert worst(room, after) < 0.5 < 1 < worst(room, result)


def test_an_overlap_tells_of_a_projector_that_was_not_read_alone():
    room, result = pair()
    room, places = aged(room), np.array([[0.5, 0.5], [0.78, 0.5]])
    after = refine(result, as_readings(light(room, result, places), places), **EXACT)
    lights = [change.light for change in after.refinements[0].changes]
    assert lights == pytest.approx([-0.08, 0], abs=0.012)


def test_tables_without_their_maps_are_refused():
    room, result = pair()
    rgb, at = np.repeat(COLOURS, len(NINE), axis=0), np.tile(NINE, (len(COLOURS), 1))
    XYZ = aged(room).projectors[0].light(result.correction("p1")(rgb), at)
    with pytest.raises(OptionError, match="p1 are those of the tables alone"):
        refine(result, Readings("p1", rgb, XYZ, at), **EXACT)


def test_the_whole_wall_is_of_no_use_without_a_layout():
    rgb = eight(solved())
    readings = Readings("wall", rgb, solved().correction(0).target(rgb), np.full((8, 2), 0.3))
    with pytest.raises(OptionError, match=r"none of the readings can be used.*no layout"):
        refine(solved(), readings)
