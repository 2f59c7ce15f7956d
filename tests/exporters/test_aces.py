"""Reach the config from OpenColorIO's own ACES configs, and judge the light that comes out."""

import numpy as np
import pytest

from tests.exporters.programs import opencolorio, through
from tests.exporters.seamless_walls import seamless
from tests.exporters.walls import CODE, named, solved
from tilegamut import GamutWarning, optimize_gamut
from tilegamut.correction.whole_wall import light_on_wall
from tilegamut.exporters import export
from tilegamut.model.spaces import COLOUR_SPACES

ACES_1 = "cg-config-v1.0.0_aces-v1.3_ocio-v2.1"
D65 = np.array([0.3127, 0.3290, 0.3583]) / 0.3290
# From SMPTE ST 2065-1 and ICC.1.
AP0 = [[0.9525523959, 0, 0.0000936786], [0.3439664498, 0.7281660966, -0.0721325464]]
AP0 = np.array([*AP0, [0, 0, 1.0088251844]])
CONES = np.array([[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]])
GREYS = np.outer([0, 0.001, 0.18, 1], np.ones(3))
PALE = np.vstack([GREYS, np.random.default_rng(0).uniform(0.4, 0.5, (50, 3))])


def wanted(XYZ, white, gamut):
    """The light for colours seen under `white`, on a wall with its own white and black."""
    gains = CONES @ (gamut.white - gamut.black) / (CONES @ white)
    return gamut.black + (XYZ @ CONES.T * gains) @ np.linalg.inv(CONES).T


def exported(result, folder, **signal):
    result = export(result, folder, formats="ocio", **signal).result
    config = opencolorio().Config.CreateFromFile(str(folder / "config.ocio"))
    config.validate()
    return result, config


def built_in(name="ocio://default"):
    return opencolorio().Config.CreateFromFile(name if ":" in name else f"ocio://{name}")


def from_project(project, space, config, device, values):
    ocio = opencolorio()
    return through(
        ocio.Config.GetProcessorFromConfigs(project, space, config, f"{device} signal"), values
    )


def assert_shows(correction, sent, XYZ):
    error = np.abs(correction.shown(sent) - XYZ) / (XYZ[:, 1:2] + 0.01 * XYZ[:, 1].max())
    assert error.max() < 1e-3


@pytest.fixture(scope="module")
def greenish():
    """Its white is far from D65, so that a missing adaptation shows."""
    return optimize_gamut(list(solved("curves").devices), white=(0.30, 0.36))


@pytest.mark.parametrize("range", ["full", "video"])
@pytest.mark.parametrize("source", ["wall", *COLOUR_SPACES])
def test_an_aces_colour_is_the_same_light_for_every_source(tmp_path, greenish, source, range):
    result, config = exported(greenish, tmp_path, source=source, range=range)
    XYZ = wanted(PALE @ AP0.T, AP0.sum(axis=1), result.gamut)
    for name in "ab":
        sent = from_project(built_in(), "ACES2065-1", config, name, PALE)
        assert_shows(result.correction(name), sent, XYZ)


def test_every_built_in_project_reaches_it_from_scene_and_display(tmp_path, greenish):
    result, config = exported(greenish, tmp_path, content_gamma=2.6)
    XYZ = wanted(GREYS * D65, D65, result.gamut)
    for name in opencolorio().BuiltinConfigRegistry():
        for space, values in (
            ("ACEScg", GREYS),
            ("Rec.1886 Rec.709 - Display", GREYS ** (1 / 2.4)),
        ):
            sent = from_project(built_in(name), space, config, "a", values)
            assert_shows(result.correction("a"), sent, XYZ)


def test_a_finished_picture_is_not_passed_back_through_the_tone_map(tmp_path, greenish):
    result, config = exported(greenish, tmp_path)
    project = built_in(ACES_1)
    project.setDefaultViewTransformName("ACES 1.0 - SDR Video")
    sent = from_project(project, "cie_xyz_d65_interchange", config, "a", PALE * D65)
    assert_shows(result.correction("a"), sent, wanted(PALE * D65, D65, result.gamut))


@pytest.mark.parametrize("source", ["wall", "Rec.709"])
def test_all_devices_clip_alike(tmp_path, greenish, source):
    result, config = exported(greenish, tmp_path, source=source)
    wild = np.vstack([np.random.default_rng(1).uniform(-0.5, 2, (300, 3)), [16, 16, 16]])
    a, b = (from_project(built_in(), "ACEScg", config, name, wild) for name in "ab")
    assert_shows(result.correction("a"), a, result.correction("b").shown(b))
    assert result.correction("a").shown(a[-1]) == pytest.approx(result.gamut.white, rel=1e-3)


def test_the_tone_mapped_view_is_that_of_aces(tmp_path, greenish):
    ocio, project = opencolorio(), built_in(ACES_1)
    result, config = exported(greenish, tmp_path)
    scene, forward = np.vstack([PALE, 4 * PALE]), ocio.TRANSFORM_DIR_FORWARD
    shown = project.getProcessor("ACEScg", "sRGB - Display", "ACES 1.0 - SDR Video", forward)
    XYZ = through(
        project.getProcessor("sRGB - Display", "cie_xyz_d65_interchange"), through(shown, scene)
    )
    assert config.getDefaultView("a") == "Matched"
    ours = config.getProcessor("ACEScg", "a", "Matched with ACES 1 tone mapping", forward)
    assert_shows(result.correction("a"), through(ours, scene), wanted(XYZ, D65, result.gamut))


@pytest.mark.parametrize("space", ["ACES2065-1", "ACEScg", "Linear Rec.709 (sRGB)"])
def test_its_own_working_spaces_are_those_of_aces(tmp_path, greenish, space):
    _, config = exported(greenish, tmp_path)
    same = opencolorio().Config.GetProcessorFromConfigs(built_in(), space, config, space)
    np.testing.assert_allclose(through(same, np.eye(3)), np.eye(3), atol=1e-6)


@pytest.mark.parametrize("kind", ["own blacks", "boost", "shared boost"])
def test_other_walls_show_it_as_they_show_a_source(tmp_path, kind):
    result, config = exported(solved(kind), tmp_path)
    sent = from_project(built_in(), "Linear Rec.709 (sRGB)", config, "a", PALE[1:])
    linear = result.correction("a", source="sRGB", content_gamma=1)
    np.testing.assert_allclose(sent, linear(PALE[1:]), atol=0.2 * CODE)


def test_a_wall_with_maps_shows_it_once_the_maps_have_followed(tmp_path):
    result, config = exported(seamless("keystone")[1], tmp_path)
    places = np.random.default_rng(0).uniform(0.1, 0.9, (len(PALE), 2))

    def drives(index, some, at, _):
        correction, display = result.correction(index), list(config.getDisplays())[index]
        table = correction.shown(from_project(built_in(), "ACES2065-1", config, display, PALE))
        (gain, lift), own = correction.maps.at(at), correction.device.gamut
        return gain * own.XYZ_to_rgb(table[some]) + lift

    XYZ = wanted(PALE @ AP0.T, AP0.sum(axis=1), result.gamut)
    np.testing.assert_allclose(light_on_wall(result.room, places, drives, ()), XYZ, rtol=3e-3)


def test_a_white_that_is_no_colour_has_no_interchange(tmp_path):
    corners = np.array([[0, 0, 0], [90, 1, 0], [1, 5, 0], [0, 1, 5]], dtype=float)
    with pytest.warns(GamutWarning, match="no ACES project"):
        result, config = exported(optimize_gamut(named([corners])), tmp_path)
    assert not config.hasRole("aces_interchange")
    sent = through(config.getProcessor("Content", "a signal"), PALE)
    np.testing.assert_allclose(sent, result.correction("a")(PALE), atol=0.1 * CODE)
