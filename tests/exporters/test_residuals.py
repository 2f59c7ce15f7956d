"""Synthetic devices with residuals, through the files and the programs that read them."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tests.bent import bent, sagging
from tests.exporters import test_glsl as glsl
from tests.exporters.crosstalk import leaky
from tests.exporters.players import read_pairs
from tests.exporters.programs import file_processor, opencolorio, run, through
from tests.exporters.seamless_walls import TOES, export_and_warnings
from tests.exporters.test_maps import assert_as_stated, assert_even, truth
from tests.exporters.test_sizes import assert_foreseen
from tests.exporters.walls import CODE, SIGNALS, colours, solved
from tilegamut import GamutWarning, export, optimize_gamut
from tilegamut.common.grids import pixel_centres
from tilegamut.model.colour import delta_E_2000
from tilegamut.problem.wall import Wall


def leaking(light):
    """Steep in the dark, and of either sign on every face, so that light beyond them counts."""
    return sagging(light) + 0.02 * np.roll(np.sin(9 * np.sqrt(light)) * np.sqrt(light), 1, axis=-1)


@cache
def with_residual(kind, size=17):
    """Device "a" gets its residual after the solve, so that the gamut also sticks out of it."""
    result = solved(kind)
    first, second = result.devices
    return replace(result, wall=Wall([bent(first, leaking, size), second]))


@cache
def too_wide(size):
    """The wall asks device "a" for less than no light, and for twice what it has."""
    result = with_residual("dropped", size)
    black, edges = result.gamut.black, result.gamut.edges
    wide = black + 1.2 * edges - 0.2 * edges.mean(axis=0)
    return replace(result, gamut=type(result.gamut)(black, *wide))


@pytest.mark.parametrize(
    ("kind", "size", "signal"),
    [
        *[("plain", 17, 0), ("zero black", 17, 0), ("curves", 2, 1), ("own blacks", 24, 2)],
        *[("boost", 17, 3), ("shared boost", 9, 1), ("tinted boost", 3, 0), ("too wide", 17, 0)],
    ],
)
def test_clf_undoes_the_residual(tmp_path, kind, size, signal):
    result = too_wide(size) if kind == "too wide" else with_residual(kind, size)
    correction = export(result, tmp_path, formats="clf", **SIGNALS[signal]).result.correction("a")
    player, values = file_processor(tmp_path / "a.clf"), colours()
    sent, exact = through(player, values), correction(values)
    # Beside no drive at all, the fast power of OpenColorIO is worth more than a tenth of a code.
    is_near = np.abs(sent - exact).max(axis=1) < 0.1 * CODE
    rounding = np.abs(correction.shown(sent) - correction.shown(exact)).max(axis=1)
    assert is_near.mean() > 0.999 and rounding[~is_near].max(initial=0) < 1e-4 * result.white[1]
    dark = correction.signal.to_range(np.random.default_rng(0).integers(1, 9, (300, 3)) / 255)
    shown, meant = (correction.shown(sent) for sent in (through(player, dark), correction(dark)))
    np.testing.assert_allclose(shown, meant, rtol=2e-3)


def test_the_config_undoes_it_and_its_size_is_foreseen(tmp_path):
    ocio = opencolorio()
    written = export(with_residual("curves"), tmp_path, formats="ocio,glsl")
    config = ocio.Config.CreateFromFile(str(tmp_path / "config.ocio"))
    view = config.getProcessor("Content", "a", "Matched", ocio.TRANSFORM_DIR_FORWARD)
    exact = written.result.correction("a")(colours())
    assert np.abs(through(view, colours()) - exact).max() < 0.1 * CODE
    assert_foreseen(written)


def test_the_cube_states_its_error_in_the_dark_too(tmp_path):
    written = export(with_residual("zero black"), tmp_path, formats="cube")
    correction, cube = written.result.correction("a"), tmp_path / "a.cube"
    values = np.vstack([colours(20000), 0.1 * colours(10000)])
    shown = correction.shown(through(file_processor(cube), values))
    worst = delta_E_2000(shown, correction.shown(correction(values)), written.result.white).max()
    assert 0.97 * worst < written.baking_errors[cube].worst_delta_E < 1.4 * worst


@pytest.fixture(scope="module")
def leaky_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("leaky")
    return folder, *export_and_warnings(leaky(2.5)[1], folder, formats="cube,glsl,mpcdi")


@pytest.mark.parametrize("version", ["#version 130\n", "#version 450\n", glsl.ES])
def test_two_residuals_compile_in_one_shader(tmp_path, leaky_files, version):
    functions = "".join((leaky_files[0] / f"{name}.glsl").read_text() for name in ("p1", "p2"))
    assert 2 * 1843 == functions.count("uvec4(0x") < 4096
    (tmp_path / "wall.frag").write_text(version + functions + glsl.MAIN_WITH_MAPS)
    run("glslangValidator", tmp_path / "wall.frag")


def test_webgl_undoes_the_residual(tmp_path):
    """With small tables, as a graphics card in software takes seconds to compile a whole one."""
    values, shaders, maps, seamless, expected = colours(300), [], [], [], []
    room, boosted = leaky(2.5, 0.3, 4)
    # With toes a grey is the anchor, and flat pictures then need a gain of over 1.
    toes = [replace(d, shape=None, field=None, curves=(*TOES, 2.6)) for d in boosted.devices]
    for result in (boosted, optimize_gamut(toes, white="D65", layout=room.layout)):
        folder = tmp_path / str(len(shaders))
        seamless.append(export(result, folder, formats="glsl", resolution=(20, 17)).result)
        shaders.append(glsl.ES + (folder / "p1.glsl").read_text() + glsl.VERTEX_WITH_MAPS)
        ((gain, lift),) = read_pairs(folder, ["p1"]).tolist()
        maps.append({"gain": gain, "lift": lift})
    for result, signal in ((with_residual("shared boost", 4), 3), (too_wide(5), 2)):
        folder = tmp_path / str(len(shaders))
        result = export(result, folder, formats="glsl", **SIGNALS[signal]).result
        shaders.append(glsl.ES + (folder / "a.glsl").read_text() + glsl.VERTEX)
        expected.append(result.correction("a")(values).ravel())
    computed = glsl.in_webgl(tmp_path, shaders, values, maps)
    assert np.abs(computed[len(maps) :] - expected).max() < 0.1 * CODE
    for result, sent in zip(seamless, computed, strict=False):
        correction, at = result.correction("p1"), pixel_centres(20, 17).reshape(-1, 2)
        shown, meant = map(correction.shown, (sent.reshape(-1, 3), correction(values, at=at)))
        assert delta_E_2000(shown, meant, result.white).max() < 0.05


def test_a_residual_too_fine_for_a_shader_says_what_it_loses(tmp_path):
    with pytest.warns(GamutWarning, match=r"a\.glsl: A shader holds .* dE2000 0\.[1-9]"):
        export(with_residual("own blacks", 24), tmp_path, formats="glsl")
    text = (tmp_path / "a.glsl").read_text()
    assert text.count("uvec4(0x") == 3000 and "The CLF and result.apply are exact" in text


@pytest.mark.parametrize("player", [None, "generic"], ids=str)
def test_the_maps_allow_for_crosstalk(leaky_files, player):
    folder, written, warned = leaky_files
    found = truth(leaky(2.5)[0], folder, player)
    assert_even(found)
    assert_as_stated(written.unevenness["mpcdi" if player else "png"], found)
    assert found["white"] < 0.04  # 5.6 % with no allowance
    assert written.unevenness["glsl"].worst_delta_E < 0.1 and not warned
    assert "The GLSL and result.apply are" in (folder / "p1.cube").read_text()


def test_crosstalk_that_is_too_strong_for_a_player_is_named(tmp_path):
    _, warned = export_and_warnings(leaky(4.0)[1], tmp_path, formats="png", resolution=(64, 36))
    assert "upsets the residual of p1 and p2" in warned and "Use the GLSL" in warned
