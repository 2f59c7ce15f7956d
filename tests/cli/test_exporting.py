import json
import os
import subprocess
import sys

import numpy as np
import pytest

from tests.exporters.programs import need, run
from tilegamut.cli.main import main
from tilegamut.synthetic import same_model_wall


@pytest.fixture
def optimize(examples):
    return lambda *more: main(["optimize", str(examples / "acer-pair.csv"), *map(str, more)])


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_export_writes_again_what_optimize_wrote(optimize, tmp_path, capsys):
    pytest.importorskip("matplotlib")
    assert optimize("--out", tmp_path / "a", "--source", "p3", "--cube-size", 9) == 0
    printed = capsys.readouterr().out
    assert all(words in printed for words in ("Display P3", "Baking error", "report.html"))
    assert main(["export", str(tmp_path / "a" / "result.json"), "--out", str(tmp_path / "b")]) == 0
    assert contents(tmp_path / "b") == contents(tmp_path / "a")


def test_formats_select_and_force_overwrites(optimize, tmp_path, capsys):
    options = ("--out", tmp_path, "--format", "glsl,ICC", "--format", "npy")
    assert optimize(*options) == 0
    before = contents(tmp_path)
    assert set(before) == {"acer-a.glsl", "acer-b.glsl", "wall.icc", "matrices.npy", "result.json"}
    assert optimize(*options, "--range", "video") == 2
    assert "--force" in capsys.readouterr().err
    assert contents(tmp_path) == before
    assert optimize(*options, "--range", "video", "--force", "--json") == 0
    assert capsys.readouterr().out == (tmp_path / "result.json").read_text()
    assert "video range" in (tmp_path / "acer-a.glsl").read_text()


def test_a_refused_export_writes_no_matrices_either(optimize, tmp_path):
    (tmp_path / "wall.icc").touch()
    assert optimize("--out", tmp_path, "--format", "icc", "--matrices", tmp_path / "m.npy") == 2
    assert contents(tmp_path) == {"wall.icc": b""}
    assert optimize("--matrices", tmp_path / "m.npy") == 0
    assert np.load(tmp_path / "m.npy").shape == (2, 4, 4)


def test_formats_need_a_folder(optimize, capsys):
    assert optimize("--format", "cube") == 2
    assert "--out" in capsys.readouterr().err


def test_the_default_set_needs_no_extras(examples, tmp_path):
    script = (
        "import sys; sys.modules.update(matplotlib=None, jinja2=None, PyOpenColorIO=None)\n"
        "from tilegamut.cli.main import main; sys.exit(main())"
    )
    command = [sys.executable, "-c", script, "optimize", examples / "acer-pair.csv", "--out"]
    subprocess.run([*command, tmp_path / "a"], check=True, capture_output=True)
    assert len(contents(tmp_path / "a")) == 10
    asked = subprocess.run([*command, tmp_path / "b", "--format", "report"], capture_output=True)
    assert asked.returncode == 2
    assert b"tilegamut[report]" in asked.stderr
    assert not (tmp_path / "b").exists()


def test_json_of_a_wall_of_pixels_lists_none(tmp_path, capsys):
    np.save(tmp_path / "pixels.npy", same_model_wall(10_001, spread=0.3))
    assert main(["optimize", str(tmp_path / "pixels.npy"), "--method", "fast", "--json"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["device_count"] == 10_001
    assert "--matrices" in printed.err


def test_verify_passes_and_fails_by_exit_code(optimize, examples, tmp_path, capsys):
    optimize("--out", tmp_path, "--format", "json", "--source", "sRGB", "--white", "D65")
    gamut = json.loads((tmp_path / "result.json").read_text())["gamut"]
    rows = [
        ",".join([name, patch, *map(str, gamut[patch])])
        for name in ("acer-a", "acer-b")
        for patch in ("black", "white")
    ]
    (tmp_path / "after.csv").write_text("\n".join(["device,patch,X,Y,Z", *rows]))
    verify = ["verify", str(tmp_path / "result.json")]
    assert main([*verify, str(tmp_path / "after.csv"), "--all"]) == 0
    assert capsys.readouterr().out.count("RGB %") == 6

    assert main([*verify, str(examples / "acer-pair.csv")]) == 1
    printed = capsys.readouterr().out
    assert all(words in printed for words in ("Target:", "sRGB", "FAILED", "correction loaded"))
    assert main([*verify, str(examples / "four-projectors.csv")]) == 2
    assert main(["verify", str(examples / "acer-pair.csv"), str(tmp_path / "after.csv")]) == 2
    assert "acer-pair.csv: this is not a result" in capsys.readouterr().err


def test_a_locale_with_decimal_commas_changes_nothing(optimize, examples, tmp_path):
    need("localedef")
    (tmp_path / "source").write_text(
        'LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3\nEND LC_NUMERIC\n'
    )
    # It warns about every category that is missing, and exits with 1.
    subprocess.run(
        ["localedef", "-c", "-i", "./source", "./commas"], cwd=tmp_path, capture_output=True
    )
    if not (tmp_path / "commas" / "LC_NUMERIC").exists():
        pytest.skip("localedef cannot build a locale here")
    script = (
        "import locale, sys; locale.setlocale(locale.LC_NUMERIC, 'commas')\n"
        "assert locale.str(0.5) == '0,5'\n"
        "from tilegamut.cli.main import main; sys.exit(main())"
    )
    options = ["--format", "cube,glsl,ocio,csv", "--cube-size", "3", "--out"]
    command = [sys.executable, "-c", script, "optimize", examples / "acer-pair.csv", *options]
    run(*command, tmp_path / "a", env=os.environ | {"LOCPATH": str(tmp_path)})
    optimize(*options, tmp_path / "b")
    assert contents(tmp_path / "a") == contents(tmp_path / "b")
