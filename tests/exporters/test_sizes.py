import shutil
import warnings
from collections import Counter
from types import SimpleNamespace

import pytest

from tests.exporters.seamless_walls import seamless
from tests.exporters.walls import solved
from tilegamut import GamutWarning, optimize_gamut
from tilegamut.cli.main import main
from tilegamut.errors import WriteError
from tilegamut.exporters import export
from tilegamut.exporters.plan import WALL_FILES, plan_export
from tilegamut.exporters.sizes import estimated_sizes
from tilegamut.synthetic import same_model_wall

FORMAT_OF = {file: name for name, file in WALL_FILES.items()}


@pytest.fixture
def leave_free(monkeypatch):
    def leave(free, total=10**13):
        monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(total=total, free=free))

    return leave


def assert_foreseen(written):
    real = Counter()
    for path in written.files:
        real[FORMAT_OF.get(path.name, path.suffix[1:])] += path.stat().st_size
    estimated = estimated_sizes(written.result, plan_export(written.result, has_report=False))
    assert estimated == pytest.approx(real, rel=0.2, abs=2000)


@pytest.mark.parametrize("kind", ["plain", "tinted boost", "four primaries"])
def test_the_files_of_a_flat_wall_are_foreseen(tmp_path, kind):
    assert_foreseen(export(solved(kind), tmp_path, source="sRGB", cube_size=9))


@pytest.mark.parametrize("count", [40, 10_001])
def test_the_files_of_many_devices_are_foreseen(tmp_path, count):
    formats = "npy,ocio,csv" if count < 100 else None
    assert_foreseen(export(optimize_gamut(same_model_wall(count)), tmp_path, formats=formats))


def test_maps_are_foreseen(keystone, boosted):
    assert_foreseen(keystone)
    assert_foreseen(boosted[0])


def test_what_will_not_fit_is_refused_before_anything_is_made(tmp_path, leave_free):
    leave_free(10**8)
    with pytest.raises(WriteError, match=r"about 115\.9 MB.*only 100\.0 MB free.*--cube-size"):
        export(solved("plain"), tmp_path / "a" / "b", formats="cube", cube_size=129)
    assert list(tmp_path.iterdir()) == []


def test_huge_maps_are_refused_without_being_computed(tmp_path, leave_free, monkeypatch):
    leave_free(10**7)
    monkeypatch.setattr("tilegamut.exporters.folder.MapWriter", None)
    with pytest.raises(WriteError, match=r"mpcdi takes.*--resolution"):
        export(seamless("boosted")[1], tmp_path, formats="mpcdi", resolution=(512, 16384))


@pytest.mark.parametrize(("free", "total"), [(2_100_000, 10**9), (0, 0)])
def test_a_tight_fit_and_a_disk_of_unknown_size_are_written(tmp_path, leave_free, free, total):
    leave_free(free, total)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert len(export(solved("plain"), tmp_path).files) == 10


def test_a_large_export_says_so_first(tmp_path, leave_free):
    leave_free(10**12)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(GamutWarning, match=r"will write about 2\.3 GB"):
            export(optimize_gamut(same_model_wall(40)), tmp_path, formats="cube", cube_size=129)
    assert list(tmp_path.iterdir()) == []


def test_the_command_refuses_too(tmp_path, leave_free, examples, capsys):
    leave_free(10**6)
    arguments = ["optimize", examples / "acer-pair.csv", "--out", tmp_path, "--format", "cube"]
    assert main(list(map(str, arguments))) == 2
    assert "has only 1.0 MB free" in capsys.readouterr().err
