"""What a matrix or a menu leaves of a residual, against the formula that the residual came from."""

import csv
import json
import warnings
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tests.bent import bent_wall, sagging
from tilegamut import GamutWarning, export, optimize_gamut
from tilegamut.cli.main import main
from tilegamut.model.colour import delta_E_2000, xy_to_XYZ

RGB = np.random.default_rng(0).random((20000, 3)) ** 2.2
AND_FACES = np.vstack([RGB, np.clip(1.4 * RGB[:8000] ** (1 / 2.2) - 0.2, 0, 1) ** 2.2])


@cache
def solved(lift_black=True):
    first, second = bent_wall(2)
    wall = [first, replace(second, residual=None)]
    return optimize_gamut(wall, white="D65", lift_black=lift_black)


def truly_left(result, drives):
    own, drives = result.devices[0].gamut, drives.clip(0, 1)
    wanted = result.gamut.rgb_to_XYZ(AND_FACES) + (0 if result.lift_black else own.black)
    errors = delta_E_2000(own.rgb_to_XYZ(drives + sagging(drives)), wanted, result.white)
    return pytest.approx([errors[: len(RGB)].mean(), errors.max()], rel=0.05)


@pytest.mark.parametrize("lift_black", [True, False])
def test_result_json_says_what_each_matrix_leaves(lift_black):
    result = solved(lift_black)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        first, second = json.loads(result.to_json())["devices"]
    assert first["matrix_is_correction"] is False
    assert not {"matrix_is_correction", "matrix_delta_E_left"} & set(second)
    matrix, left = np.array(first["matrix"]), first["matrix_delta_E_left"]
    drives = AND_FACES @ matrix[:3, :3].T + matrix[:3, 3]
    assert [left["mean"], left["worst"]] == truly_left(result, drives)


def test_handing_out_the_matrices_warns_with_the_figures(tmp_path):
    result, figures = solved(), r"leaves ΔE2000 mean / worst: p0 0\.\d\d / \d\.\d\d\. Use"
    with pytest.warns(GamutWarning, match=figures):
        assert result.matrices.shape == (2, 4, 4)
    with pytest.warns(GamutWarning, match=figures):
        export(result, tmp_path, formats="npy")
    with pytest.warns(GamutWarning, match=figures):
        result.matrices_of(slice(1))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result.matrices_of(slice(1, 2))


def test_the_menu_and_the_command_say_what_the_menu_leaves(tmp_path, capsys):
    (tmp_path / "result.json").write_text(solved().to_json())
    assert main(["export", str(tmp_path), "--out", str(tmp_path / "out"), "--format", "csv"]) == 0
    with open(tmp_path / "out" / "projector-menus.csv", newline="") as file:
        rows = {row["colour"]: row for row in csv.DictReader(file) if row["device"] == "p0"}

    def primaries(side):
        typed = [
            [float(rows[colour][f"{side}_{key}"]) for key in ("x", "y", "luminance")]
            for colour in ("red", "green", "blue", "white")
        ]
        *hues, white = (xy_to_XYZ([x, y], Y) for x, y, Y in typed)
        return np.array(hues) * np.linalg.solve(np.transpose(hues), white)[:, None]

    drives = AND_FACES @ primaries("target") @ np.linalg.inv(primaries("measured"))
    stated = [rows["red"][f"{kind}_delta_E_left_over_gamut"] for kind in ("mean", "worst")]
    assert list(map(float, stated)) == truly_left(solved(), drives)
    printed = capsys.readouterr().out
    assert f"p0 {' / '.join(stated)}" in printed and "4×4 matrix" in printed
