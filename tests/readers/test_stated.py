"""What ICC, CxF, CGATS and JSON files state about their readings is used, or named."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

from tests.readers import samples
from tests.readers.other_samples import cxf_with, vcgt
from tests.readers.samples import CORNERS, LEFT, XYZ_tag, codes, cxf3, matrix_tags, profile, ti3
from tilegamut import Gamut, ReadError
from tilegamut.fitting.patches import patch_list
from tilegamut.model.colour import XYZ_to_Lab
from tilegamut.model.readings import Readings
from tilegamut.readers.files import read_path
from tilegamut.readers.record import Source

TRUE = Gamut(np.zeros(3), *(LEFT[1:] - LEFT[0]))
FULL = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]]
MEASUREMENTS = Path(__file__).parents[3] / "shared/measurements"


def record_of(path):
    return next(read_path(path, Source("")))[1]


def remarks(record):
    return [one.code for one in record.remarks]


def calibrated(gains, power, *, measured_through, relative=False):
    """A profile of a device of gamma 2.2 whose curves are gain × signal ** power."""
    rgb = patch_list()
    seen = Gamut(np.zeros(3), *(TRUE.edges * np.array(gains)[:, None] ** 2.2))
    drive = (gains * rgb**power if measured_through else rgb) ** 2.2
    XYZ = TRUE.rgb_to_XYZ(drive) * (100 / TRUE.white[1] if relative else 1)
    text = cxf3(("Targets", "Measurements", Readings("", rgb, XYZ)))
    curves = np.outer(gains, np.linspace(0, 1, 256) ** power)
    tags = {"vcgt": vcgt(curves), "CxF": samples.zipped_tag(text.encode())}
    return matrix_tags(seen, samples.para(0, 2.2 * power)) | tags, XYZ


@pytest.mark.parametrize("through", [False, True])
@pytest.mark.parametrize(
    ("gains", "power"), [((1, 0.97, 0.9), 1), ((1, 1, 1), 1.1), ((0.8, 0.75, 0.7), 1)]
)
def test_the_tags_tell_whether_the_curves_were_loaded(save, gains, power, through):
    tags, XYZ = calibrated(gains, power, measured_through=through)
    record = record_of(save(profile(tags)))
    assert remarks(record) == ["calibration-loaded" if through else "calibration-off"]
    np.testing.assert_allclose(record.content.XYZ, XYZ)


def test_lumi_is_the_white_through_the_curves(read):
    tags, _ = calibrated((0.8, 0.75, 0.7), 1, measured_through=False, relative=True)
    assert read(profile(tags))[0].white[1] == pytest.approx(TRUE.white[1], rel=2e-3)


def test_tags_that_fit_neither_way_are_not_decided(read):
    tags, _ = calibrated((1, 0.99, 0.98), 1, measured_through=False)
    (device,) = read(profile(tags | {f"{one}TRC": samples.para(0, 1.6) for one in "rgb"}))
    assert codes(device) == ["calibration-unclear"]
    assert not device.findings[0].is_note


@pytest.mark.skipif(not MEASUREMENTS.exists(), reason="needs the shared measurements")
@pytest.mark.parametrize("name", ["xrite-laptop-d65.icc", "asus-lut-only.icm"])
def test_real_x_rite_profiles_were_measured_without_their_curves(name):
    assert remarks(record_of(MEASUREMENTS / name)) == ["calibration-off"]


X, Y = (TRUE.white / TRUE.white.sum())[:2]
ODD_TAGS = {
    "x, y, 1": ({"wtpt": [X, Y, 1]}, ["white-implausible"]),
    "x, y, 100": ({"wtpt": [X, Y, 100]}, ["white-implausible"]),
    "x, y, z": ({"wtpt": [X, Y, 1 - X - Y]}, []),
    "white in cd/m²": ({"wtpt": TRUE.white}, []),
    "lumi as x, y, Y": ({"lumi": [X, Y, TRUE.white[1]]}, ["luminance-implausible"]),
}


@pytest.mark.parametrize("way", ODD_TAGS)
def test_odd_tags_are_recovered(read, way):
    changed, found = ODD_TAGS[way]
    tags = {name: XYZ_tag(value) for name, value in changed.items()}
    (device,) = read(profile(matrix_tags(TRUE, version=2) | tags))
    np.testing.assert_allclose(device.gamut.array, TRUE.array, atol=0.03)
    assert codes(device) == [*found, "profile-tags"]


@pytest.mark.parametrize(
    ("name", "value", "code"),
    [
        ("wtpt", [0.5, 1, 0.3], "white-implausible"),
        ("wtpt", [0, 0, 0], "white-unknown"),
        ("wtpt", samples.D50, "white-unknown"),
        ("lumi", [0.95, 1, 1.09], "luminance-implausible"),
        ("lumi", [0, 30000, 0], "relative-luminance"),
    ],
)
def test_tags_beyond_recovery_are_named(read, name, value, code):
    assert code in codes(read(profile(matrix_tags(TRUE, version=2) | {name: XYZ_tag(value)}))[0])


@pytest.mark.parametrize(
    ("table", "version", "lifted"), [("A2B0", 4, False), ("A2B1", 4, True), ("A2B0", 2, True)]
)
def test_the_perceptual_black_is_not_the_displays(save, table, version, lifted):
    share = 0.003479
    scaled = Gamut(*(share * TRUE.white + (1 - share) * TRUE.array))
    tags = samples.lut_tags(scaled, b"mAB ")
    tags[table] = tags.pop("A2B0")
    data = bytearray(profile(tags))
    data[8] = version
    record = record_of(save(bytes(data)))
    np.testing.assert_allclose(
        record.content.XYZ[:4], (scaled if lifted else TRUE).array, atol=0.02
    )
    assert ("black-perceptual" in remarks(record)) != lifted


@pytest.mark.parametrize(
    ("unit", "factor"), [("fL", 3.42626), ("cd/m2", 1), (" Foot_Lamberts ", 3.42626)]
)
def test_units_are_converted(read, unit, factor):
    devices = json.loads(samples.devices_json())["devices"][:1]
    for text in (
        cxf_with(f"<LuminanceUnitsType>{unit}</LuminanceUnitsType>"),
        samples.cgats(head=f'CGATS.17\nLUMINANCE_UNITS "{unit}"'),
        json.dumps({"Units": unit, "devices": devices}),
    ):
        (device,) = read(text)
        np.testing.assert_allclose(device.gamut.array, factor * LEFT, rtol=1e-5)
        assert codes(device) == ["gamma-assumed"]


def test_Lab_refers_to_the_illuminant_that_is_named(read):
    D65 = np.array([0.3127, 0.329, 0.3583]) / 0.329
    Lab = Readings("", CORNERS.rgb, XYZ_to_Lab(CORNERS.XYZ / 100, D65))
    text = samples.cgats(Lab, head='X\nILLUMINANT "D65"', fields="LAB_L LAB_A LAB_B")
    samples.assert_wall(read(text), ["wall"])


CXF = cxf3(("Targets", "Measurements", CORNERS))


@pytest.mark.parametrize("preview", ["ColorSRGB", "ColorAdobeRGB"])
def test_a_preview_is_no_signal(read, preview):
    wrong = f"<{preview}><R>9</R><G>9</G><B>9</B></{preview}>"
    samples.assert_wall(read(re.sub("(?=<ColorRGB>|<ColorCIEXYZ>)", wrong, CXF)), ["wall"])


def test_cxf_may_state_its_full_signal(read):
    text = CXF.replace("255.0", "1000").replace("<R>", "<MaxRange>1000</MaxRange><R>")
    samples.assert_wall(read(text), ["wall"])


CAL = (
    "CAL\n{}\nBEGIN_DATA_FORMAT\nRGB_I RGB_R RGB_G RGB_B\nEND_DATA_FORMAT\n"
    "BEGIN_DATA\n0 0 0 0\n1 1 1 1\nEND_DATA\n"
)
IN_LAB = Readings("", CORNERS.rgb, XYZ_to_Lab(CORNERS.XYZ, CORNERS.at(1)))
REMARKED = [
    (ti3().replace("CTI3", 'CTI3\nTV_OUTPUT_ENCODING "YES"'), "video-encoded"),
    (ti3() + CAL.format('TV_OUTPUT_ENCODING "yes"'), "video-encoded"),
    (ti3() + CAL.format('OUTPUT_ENCODING "16 255"'), "video-encoded"),
    (
        ti3() + CAL.format("BEGIN_ARGYLL_DISPCAL_ARGS\n-v -E -qm\nEND_ARGYLL_DISPCAL_ARGS"),
        "video-encoded",
    ),
    (ti3() + CAL.format('TV_OUTPUT_ENCODING "NO"'), "gamma-assumed"),
    (samples.cgats(head='CGATS.17\nMEASUREMENT_SOURCE "MeasurementCondition=M1"'), "maybe-print"),
    (samples.cgats() + samples.cgats(), "table-skipped"),
    (
        cxf3(("CalTargets", "CalMeasurements", CORNERS), ("Targets", "Measurements", CORNERS)),
        "table-skipped",
    ),
    (samples.cgats(IN_LAB, fields="LAB_L LAB_A LAB_B"), "white-unknown"),
]


@pytest.mark.parametrize(("text", "code"), REMARKED, ids=range(len(REMARKED)))
def test_what_changes_the_meaning_is_remarked_on(read, text, code):
    (device,) = read(text)
    assert set(codes(device)) - {"unit-unstated", "relative-luminance"} == {code, "gamma-assumed"}
    np.testing.assert_array_equal(device.readings.rgb[:4], FULL)


REFUSED = [
    (ti3().replace("DISPLAY", "OUTPUT"), "a printer"),
    (samples.cgats(head='CTI3\nCOLOR_REP "iRGB_XYZ"'), "a printer"),
    (samples.cgats().replace("RGB_R RGB_G RGB_B", "CMY_C CMY_M CMY_Y"), "a printer"),
    (profile(matrix_tags(TRUE), device_class=b"prtr"), "a printer"),
    (profile(matrix_tags(TRUE), device_class=b"scnr"), "a scanner"),
    (cxf_with("<MeasurementType>Colorimetric_Reflectance</MeasurementType>"), "a printer"),
    (cxf_with('<ProfileSettings DeviceType="Scanner"/>'), "a scanner"),
    (cxf_with("<LuminanceUnitsType>glims</LuminanceUnitsType>"), "'glims'"),
    (samples.cgats(head="CGATS.17\nUNITS glims"), "line 2.*'glims'"),
    (samples.cgats(head="CTI3\nOBSERVER 1978_2"), "line 2.*'1978_2'"),
    (CXF.replace("ColorRGB", "ColorSRGB"), "ColorSRGB only a preview"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=range(len(REFUSED)))
def test_what_cannot_be_used_is_refused_by_name(read, content, message):
    with pytest.raises(ReadError, match=f"wall.dat.*{message}"):
        read(content)


ORIGINS = {
    "line 10": (ti3(), "Argyll .ti3"),
    "patch Measurements2": (CXF, "CxF"),
    "tag targ, line 10": (profile({"targ": samples.text_tag(ti3())}), "ICC profile"),
    "device 'left', red": (samples.devices_json(), "JSON"),
    "device 0, red": (samples.npy([LEFT]), "NumPy"),
}


@pytest.mark.parametrize("origin", ORIGINS)
def test_a_record_says_how_it_was_read_and_where_red_stands(save, origin):
    content, kind = ORIGINS[origin]
    path, record = next(read_path(save(content), Source("")))
    assert record.origins[1] == f"{path}, {origin}"
    assert len(record.origins) == len(record.content)
    assert dict(record.how)["Format"].startswith(kind)
    assert dict(record.how).keys() >= {"Columns", "Unit"}
