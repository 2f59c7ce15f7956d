import csv
import json
import shutil
import subprocess

import numpy as np
import pytest

from tests.fitting.pictures import Projector, grid
from tests.readers import samples
from tilegamut.cli.main import main
from tilegamut.fitting.patches import SIZES, patch_list
from tilegamut.model.spaces import colour_space
from tilegamut.readers import read_devices


@pytest.mark.parametrize("size", SIZES)
def test_a_filled_in_list_reads_back(tmp_path, size):
    path, names = tmp_path / "wall.csv", ["=1+1", "Bühne, links"]
    assert main(["patches", "--size", size, "--out", str(path), "--devices", *names]) == 0
    headings, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
    assert rows[0][0] == "'=1+1"
    true = samples.device(gammas=(2.4, 2.4, 2.4))
    rows = [[*row[:5], *true.signal_to_XYZ(np.array(row[2:5], float) / 255)] for row in rows]
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([headings, *rows])
    devices = read_devices(path)
    assert [device.name for device in devices] == names
    np.testing.assert_array_equal(devices[1].readings.rgb, patch_list(size))
    assert devices[1].fit.worst < 0.01


@pytest.mark.skipif(not shutil.which("fakeread"), reason="needs Argyll")
def test_argyll_measures_the_ti1(tmp_path):
    gamut = colour_space("Display P3").gamut(150)
    tags = samples.matrix_tags(gamut, samples.curv(614), version=2)
    profile = bytearray(samples.profile(tags))
    profile[8:10] = b"\x02\x20"
    profile[68:80] = samples.fixed(samples.D50)
    (tmp_path / "display.icc").write_bytes(profile)
    assert main(["patches", "--out", str(tmp_path / "chart.ti1")]) == 0
    subprocess.run(["fakeread", "display.icc", "chart"], cwd=tmp_path, check=True)
    (device,) = read_devices(tmp_path / "chart.ti3", luminance={"chart": 150})
    np.testing.assert_allclose(device.gamut.array, gamut.array, atol=0.05)
    assert device.curves[1].mid_gamma == pytest.approx(2.4, abs=0.01)


def test_nothing_is_overwritten_without_force(tmp_path):
    (path := tmp_path / "wall.csv").write_text("readings")
    assert main(["patches", "--out", str(path)]) == 2
    assert path.read_text() == "readings"
    assert main(["patches", "--out", str(path), "--force"]) == 0


@pytest.mark.parametrize(("places", "count"), [("9", 9), ("3x3", 9), ("13", 13), ("4x2", 9)])
@pytest.mark.parametrize("devices", [[], ["--devices", "left"]])
def test_a_list_of_places_reads_back_and_is_checked(tmp_path, capsys, places, count, devices):
    path, projector = tmp_path / "left.csv", Projector(1, "r2", 0.3)
    assert main(["patches", "--places", places, "--out", str(path), *devices]) == 0
    headings, *rows = csv.reader(path.read_text().splitlines())
    assert f"Wrote {len(rows)} patches" in capsys.readouterr().out
    for row in rows:
        drive = (np.array(row[-6:-3], float) / 255) ** 2.2
        row[-3:] = projector.shows(drive, np.array(row[-9:-7], float))
    path.write_text(samples.table([headings, *rows]))
    assert main(["check", str(path), "--json"]) == 0
    (device,) = json.loads(capsys.readouterr().out)["devices"]
    whites = projector.shows(np.ones(3), grid(21, 0))[:, 1]
    assert (device["name"], device["evenness"]["places"]) == ("left", count)
    falloff = device["evenness"]["falloff"]
    assert falloff == pytest.approx(1 - whites.min() / whites.max(), abs=0.01)
    if devices and places == "9":
        main(["check", str(path)])
        assert f"{falloff:.1%}" in capsys.readouterr().out


@pytest.mark.parametrize("options", [["7"], ["0"], ["3x"], ["99x99"], ["9", "--format", "ti1"]])
def test_places_that_cannot_be_listed_are_refused(options, capsys):
    assert main(["patches", "--places", *options]) == 2
    assert "places" in capsys.readouterr().err
