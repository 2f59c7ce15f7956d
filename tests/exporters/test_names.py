import csv
import json
import re
from xml.etree import ElementTree

import numpy as np
import pytest

from tests.exporters.programs import opencolorio, run, through
from tests.exporters.walls import CODE, named
from tilegamut import optimize_gamut
from tilegamut.exporters import export
from tilegamut.exporters.names import file_stems, identifiers
from tilegamut.synthetic import same_model_wall

NAMES = [
    *("Left 1", "left 1", "left/1", "left_1", "../../up", "/root", "C:\\x", "..", "", "-rf", "nul"),
    *('say "hi"', "a\nLUT_3D_SIZE 2", "ends in \\", "*/ x", "<b>&amp;]]>", "\x00\x1b", "a\udcff"),
    *("Bühne", "Bu\u0308hne", "投影仪", "😀" * 300, "x" * 300, "x" * 301, "=1+1", "$HOME,%x%"),
    *("Content", "default", "true", "#1", "{a}", "result", "wall"),
]


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    result = optimize_gamut(named(same_model_wall(len(NAMES)), NAMES), method="fast")
    return export(result, tmp_path_factory.mktemp("names") / "out", cube_size=2)


def files(written, suffix):
    return [path for path in written.files if path.suffix == suffix]


def test_files_are_distinct_portable_and_inside_the_folder(written):
    folder = written.files[-1].parent
    assert set(folder.parent.rglob("*")) == {folder, *written.files}
    assert len({path.name.casefold() for path in written.files}) == 3 * len(NAMES) + 4
    for path in written.files:
        assert re.fullmatch(r'[^-. ][^<>:"/\\|?*$%\x00-\x1f]*', path.name)
        assert len(path.name.encode()) < 120
        assert path.stem != "nul"


def test_a_safe_name_is_kept_wherever_it_stands():
    assert file_stems(["a/b", "a_b", "A_B", "a_b-2"]) == ["a_b-3", "a_b", "A_B-4", "a_b-2"]
    assert identifiers(["a-b", "a b", "é", "投"]) == ["a_b", "a_b_2", "e", "device"]


def test_names_stay_comments_in_cubes(written):
    for path in files(written, ".cube"):
        lines = path.read_bytes().decode("ascii").splitlines()
        assert [line[0] for line in lines[:5]] == list("####L")
        assert max(map(len, lines)) < 250


def test_names_stay_text_in_xml_json_and_csv(written):
    stored = [ElementTree.parse(path).getroot().get("name") for path in files(written, ".clf")]
    with open(*files(written, ".csv"), encoding="utf-8-sig", newline="") as file:
        cells = [row["device"] for row in csv.DictReader(file)][::7]
    for name, in_xml, cell in zip(NAMES, stored, cells, strict=True):
        if name and name.isprintable():
            assert in_xml == name
            assert cell == ("'" + name if name.startswith(("=", "-")) else name)
    devices = json.loads(written.files[-1].read_text())["devices"]
    assert [device["name"] for device in devices] == NAMES


def test_all_the_functions_compile_together(written, tmp_path):
    functions = "".join(path.read_text("ascii") for path in files(written, ".glsl"))
    assert len(set(re.findall(r"^vec3 (\w+)", functions, re.MULTILINE))) == len(NAMES)
    (tmp_path / "wall.frag").write_text(f"#version 450\n{functions}void main() {{}}\n")
    run("glslangValidator", tmp_path / "wall.frag")


def test_each_display_leads_to_its_own_device(written):
    ocio = opencolorio()
    config = ocio.Config.CreateFromFile(str(*files(written, ".ocio")))
    config.validate()
    assert list(config.getDisplays()) == [path.stem for path in files(written, ".clf")]
    for index, display in enumerate(config.getDisplays()):
        processor = config.getProcessor("Content", display, "Matched", ocio.TRANSFORM_DIR_FORWARD)
        expected = written.result.correction(index)([0.5] * 3)
        np.testing.assert_allclose(through(processor, [0.5] * 3), expected, atol=0.1 * CODE)
