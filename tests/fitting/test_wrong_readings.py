"""Wrong readings, simulated on simulated projectors and synthetic displays."""

import json

import numpy as np
import pytest

from tests import late_boosts, toes
from tests.fitting.faults import FAULTS, one_too_low
from tests.projectors import Projector
from tilegamut import Device, Readings, fit_device, patch_list
from tilegamut.cli.main import main
from tilegamut.model.colour import delta_E_2000

QUICK = patch_list()
UNSEEN = np.random.default_rng(0).random((300, 3))
SHOW = toes.display(toes.power(2.3), 1000)
READ = toes.read(SHOW(QUICK), 0.001, np.random.default_rng(0))


def error(device, true=SHOW):
    return delta_E_2000(device.signal_to_XYZ(UNSEEN), true(UNSEEN), true(np.ones(3))).mean()


@pytest.mark.parametrize("fault", FAULTS)
def test_each_fault_is_named_on_a_short_list(fault):
    XYZ, rows = FAULTS[fault](READ, np.array([20]), np.random.default_rng(1))
    device = fit_device(Readings("unit", QUICK, XYZ), model="additive")
    assert device.fit.left_out == tuple(rows)
    assert [finding.code for finding in device.findings] == ["wrong-readings"]
    assert np.array_equal(device.readings.XYZ, XYZ)
    assert error(device) < 0.2
    assert Device.from_dict(json.loads(json.dumps(device.to_dict()))) == device


@pytest.mark.parametrize(
    ("row", "factors"),
    [(0, (40, 40, 40)), (0, (1, 0.1, 1)), (2, (1, 0.4, 1)), (5, (0.5, 1, 1)), (7, (1, 0.3, 1))],
)
def test_a_wrong_corner_spoils_neither_black_nor_white(row, factors):
    XYZ = READ.copy()
    XYZ[row] *= factors
    device = fit_device(Readings("unit", QUICK, XYZ))
    assert (device.fit.left_out, device.shape, device.residual) == ((row,), None, None)
    assert error(device) < 0.3
    np.testing.assert_allclose(device.gamut.black, SHOW(QUICK[0]), rtol=0.05)


def test_one_of_three_repeats_is_left_out_even_among_corners():
    rows = [0, 1, 2, 3, 7, 7, 7]
    XYZ = READ[rows]
    XYZ[5, 2] /= 2
    device = fit_device(Readings("unit", QUICK[rows], XYZ), gamma=2.3)
    assert device.fit.left_out == (5,)
    assert [finding.code for finding in device.findings] == ["wrong-readings"]


def test_a_tenth_of_a_grid_may_be_wrong():
    random, true = np.random.default_rng(0), Projector(1, "sagging")
    rgb = np.indices((6, 6, 6)).reshape(3, -1).T / 5
    XYZ, rows = one_too_low(true.read(rgb, random), random.choice(216, 22, replace=False), random)
    device = fit_device(Readings("unit", rgb, XYZ))
    harmful = rows[delta_E_2000(XYZ[rows], true(rgb[rows]), device.white) > 3]
    assert set(harmful) <= set(device.fit.left_out) <= set(rows)
    assert error(device, true) < 1.1 * error(fit_device(device.fit.kept(device.readings)), true)


@pytest.mark.parametrize(
    "show",
    [
        late_boosts.Projector(1.5, 0.9, "S", late_boosts.GREENISH).light,
        toes.display(lambda s: np.minimum(s / 0.8, 1) ** 2.2, 1000),
        toes.display(toes.crushed(30, toes.power(2.2)), 5000),
    ],
    ids=["late boost", "clipped", "crushed"],
)
def test_what_a_device_really_does_is_kept(show):
    XYZ = toes.read(show(QUICK), 0.001, np.random.default_rng(0))
    assert fit_device(Readings("unit", QUICK, XYZ), model="additive").fit.left_out == ()


def test_check_gives_the_file_and_line(tmp_path, capsys):
    XYZ = READ.copy()
    XYZ[21, 0] /= 3
    file = tmp_path / "left.csv"
    table = np.hstack([np.rint(255 * QUICK), XYZ])
    np.savetxt(file, table, fmt="%.5g", delimiter=",", header="R,G,B,X,Y,Z", comments="")
    assert main(["check", str(file)]) == 1
    assert "left.csv, line 23" in capsys.readouterr().out
    main(["check", str(file), "--json", "--model", "additive"])
    (wrong,) = json.loads(capsys.readouterr().out)["devices"][0]["wrong_readings"]
    assert (wrong["origin"], wrong["patch"]) == (f"{file}, line 23", 22)
    np.testing.assert_allclose(wrong["expected"], SHOW(QUICK[21]), rtol=0.02)
