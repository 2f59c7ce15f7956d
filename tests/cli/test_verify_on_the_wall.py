import csv
import json

import numpy as np
import pytest

from tests.wall_readings import light_of, room_and_devices, solved
from tilegamut.cli.main import main


@pytest.fixture
def stored(tmp_path):
    (tmp_path / "result.json").write_text(solved().to_json(), encoding="utf-8")
    return str(tmp_path / "result.json")


def fill_in(path, correct, first_column=0):
    """Read the simulated room where the list says."""
    headings, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
    places = np.array([row[2:4] for row in rows], float)
    codes, which = np.unique(np.array([row[5:8] for row in rows], int), axis=0, return_inverse=True)
    light = light_of(room_and_devices()[0], correct, places, codes / 255)
    filled = [[*row[:8], *light[which.flat[at], at].round(4)] for at, row in enumerate(rows)]
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(row[first_column:] for row in [headings, *filled])


@pytest.mark.parametrize("first_column", [0, 2])
def test_the_list_reads_back_and_passes(first_column, stored, tmp_path, capsys):
    table = tmp_path / "after.csv"
    assert main(["verify", stored, "--list", "--out", str(table)]) == 0
    fill_in(table, solved().apply, first_column)
    assert main(["verify", stored, "--tolerance", "0.7", str(table)]) == 0
    assert "PASSED" in capsys.readouterr().out
    assert main(["verify", stored, str(table), "--json", "--meter-noise", "0.1%"]) == 0
    wall = json.loads(capsys.readouterr().out)["wall"]
    assert wall["meter_noise"] == 0.001
    assert len(wall["to_target"]["places"]) == len(table.read_text().splitlines()) - 1


def test_an_uncorrected_wall_fails_at_its_worst_place(stored, tmp_path, capsys):
    table = tmp_path / "after.csv"
    main(["verify", stored, "--list", "--out", str(table)])
    fill_in(table, lambda _, frame: frame)
    capsys.readouterr()
    assert main(["verify", stored, str(table)]) == 1
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].startswith("Target: the common gamut")
    assert lines[3].endswith("lit by p1, p2, p3 and p4")
    assert lines[-1].startswith("FAILED, as a correction is missing")


def test_the_list_follows_the_range(stored, capsys):
    main(["verify", stored, "--list", "--range", "video"])
    assert ",black,16,16,16," in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "or --list"),
        (["a.csv", "--list"], "without it"),
        (["a.csv", "--out", "b.csv"], "is for --list"),
        (["--list", "--out", "b.xlsx"], "written as CSV"),
    ],
)
def test_mistakes_are_explained(options, message, stored, capsys):
    assert main(["verify", stored, *options]) == 2
    assert message in capsys.readouterr().err
