import itertools

import numpy as np
import pytest

from tests.readers import samples
from tests.readers.samples import (
    CORNERS,
    LEFT,
    XYZ_tag,
    assert_wall,
    codes,
    curv,
    cxf3,
    lut_tags,
    matrix_tags,
    para,
    profile,
    text_tag,
    zipped_tag,
)
from tilegamut import Gamut
from tilegamut.errors import ReadError
from tilegamut.model.colour import XYZ_to_Lab, XYZ_to_xy
from tilegamut.model.readings import Readings
from tilegamut.model.spaces import colour_space

P3 = colour_space("Display P3").gamut(160)
SIGNALS = np.linspace(0, 1, 52)
SRGB = np.where(SIGNALS < 0.04045, SIGNALS / 12.92, ((SIGNALS + 0.055) / 1.055) ** 2.4)
SRGB_PARAMETERS = (2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)


@pytest.mark.parametrize("version", [2, 4])
def test_display_p3_comes_back_at_d65(read, version):
    (device,) = read(profile(matrix_tags(P3, version=version)))
    np.testing.assert_allclose(device.gamut.array, P3.array, atol=0.01)
    np.testing.assert_allclose(XYZ_to_xy(device.white), [0.3127, 0.3290], atol=5e-5)


def test_arts_gives_the_adaptation(read):
    tags = matrix_tags(P3, version=2) | {"arts": samples.tag(b"sf32", samples.fixed(np.eye(3)))}
    for channel, edge in zip("rgb", P3.edges, strict=True):
        tags[f"{channel}XYZ"] = XYZ_tag(edge * samples.D50 / P3.white)
    np.testing.assert_allclose(read(profile(tags))[0].gamut.array, P3.array, atol=0.01)


@pytest.mark.parametrize(
    ("curve", "light"),
    [
        (curv(), SIGNALS),
        (curv(461), SIGNALS ** (461 / 256)),
        (curv(*np.rint(65535 * SRGB).astype(int)), SRGB),
        (para(0, 2.6), SIGNALS**2.6),
        (para(1, 2, 1.25, -0.25), np.maximum(1.25 * SIGNALS - 0.25, 0) ** 2),
        (para(2, 2, 0.99, 0, 0.0199), (0.99 * SIGNALS) ** 2 + 0.0199),
        (para(3, *SRGB_PARAMETERS), SRGB),
        (
            para(4, 1, 0.5, 0.4, 1.5, 0.48, 0.1, 0.02),
            np.minimum(1.5 * SIGNALS + 0.02, 0.5 * SIGNALS + 0.5),
        ),
    ],
    ids=range(8),
)
def test_curves_are_read(read, curve, light):
    (device,) = read(profile(matrix_tags(P3, curve)))
    greys = device.signal_to_XYZ(np.outer(SIGNALS, [1, 1, 1]))
    np.testing.assert_allclose(greys[:, 1] / 160, light, atol=1e-4)


@pytest.mark.parametrize("version", [2, 4])
def test_the_black_point_lifts_black_and_keeps_white(read, version):
    black = np.array([0.3, 0.3, 0.5])
    stored = samples.adaptation_tags(P3.white)[1] @ black if version == 4 else black / 160
    (device,) = read(profile(matrix_tags(P3, version=version) | {"bkpt": XYZ_tag(stored)}))
    np.testing.assert_allclose([device.gamut.black, device.white], [black, P3.white], atol=0.01)


def test_without_lumi_the_luminance_is_relative(read):
    tags = matrix_tags(P3)
    del tags["lumi"]
    (device,) = read(profile(tags))
    assert device.white[1] == pytest.approx(100)
    assert "relative-luminance" in codes(device)


@pytest.mark.parametrize("kind", [b"mft2", b"mAB "])
def test_a_table_outranks_the_matrix_beside_it(read, kind):
    (device,) = read(profile(matrix_tags(P3) | lut_tags(Gamut(*LEFT), kind)))
    np.testing.assert_allclose(device.gamut.array, LEFT, atol=0.02)
    assert device.curves[0].mid_gamma == pytest.approx(2.2, abs=0.01)


@pytest.mark.parametrize(
    ("kind", "width", "full", "tolerance"), [(b"mft1", 1, 255, 1.5), (b"mft2", 2, 65280, 0.02)]
)
def test_tables_in_Lab(read, kind, width, full, tolerance):
    tags, to_pcs = samples.adaptation_tags(Gamut(*LEFT).white)
    nodes = list(itertools.product(np.linspace(0, 1, 9), repeat=3))
    Lab = XYZ_to_Lab(samples.device().signal_to_XYZ(nodes) @ to_pcs.T, samples.D50)
    curves = np.tile(np.linspace(0, 256**width - 1, 256), 3)
    grid = (Lab + np.array([0, 128, 128])) / [100, 255, 255] * full
    entries = np.rint(np.concatenate([curves, grid.ravel(), curves])).astype(f">u{width}")
    head = bytes([3, 3, 9, 0]) + samples.fixed(np.eye(3)) + b"\1\0\1\0" * (width - 1)
    tags["A2B0"] = samples.tag(kind, head + entries.tobytes())
    (device,) = read(profile(tags, pcs=b"Lab "))
    np.testing.assert_allclose(device.readings.XYZ[:4], LEFT, atol=tolerance)


BEFORE = Readings("", CORNERS.rgb[::-1], 1.5 * CORNERS.XYZ[::-1])
EMBEDDED = {
    "ti3": {"targ": text_tag(samples.ti3())},
    "ti3 without luminance": {"targ": text_tag(samples.ti3(absolute=False))},
    "loose CGATS": {"targ": text_tag(samples.cgats())},
    "CxF 2": {"targ": text_tag(samples.cxf2())},
    "CxF 3": {"CxF": zipped_tag(cxf3(("Targets", "Measurements", CORNERS)).encode())},
    "two series": {
        "CxF": zipped_tag(
            cxf3(
                ("CalTargets", "CalMeasurements", BEFORE), ("Targets", "Measurements", CORNERS)
            ).encode()
        )
    },
    "two series of one name": {
        "CxF": zipped_tag(
            cxf3(("Targets", "Measurements", BEFORE), ("Targets", "Measurements", CORNERS)).encode()
        )
    },
}


@pytest.mark.parametrize("way", EMBEDDED)
def test_embedded_readings_outrank_the_tags(read, way):
    (device,) = read(profile(matrix_tags(P3) | {"lumi": XYZ_tag(CORNERS.at(1))} | EMBEDDED[way]))
    np.testing.assert_allclose(device.gamut.array, LEFT, rtol=1e-6)
    assert codes(device) == ["gamma-assumed"]


def test_cxf_on_its_own(read):
    assert_wall(read(samples.cxf2()), ["wall"])


@pytest.mark.parametrize(
    "text",
    [
        samples.ti3()[:-30],
        cxf3(("Targets", "Measurements", Readings("", CORNERS.rgb, CORNERS.XYZ[::-1]))),
    ],
    ids=["cut short", "out of order"],
)
def test_unusable_readings_fall_back_on_the_tags_aloud(read, text):
    (device,) = read(profile(matrix_tags(P3) | {"targ": text_tag(text)}))
    np.testing.assert_allclose(device.gamut.array, P3.array, atol=0.01)
    assert "readings-unusable" in codes(device)


@pytest.mark.parametrize(("gamma", "loaded"), [(1.0, False), (1.1, True)])
def test_video_card_curves_are_noted(read, gamma, loaded):
    vcgt = samples.tag(b"vcgt", b"\0\0\0\1" + samples.fixed([gamma, 0, 1] * 3))
    (device,) = read(profile(matrix_tags(P3) | {"vcgt": vcgt}))
    assert ("calibration-loaded" in codes(device)) == loaded


REFUSED = {
    "not of an RGB display": profile(matrix_tags(P3), device_class=b"prtr"),
    "ends before its tag": profile(matrix_tags(P3))[:-20],
    "no rXYZ tag": profile({}),
    "tag chad: has no inverse": profile(matrix_tags(P3) | {"chad": bytes(44)}),
    "does not rise": profile(matrix_tags(P3, curv(9, 9))),
}


@pytest.mark.parametrize("message", REFUSED)
def test_faults_are_refused(read, message):
    with pytest.raises(ReadError, match=f"wall.dat.*{message}"):
        read(REFUSED[message])
