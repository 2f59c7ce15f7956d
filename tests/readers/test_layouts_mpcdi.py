import re

import numpy as np
import pytest

from tests.readers import layout_files as files
from tests.readers.layout_files import PAIR, UNIT, corners_in, is_pair, mesh_of, mpcdi_parts, zipped
from tilegamut import GamutWarning, ReadError, read_layout

pytestmark = pytest.mark.filterwarnings("error::tilegamut.GamutWarning")

WARPS = {name: mesh_of(corners) for name, corners in PAIR.items()}
BOXES = {name: (*one.min(axis=0), *np.ptp(one, axis=0)) for name, one in PAIR.items()}
IN_REGIONS = {name: (WARPS[name] - box[:2]) / box[2:] for name, box in BOXES.items()}
HALVES = {"left": (0, 0, 1 / 1.8, 1), "right": (0.8 / 1.8, 0, 1 / 1.8, 1)}


@pytest.fixture
def read(save):
    return lambda parts, **options: read_layout(save(zipped(parts), "wall.mpcdi"), **options)


def edited(parts, pattern, replacement):
    xml, count = re.subn(pattern, replacement, parts["mpcdi.xml"])
    assert count
    return parts | {"mpcdi.xml": xml}


@pytest.mark.parametrize(("warps", "boxes"), [(WARPS, None), (WARPS, BOXES), (IN_REGIONS, BOXES)])
def test_warps_span_the_buffer_or_their_regions(read, warps, boxes):
    layout = read(mpcdi_parts(warps, boxes))
    assert is_pair(layout)
    assert (layout.names, layout.aspect, layout.masks) == (("left", "right"), 3, None)
    assert layout.resolutions == ((1280, 800),) * 2
    upwards = mpcdi_parts({name: mesh * [1, -1] + [0, 1] for name, mesh in warps.items()}, boxes)
    assert is_pair(read(upwards, flip="content"))
    origin = "<originOf2DData>bottomLeft</originOf2DData><interp"
    assert is_pair(read(edited(upwards, "<interp", origin)))


def test_regions_without_warps_are_rectangles(read):
    expected = [PAIR["left"], UNIT * BOXES["right"][2:] + BOXES["right"][:2]]
    mixed = read(mpcdi_parts({"left": IN_REGIONS["left"]}, BOXES))
    assert np.allclose(corners_in(mixed), expected, atol=1e-6)
    in_pixels = {name: np.multiply(box, [3000, 1000] * 2) for name, box in BOXES.items()}
    assert np.allclose(corners_in(read(mpcdi_parts({}, in_pixels)))[1], expected[1])


@pytest.mark.parametrize(
    "quirk",
    [
        lambda parts: {name.replace("mpcdi.", "Hall_1."): data for name, data in parts.items()},
        lambda parts: {f"Hall/{name.upper()}": data for name, data in parts.items()},
        lambda parts: {"__MACOSX/._mpcdi.xml": "\0\5", "a.xml": "<other/>", **parts},
        lambda parts: parts | {"mpcdi.xml": parts["mpcdi.xml"].encode("utf-8-sig")},
        lambda parts: parts | {"mpcdi.xml": parts["mpcdi.xml"].encode("utf-16")},
        lambda parts: edited(parts, r"(?s)<MPCDI.*", lambda found: found[0].upper()),
        lambda parts: edited(parts, "<path>", r"<path> C:\\Export\\"),
        lambda parts: edited(parts, r'"(\d)\.(\d\d)', r'"\1,\2'),
        lambda parts: edited(parts, 'version="1.0">', 'version="2.0" xmlns="urn:a">'),
        lambda parts: edited(parts, "<display>", '<display><buffer id="empty"/>'),
    ],
)
def test_quirks(read, quirk):
    assert is_pair(read(quirk(mpcdi_parts(IN_REGIONS, BOXES)), devices=["left", "right"]))


def test_an_unpacked_file_keeps_its_regions(save):
    paths = [save(data, name) for name, data in mpcdi_parts(IN_REGIONS, BOXES).items()]
    assert is_pair(read_layout(paths[0]))
    assert is_pair(read_layout(paths[0].parent))


def test_the_devices_choose_among_buffers(read):
    parts = edited(mpcdi_parts(WARPS), '(?=<region id="right)', '</buffer><buffer id="side">')
    assert np.allclose(corners_in(read(parts, devices=["right"])), PAIR["right"], atol=1e-6)
    for devices in (None, ["left", "right"]):
        with pytest.raises(ReadError, match=r"wall\.mpcdi: has 2 buffers \(wall and side\)"):
            read(parts, devices=devices)


def test_alpha_maps(read):
    alphas = {
        name: files.image(files.encoded(files.ramps(at, 2), 1.6)) for at, name in enumerate(HALVES)
    }
    parts = mpcdi_parts({}, HALVES, alphas, gamma=1.6)
    ramp = np.minimum(np.linspace(0, 5, 129), 1)
    assert np.abs(read(parts).masks[1][64, :, 0] - ramp).max() < 0.01
    assert read(parts, masks=False).masks is None
    with pytest.warns(GamutWarning, match="wall.mpcdi.*add up to"):
        read(parts, mask_gamma=3)
    white, black = (files.image(np.full((4, 4), level, np.uint8)) for level in (255, 0))
    assert read(mpcdi_parts({}, HALVES, dict.fromkeys(HALVES, white))).masks is None
    for empty in ({}, {"right": b""}, {"right": black}):
        with pytest.warns(GamutWarning, match="right had no alpha map"):
            assert read(mpcdi_parts({}, HALVES, {"left": alphas["left"]} | empty)).masks is None


@pytest.mark.parametrize(
    ("pattern", "replacement", "message"),
    [
        ('"2d"', '"a3"', "profile 'a3'.*Export it as '2d'"),
        ('profile="2d"', "", "no MPCDI profile"),
        ("warp1", "../absent", "names the file '../absent.pfm'"),
        ('id="right"', 'id="left"', "same id"),
        ('region="right"', 'region="rigth"', "no such region"),
        ('xsize="1"', 'xsize="wide"', "region 'left'.*xsize"),
        ('xsize="1"', 'xsize="0"', "shares of the buffer"),
        ("</MPCDI>", "", "damaged XML"),
        ("<MPCDI", '<!DOCTYPE a [<!ENTITY b "c">]><MPCDI', "entities"),
        ("MPCDI", "other", "no MPCDI description"),
    ],
)
def test_bad_files(read, pattern, replacement, message):
    with pytest.raises(ReadError, match=rf"wall\.mpcdi.*{message}"):
        read(edited(mpcdi_parts(WARPS), pattern, replacement))


def test_a_real_file_of_another_profile(measurements):
    with pytest.raises(ReadError, match=r"profile-3d\.mpcdi: has the MPCDI profile '3d'"):
        read_layout(measurements.parent / "layouts/profile-3d.mpcdi")
