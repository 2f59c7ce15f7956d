"""Results as released versions stored them. They must load, whole, in every later release."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import tilegamut
from tests.released.pickles import unpickled
from tilegamut import DeviceError, Result, export

STORED = Path(__file__).parents[1] / "data/format-1"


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


@pytest.mark.parametrize("name", ["array", "dropped", "fitted", "minimax", "shaped"])
def test_a_pickled_result_loads_whole(name):
    result = unpickled(name)
    text = (STORED / f"pickles/{name}.json").read_text()
    assert type(result) is Result
    assert_holds(json.loads(result.to_json()), json.loads(text))
    assert result == pickle.loads(pickle.dumps(result))
    assert result.export_options == Result.from_json(text).export_options
    with pytest.raises(TypeError):
        result.options["white"] = "D50"


def test_what_else_was_pickled_loads():
    loaded = unpickled("others")
    kinds = [
        "Advice",
        "Dropping",
        "Verification",
        "Trial",
        "Polyhedron",
        "BlackMismatch",
        "Correction",
    ]
    assert [type(each) for each in loaded] == [getattr(tilegamut, kind) for kind in kinds]
    assert loaded[1].result.dropped.tolist() == loaded[1].curve[-1].dropped.tolist()
    assert loaded[-1]([0.5, 0.5, 0.5]).shape == (3,)


def test_a_result_with_a_shape_of_another_program_loads_whole():
    result = Result.load(STORED / "own-shape")
    stored = json.loads((STORED / "own-shape/result.json").read_text())
    assert_holds(json.loads(result.to_json()), stored)
    assert result.shown(1, [1, 1, 1]) == pytest.approx(result.gamut.white)
    with pytest.raises(DeviceError, match="device 0 has a shape of kind 'prototype'"):
        result.drive(0, [1, 1, 1])


@pytest.mark.parametrize("name", ["smooth", "warped"])
def test_a_wall_with_maps_loads_whole_and_gives_the_same_frames(name):
    folder = STORED.with_name("format-2") / name
    stored, result = json.loads((folder / "result.json").read_text()), Result.load(folder)
    assert stored["format_version"] == 2
    assert_holds(json.loads(result.to_json()), stored)
    content, *sent = np.load(folder / "frames.npy").astype(np.float32)
    for index, frame in enumerate(sent):
        assert result.apply(index, content) == pytest.approx(frame, abs=1e-3)


@pytest.mark.parametrize("name", ["residuals", "refined"])
def test_residuals_and_rounds_load_whole_and_give_the_same_corrections(name):
    folder = STORED.with_name("format-3") / name
    stored, result = json.loads((folder / "result.json").read_text()), Result.load(folder)
    assert stored["format_version"] == 3
    again = json.loads(result.to_json())
    # Another zlib may pack the same table in other bytes.
    assert Result.from_json(json.dumps(again)) == result
    assert_holds(without_packed_tables(again), without_packed_tables(stored))
    content, *sent = np.load(folder / "colours.npy")
    for index, expected in enumerate(sent):
        assert result.correction(index)(content) == pytest.approx(expected, abs=1e-4)


def without_packed_tables(data):
    return json.loads(json.dumps(data), object_hook=lambda one: one | {"values": None})
