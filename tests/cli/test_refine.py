import csv

import numpy as np
import pytest

from tests.analysis.refinement.walls import plain_wall, scaled, solved
from tests.exporters.programs import file_processor, opencolorio, through
from tilegamut import Result, export, patches_for
from tilegamut.cli.main import main


def run(*arguments):
    return main(list(map(str, arguments)))


def filled_in(path, folder, wall, bits):
    """Read the listed patches through the cubes, as OpenColorIO plays them."""
    headings, *rows = csv.reader(path.read_text().splitlines())
    random, top = np.random.default_rng(0), 2**bits - 1
    for name, projector in wall.items():
        own = [row for row in rows if row[0] == name]
        rgb = np.array([row[2:5] for row in own], float) / 255
        sent = np.rint(top * through(file_processor(folder / f"{name}.cube"), rgb)) / top
        for row, XYZ in zip(own, projector.read(sent, random, noise=0.0005), strict=True):
            row[5:] = XYZ
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([headings, *rows])


def test_a_week_later_in_the_same_folder(tmp_path, capsys):
    opencolorio()
    folder, after = tmp_path / "corrections", tmp_path / "after.csv"
    export(solved(), folder, formats="cube", cube_size=5)
    first, wall = (folder / "result.json").read_bytes(), scaled(plain_wall(), 0.88)
    assert run("patches", "--for", folder, "--count", 16, "--devices", *wall, "--out", after) == 0
    filled_in(after, folder, wall, bits=8)
    assert run("verify", folder, after) == 1
    assert "tilegamut refine" in capsys.readouterr().out

    assert run("refine", folder, after, "--out", folder) == 2
    assert run("refine", folder, after, "--out", folder, "--force", "--format", "cube,clf") == 0
    assert (folder / "p1.clf").exists()
    printed = capsys.readouterr().out
    assert "at 8 bits" in printed
    assert "through the cubes" in printed
    assert (folder / "result-before-1.json").read_bytes() == first
    result = Result.load(folder)
    assert result.export_options.cube_size == 5
    assert [one.light for one in result.refinements[0].changes] == pytest.approx([-0.12] * 2, 0.02)
    assert run("refine", folder, after, "--out", tmp_path / "again") == 2
    assert not (tmp_path / "again").exists()


def test_the_list_is_in_the_result_s_range_and_a_short_one_starts_a_long_one(tmp_path, capsys):
    video = export(solved(), tmp_path, formats="json", range="video").result
    codes = 255 * patches_for(video, 40)
    np.testing.assert_allclose(codes, np.rint(codes))
    assert (codes.min(), codes.max()) == pytest.approx((16, 235))
    assert len(np.unique(codes, axis=0)) == 40
    np.testing.assert_array_equal(255 * patches_for(video, 8), codes[:8])
    np.testing.assert_array_equal(255 * patches_for(video, 20), codes[:20])
    assert run("patches", "--for", tmp_path, "--count", 9, "--format", "ti1") == 0
    assert "NUMBER_OF_SETS 9" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flags", "message"),
    [("--count 0", "from 1 to"), ("--size thorough", "give --count"), ("--places 9", "--list")],
)
def test_flags_that_do_not_go_with_a_result(tmp_path, capsys, flags, message):
    export(solved(), tmp_path, formats="json")
    assert run("patches", "--for", tmp_path, *flags.split()) == 2
    assert message in capsys.readouterr().err
