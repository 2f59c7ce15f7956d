import pickle
from dataclasses import replace

import numpy as np
import pytest

from tests import projectors
from tests.analysis.refinement.walls import EXACT, eight, finding, plain_wall, scaled, solved
from tests.refining import UNSEEN, calibrated, drifted, read, worst_pair
from tilegamut import Finding, Readings, Result, optimize_gamut, patches_for, refine
from tilegamut.analysis.refinement.history import evidence_of
from tilegamut.model.colour import delta_E_2000


@pytest.fixture(scope="module")
def week_later():
    random, result = np.random.default_rng(0), solved()
    wall = drifted(plain_wall(), random, extreme=True)
    return wall, result, refine(result, read(wall, result, eight(result), random))


def test_eight_patches_follow_a_change_of_spectrum(week_later):
    wall, before, after = week_later
    assert worst_pair(wall, before).mean() > 2
    assert worst_pair(wall, after).mean() < 0.3
    for change in after.refinements[0].changes:
        one, device = wall[change.name], after.devices[change.position]
        assert not change.is_refitted
        assert change.light == pytest.approx(one.gain - 1, abs=0.004)
        assert change.shift == pytest.approx(tuple(one.shift), abs=6e-4)
        assert change.held_out[0] < 0.7 < change.before[0]
        np.testing.assert_allclose(device.gamut.black, one(np.zeros(3)), rtol=0.006)


def test_a_refined_result_is_stored_whole(week_later):
    after = week_later[2]
    text = after.to_json()
    assert '"format_version": 3' in text
    assert Result.from_json(text) == after == pickle.loads(pickle.dumps(after))
    assert Result.from_json(text).to_json() == text
    assert after != replace(after, refinements=())


def test_evidence_is_carried_over_each_later_drift(week_later):
    wall, _, first = week_later
    random, wall = np.random.default_rng(1), scaled({"p1": wall["p1"]}, 0.93)
    second = refine(first, read(wall, first, eight(first), random), **EXACT)
    evidence = evidence_of(second, 0)
    assert len(evidence) == 4 + 8 + 8
    np.testing.assert_allclose(evidence.XYZ, wall["p1"](evidence.rgb), rtol=0.012, atol=0.003)
    assert second.devices[1:] == first.devices[1:]
    assert "Not read, so unchanged: p2" in finding(second, "refined").message


def test_one_wrong_reading_among_eight_is_left_out_and_named():
    result, wall = solved(), scaled(plain_wall(), 0.95)
    good = read(wall, result, eight(result), np.random.default_rng(2))[0]
    XYZ = good.XYZ.copy()
    XYZ[5, 0] *= 1.04
    after = refine(result, Readings("p1", good.rgb, XYZ), **EXACT)
    assert "1 reading of p1, as they disagree" in finding(after, "refined-without").message
    shown = after.devices[0].signal_to_XYZ(UNSEEN)
    assert delta_E_2000(shown, wall["p1"](UNSEEN), result.white).mean() < 0.15


def test_many_patches_teach_the_model_and_its_error_is_not_taken_for_drift():
    random = np.random.default_rng(3)
    wall = {"p1": projectors.Projector(3, "mixing")}
    before = calibrated(wall, random, "quick")
    wall = drifted(wall, random, extreme=True)
    after = refine(before, read(wall, before, patches_for(before, 60), random), **EXACT)
    (change,) = after.refinements[0].changes
    assert change.is_refitted
    assert change.light == pytest.approx(wall["p1"].gain - 1, abs=0.005)
    assert len(after.devices[0].readings) == len(before.devices[0].readings) + 60

    def missed(device, drift=np.eye(3)):  # noqa: B008
        shown = device.signal_to_XYZ(UNSEEN) @ drift
        return delta_E_2000(shown, wall["p1"](UNSEEN), after.white).mean()

    assert missed(after.devices[0]) < 0.3 < 0.6 < missed(before.devices[0], change.drift)


def test_a_table_refines_and_a_new_fit_keeps_what_the_files_said():
    said = [
        Finding(code, "…", "…", is_note=True) for code in ("observer-2015-2", "calibration-off")
    ]
    devices = [replace(one, findings=said, unit="lx") for one in solved().devices]
    result, wall = optimize_gamut(devices, white="D65"), {"p1": projectors.Projector([5, 0])}
    (taken,) = read(wall, result, patches_for(result, 40), np.random.default_rng(0))
    columns = dict(zip("RGBXYZ", np.hstack([255 * taken.rgb, taken.XYZ]).T, strict=True))
    after = refine(result, {"device": ["p1"] * 40, **columns}, trust=True, **EXACT)
    assert after.refinements[0].changes[0].is_refitted
    assert after.unit == "lx"
    assert set(said) <= set(after.devices[0].findings)
