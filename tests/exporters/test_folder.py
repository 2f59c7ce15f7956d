import re
import warnings

import numpy as np
import pytest

from tests.exporters.walls import KINDS, named, solved
from tilegamut import Device, GamutError, GamutWarning, optimize_gamut
from tilegamut.exporters import export
from tilegamut.model.shapes import Zonotope
from tilegamut.result import Result
from tilegamut.synthetic import same_model_wall

WALL_FILES = {"config.ocio", "wall.icc", "projector-menus.csv", "result.json"}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_default_set(tmp_path):
    with warnings.catch_warnings():
        result = solved("plain")
        warnings.simplefilter("error")
        written = export(result, tmp_path, report=lambda result: "é")
    own = {f"{name}.{suffix}" for name in "ab" for suffix in ("cube", "clf", "glsl")}
    assert set(contents(tmp_path)) == own | WALL_FILES | {"report.html"}
    assert set(written.files) == set(tmp_path.iterdir())


@pytest.mark.parametrize("kind", [*KINDS, "four primaries"])
def test_result_json_gives_every_byte_again(tmp_path, kind):
    options = {"source": "P3", "content_gamma": 2.4, "range": "video", "cube_size": 5}
    written = export(solved(kind), tmp_path / "first", **options)
    loaded = Result.load(tmp_path / "first")
    assert loaded == written.result
    export(loaded, tmp_path / "again")
    assert contents(tmp_path / "again") == contents(tmp_path / "first")


@pytest.mark.parametrize("kind", KINDS)
def test_no_export_has_a_minus_zero_or_a_nan(tmp_path, kind):
    export(solved(kind), tmp_path, cube_size=5)
    for name, content in contents(tmp_path).items():
        assert name == "wall.icc" or not re.search(rb"(?i)-0\.0+\b|\b(nan|inf)", content), name


def test_a_failure_part_way_leaves_the_earlier_files(tmp_path):
    export(solved("plain"), tmp_path, cube_size=3)
    before = contents(tmp_path)

    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(GamutError, match="--force"):
        export(solved("curves"), tmp_path)
    with pytest.raises(KeyboardInterrupt):
        export(solved("curves"), tmp_path, force=True, report=interrupt)
    assert contents(tmp_path) == before


def test_files_of_an_earlier_run_are_kept_and_named(tmp_path):
    export(solved("plain"), tmp_path, formats="glsl")
    with pytest.warns(GamutWarning, match=r"a\.glsl and b\.glsl, which this run did not write"):
        export(solved("curves"), tmp_path, formats="icc", force=True)
    assert (tmp_path / "a.glsl").exists()


def test_a_dropped_device_says_so_in_its_files(tmp_path):
    export(solved("dropped"), tmp_path, cube_size=3)
    for suffix in ("cube", "clf", "glsl"):
        stated = re.search(r"dropped.* dE2000 (\d+)", (tmp_path / f"a.{suffix}").read_text())
        assert int(stated[1]) > 5
        assert "dropped" not in (tmp_path / f"b.{suffix}").read_text()


def test_a_device_that_no_format_can_carry_is_named(tmp_path):
    result = solved("four primaries")
    with pytest.warns(GamutWarning, match="cannot carry 4 channels: a"):
        export(result, tmp_path, cube_size=3)
    assert set(contents(tmp_path)) == {"b.cube", "b.clf", "b.glsl"} | WALL_FILES
    with pytest.raises(GamutError, match=r"cannot write cube.*4 channels"):
        export(optimize_gamut(result.devices[:1]), tmp_path / "alone", formats="cube")


def test_any_three_channel_shape_gets_a_cube(tmp_path):
    gamut = named(same_model_wall(1))[0].gamut
    result = optimize_gamut([Device("a", gamut, shape=Zonotope(gamut.black, gamut.array[1:]))])
    with pytest.warns(GamutWarning, match="clf, glsl, ocio"):
        export(result, tmp_path, cube_size=3)
    assert set(contents(tmp_path)) == {"a.cube"} | WALL_FILES - {"config.ocio"}


def test_a_wall_of_pixels_is_written_as_arrays(tmp_path):
    devices = same_model_wall(10_001, spread=0.3).astype(np.float32)
    result = optimize_gamut(devices, method="fast")
    with pytest.warns(GamutWarning, match="10,001 devices are too many"):
        export(result, tmp_path / "first")
    first = contents(tmp_path / "first")
    assert set(first) == {"matrices.npy", "result-devices.npy", "result.json", "wall.icc"}
    np.testing.assert_array_equal(np.load(tmp_path / "first" / "matrices.npy"), result.matrices)
    export(Result.load(tmp_path / "first" / "result.json"), tmp_path / "again")
    assert contents(tmp_path / "again") == first
    with pytest.raises(GamutError, match="use the format npy"):
        export(result, tmp_path / "cubes", formats="cube")
    with pytest.raises(GamutError, match=r"Result\.load"):
        Result.from_json(first["result.json"])


@pytest.mark.parametrize(
    "options",
    [
        {"formats": "tiff"},
        {"formats": []},
        {"formats": "report"},
        {"cube_size": 130},
        {"cube_size": 1},
    ],
    ids=str,
)
def test_bad_options_write_nothing(tmp_path, options):
    with pytest.raises(GamutError):
        export(solved("plain"), tmp_path / "out", **options)
    assert not contents(tmp_path)
