"""Other people's measurements, read where they lie."""

import functools
import json

import numpy as np
import pytest

from tilegamut import optimize_gamut
from tilegamut.errors import ReadError
from tilegamut.fitting.checks import check_devices
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.gamut import CORNER_NAMES, CORNER_RGB
from tilegamut.readers import read_devices

# The mean ΔE2000 of `colprof -as` by `profcheck -k`; benchmarks/fit_against_argyll.py measures it.
ARGYLL = {
    "acer-xb271hu-a.ti3": 0.24,
    "acer-xb271hu-b.ti3": 0.29,
    "dell-u2718q-b.ti3": 0.43,
    "dell-up2516d.ti3": 0.24,
    "thinkpad-x61.ti3": 0.99,
}
NOT_ADDITIVE = {
    "koios-hdr-on.ti3": "white-dimmed",
    "rgbw-lcd-cgats17.txt": "white-boost",
    "panasonic-tv.icc": "white-tinted",
}


@functools.cache
def device_in(path):
    (device,) = read_devices(path)
    return device


def test_corners_are_read_and_the_model_keeps_to_them(measurements):
    for name, expected in json.loads((measurements / "expected.json").read_text()).items():
        device = device_in(measurements / name)
        found = {one.code: one.is_note for one in check_devices([device])}
        warned = [code for code, is_note in found.items() if not is_note]
        assert NOT_ADDITIVE[name] in found if name in NOT_ADDITIVE else not warned, name
        np.testing.assert_allclose(device.gamut.black, expected["black"], atol=1e-6)
        for corner in ("red", "green", "blue", "white"):
            rgb = CORNER_RGB[CORNER_NAMES.index(corner)]
            np.testing.assert_allclose(device.readings.at(rgb), expected[corner], atol=1e-6)
            distance = np.linalg.norm(device.signal_to_XYZ(rgb) - expected[corner])
            assert name in NOT_ADDITIVE or distance <= 0.02 * expected["white"][1], (name, corner)


@pytest.mark.parametrize("name", ARGYLL)
def test_the_fit_matches_or_beats_argyll(measurements, name):
    device = device_in(measurements / name)
    readings = device.readings
    errors = delta_E_2000(device.signal_to_XYZ(readings.rgb), readings.XYZ, readings.at(1))
    assert (device.fit.mean, device.fit.worst) == pytest.approx((errors.mean(), errors.max()))
    assert device.fit.mean <= ARGYLL[name]


def test_a_television_with_no_dark_colours_keeps_its_gamut(measurements):
    device = device_in(measurements / "panasonic-tv.icc")
    result = optimize_gamut([device], white="average")
    assert result.gamut.volume > device.gamut.volume / 2
    assert result.shortfall.worst < 0.5


def test_a_file_without_primaries_is_refused(measurements):
    with pytest.raises(ReadError, match="no reading of full red"):
        read_devices(measurements / "no-primaries.ti3")


@pytest.mark.parametrize(
    "name", ["asus-lut-only.icm", "canon-projector.icc", "benq-sw271-v2.icc", "benq-sw271-v4.icc"]
)
def test_a_profiles_tags_agree_with_its_readings(measurements, read, name):
    data = (measurements / name).read_bytes()
    for tag in (b"targ", b"CxF ", b"CIED", b"DevD"):
        data = data[:1000].replace(tag, b"none") + data[1000:]
    (from_tags,) = read(data)
    measured = device_in(measurements / name)
    assert from_tags.readings != measured.readings
    np.testing.assert_allclose(
        from_tags.gamut.array, measured.gamut.array, atol=0.03 * measured.white[1]
    )
