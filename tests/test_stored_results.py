"""Results as released versions stored them. They must load, whole, in every later release."""

import json
from pathlib import Path

import numpy as np
import pytest

from tilegamut import Result, export

STORED = Path(__file__).parent / "data/format-1"


def assert_holds(new, old, path="result"):
    """Later releases may add keys, but must keep each value."""
    if isinstance(old, dict):
        for key in old.keys() - {"format_version"}:
            assert_holds(new[key], old[key], f"{path}.{key}")
    elif isinstance(old, list):
        for index, pair in enumerate(zip(new, old, strict=True)):
            assert_holds(*pair, f"{path}[{index}]")
    else:
        assert new == (pytest.approx(old, rel=1e-12) if isinstance(old, float) else old), path


@pytest.mark.parametrize("name", ["fitted", "shaped", "minimax"])
def test_loads_whole(name):
    stored = json.loads((STORED / name / "result.json").read_text())
    assert stored["format_version"] == 1
    assert_holds(json.loads(Result.load(STORED / name).to_json()), stored)


def test_devices_stored_beside_the_json_load():
    result = Result.load(STORED / "array")
    assert result.matrices == pytest.approx(np.load(STORED / "array/matrices.npy"), rel=1e-12)


def test_it_still_means_the_same_correction(tmp_path):
    export(Result.load(STORED / "fitted"), tmp_path)
    old, new = (
        np.loadtxt(folder / "top left.cube", comments=["#", "LUT"])
        for folder in (STORED / "fitted", tmp_path)
    )
    assert new == pytest.approx(old, abs=2e-6)
