from contextlib import nullcontext
from dataclasses import replace

import numpy as np
import pytest

from tests.analysis.refinement.walls import (
    EXACT,
    Plain,
    devices_of,
    eight,
    finding,
    plain_wall,
    scaled,
    solved,
)
from tests.refining import drifted, read
from tilegamut import Fit, Readings, optimize_gamut, patches_for, refine, verify
from tilegamut.errors import OptionError
from tilegamut.model.signal import Signal
from tilegamut.problem.wall import Wall

VIDEO = Signal(range="video")


def shown(wall, rgb, sent, seed=0):
    random = np.random.default_rng(seed)
    return [Readings(name, rgb, one.read(sent(name), random)) for name, one in wall.items()]


def expanded(values):
    black, white = VIDEO.levels()
    return np.clip((values - black) / (white - black), 0, 1)


@pytest.mark.parametrize("change", ["none", "drift", "unit"])
def test_readings_without_the_correction_are_refused_by_name(change):
    result, wall, rgb = solved(), plain_wall(), eight(solved())
    lamps = {"none": wall, "unit": scaled(wall, 0.29)}.get(change)
    lamps = lamps or drifted(wall, np.random.default_rng(0), extreme=True)
    readings = shown(lamps, rgb, lambda name: rgb if name == "p2" else result.correction(name)(rgb))
    with pytest.raises(OptionError, match=r"of p2 are those of no correction.*Load the") as error:
        refine(result, readings, **EXACT)
    assert error.value.devices == (1,)


def test_a_correction_that_is_close_to_none_is_not_asked_for():
    wall = {"p1": Plain(1, gamma=2.2)}
    result = optimize_gamut(devices_of(wall), white="average")
    rgb = eight(result)
    after = refine(result, shown(scaled(wall, 0.96), rgb, lambda _: rgb), **EXACT)
    assert after.refinements[0].changes[0].light == pytest.approx(-0.04, abs=0.005)


@pytest.mark.parametrize(
    ("is_video", "listed", "played", "message"),
    [
        (True, np.array, lambda c, rgb: expanded(c(VIDEO.to_range(rgb))), "from 0 to 1"),
        (False, VIDEO.to_range, lambda c, rgb: c(rgb), "listed in video range"),
        (False, np.array, lambda c, rgb: expanded(c(rgb)), "not set to the range|listed in video"),
        (True, VIDEO.to_range, lambda c, rgb: c(VIDEO.to_range(rgb)), "not set to the range"),
    ],
)
def test_the_wrong_range_is_refused(is_video, listed, played, message):
    result, rgb = solved(), patches_for(solved(), 12)
    if is_video:
        result = replace(result, export_options=result.export_options.updated(range="video"))
    wall = {"p1": plain_wall()["p1"]}
    readings = shown(wall, listed(rgb), lambda name: played(result.correction(name), rgb))
    with pytest.raises(OptionError, match=message):
        refine(result, readings, **EXACT)


def test_another_unit_is_refused_unless_trusted():
    result = solved()
    readings = read(scaled(plain_wall(), 0.5), result, eight(result), np.random.default_rng(0))[:1]
    with pytest.raises(OptionError, match=r"p1 are 0\.(5|49).* times as bright.*--trust"):
        refine(result, readings, **EXACT)
    after = refine(result, readings, trust=True, **EXACT)
    assert after.refinements[0].changes[0].light == pytest.approx(-0.5, abs=0.003)
    assert finding(after, "refined-far").devices == ("p1",)


def test_readings_beside_the_wrong_patches_are_refused():
    result = solved()
    good = read(plain_wall(), result, patches_for(result, 30), np.random.default_rng(0))[0]
    with pytest.raises(OptionError, match="p1"):
        refine(result, Readings("p1", good.rgb, np.roll(good.XYZ, 1, axis=0)), **EXACT)


def test_old_readings_and_old_corrections_are_refused():
    random, first = np.random.default_rng(4), solved()
    wall, rgb = drifted(plain_wall(), random, extreme=True), eight(first)
    readings = read(wall, first, rgb, random)
    second = refine(first, readings, **EXACT)
    with pytest.raises(OptionError, match="of p1 were given twice"):
        refine(first, readings * 2)
    with pytest.raises(OptionError, match="of p1 have already been used"):
        refine(second, readings)
    with pytest.raises(OptionError, match="of p1 and p2 were taken through an older correction"):
        refine(second, read(wall, first, rgb, random), **EXACT)
    assert len(refine(second, read(wall, second, rgb, random), **EXACT).refinements) == 2


@pytest.mark.parametrize(("held_out", "is_refused"), [(0.01, True), (0.6, False)])
def test_an_older_correction_within_the_models_own_error_is_not_suspected(held_out, is_refused):
    first, random = solved(), np.random.default_rng(0)
    wall, rgb = scaled(plain_wall(), [1, 1, 0.993]), eight(first)
    second = refine(first, read(wall, first, rgb, random, noise=1e-4), **EXACT)
    devices = [replace(one, fit=Fit(0, 0, held_out, held_out)) for one in second.devices]
    second, rgb = replace(second, wall=Wall(devices)), patches_for(first, 16)
    refusal = pytest.raises(OptionError, match="older correction") if is_refused else nullcontext()
    with refusal:
        refine(second, read(wall, first, rgb, random, noise=1e-4), **EXACT)


@pytest.mark.parametrize(
    ("options", "message"), [({"through": "clf"}, "--through"), ({"bits": 4}, "--bits")]
)
def test_bad_options_are_named(options, message):
    with pytest.raises(OptionError, match=message):
        refine(solved(), [], **options)


def test_verify_names_refine_only_when_that_is_the_remedy():
    result, random = solved(), np.random.default_rng(0)
    rgb = eight(result)

    def names_it(readings):
        return any("tilegamut refine" in note for note in verify(result, readings).notes)

    assert names_it(read(scaled(plain_wall(), 0.85), result, rgb, random))
    assert not names_it(read(plain_wall(), result, rgb, random))
    assert not names_it(read(scaled(plain_wall(), 0.29), result, rgb, random))
    assert not names_it(shown(plain_wall(), rgb, lambda _: rgb))


def test_a_poor_model_is_not_taken_for_a_fault():
    wall = {"p1": Plain(1, gamma=1.9)}
    result = optimize_gamut([replace(*devices_of(wall), curves=2.4)], white="D65")
    readings = read(wall, result, patches_for(result, 15), np.random.default_rng(0))
    (change,) = refine(result, readings, **EXACT).refinements[0].changes
    assert change.before[0] > 2
    assert abs(change.light) < 0.01
