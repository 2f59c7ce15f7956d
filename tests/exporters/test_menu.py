import csv

import numpy as np
import pytest

from tests.exporters.walls import solved
from tilegamut.exporters import export
from tilegamut.model.colour import delta_E_2000, xy_to_XYZ
from tilegamut.model.gamut import CORNER_NAMES


def rows_of_a(kind, folder):
    export(solved(kind), folder, formats="csv")
    with open(folder / "projector-menus.csv", newline="") as file:
        return [row for row in csv.DictReader(file) if row["device"] == "a"]


def test_the_entries_give_back_the_measured_and_target_colours(tmp_path):
    result, rows = solved("plain"), rows_of_a("plain", tmp_path)
    own = result.devices[0].gamut
    assert [row["colour"] for row in rows] == list(CORNER_NAMES[1:])
    for side, gamut in (("measured", own), ("target", result.gamut)):
        typed = np.array(
            [[row[f"{side}_{key}"] for key in ("x", "y", "gain")] for row in rows], float
        )
        XYZ = xy_to_XYZ(typed[:, :2], typed[:, 2] * own.white[1])
        np.testing.assert_allclose(XYZ, gamut.corners[1:], rtol=2e-3, atol=0.02)


def test_states_the_error_of_having_no_black_entry(tmp_path):
    result, rows = solved("plain"), rows_of_a("plain", tmp_path)
    at_black = delta_E_2000(result.devices[0].gamut.black, result.gamut.black, result.gamut.white)
    assert at_black > 0.3
    assert float(rows[0]["delta_E_left_at_black"]) == pytest.approx(at_black, abs=0.005)
    assert max(float(row["delta_E_left"]) for row in rows) < at_black


def test_without_a_black_a_menu_is_exact(tmp_path):
    for row in rows_of_a("zero black", tmp_path):
        assert row["delta_E_left"] == row["delta_E_left_at_black"] == "0.00"


def test_x_y_and_the_stated_white_are_enough_for_a_menu_without_gain(tmp_path):
    rows = {row["colour"]: row for row in rows_of_a("zero black", tmp_path)}
    advice, _, luminance = rows["white"]["if_the_menu_has_no_gain"].rpartition(" ")
    assert "lamp or laser power" in advice
    xy = {name: [float(row["target_x"]), float(row["target_y"])] for name, row in rows.items()}
    hues = xy_to_XYZ([xy["red"], xy["green"], xy["blue"]])
    amounts = np.linalg.solve(hues.T, xy_to_XYZ(xy["white"], float(luminance)))
    edges = solved("zero black").gamut.edges
    np.testing.assert_allclose(hues * amounts[:, None], edges, rtol=2e-3, atol=0.02)
