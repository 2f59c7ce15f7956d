import json

import numpy as np
import pytest

from tests.readers import samples
from tests.readers.samples import LEFT, WALL, assert_wall, codes, devices_json, xyY
from tilegamut import optimize_gamut
from tilegamut.errors import ReadError
from tilegamut.model.gamut import CORNER_NAMES
from tilegamut.model.shapes import WhiteBoost

ZONOTOPE = {"kind": "zonotope", "black": [0, 0, 0], "primaries": [*LEFT[1:].tolist(), [9, 9, 9]]}


def by_name(convert):
    return {
        name: dict(zip(CORNER_NAMES, map(convert, corners.tolist()), strict=False))
        for name, corners in WALL.items()
    }


@pytest.mark.parametrize(
    "data",
    [
        json.loads(devices_json()),
        json.loads(devices_json())["devices"],
        by_name(list),
        by_name(lambda XYZ: dict(zip("XYZ", map(str, XYZ), strict=True))),
        by_name(lambda XYZ: dict(zip("xyY", xyY(XYZ), strict=True))),
        {name: corners.tolist() for name, corners in WALL.items()},
    ],
)
def test_layouts(read, data):
    assert_wall(read(json.dumps(data)))


def test_a_stored_result_gives_back_its_devices_whole(read, save):
    gamut = samples.device().gamut
    boosted = samples.device(shape=WhiteBoost(gamut, 0.3 * gamut.white))
    (fitted,) = read(samples.ti3(samples.measure(boosted)))
    assert fitted.shape
    devices = [fitted, *read(samples.CSV)]
    assert read(optimize_gamut(devices).to_json()) == devices


def test_gamma_replaces_only_what_was_assumed(read):
    devices = [*read(samples.CSV), *read(samples.ti3(samples.measure(samples.device())))]
    left, _, fitted = read(optimize_gamut(devices).to_json(), gamma=2.6)
    assert (left.curves[0].gamma, codes(left)) == (2.6, [])
    assert fitted == devices[2]


def test_a_shape_needs_no_corners_and_scales_with_its_device(read):
    text = json.dumps({"name": "a", "shape": ZONOTOPE, "gamma": 2.4})
    (device,) = read(text, luminance={"a": 50})
    assert (device.shape.channels, device.curves[0].gamma) == (4, 2.4)
    assert device.white[1] == pytest.approx(50)
    np.testing.assert_allclose(device.gamut.array, device.shape.gamut.array)


REFUSED = {
    "device 'left': 'red' must be three finite": devices_json().replace("24.3", "NaN"),
    "line 2, column 2: is not valid JSON": '{"devices": [],\n }',
    "key 'red' twice": devices_json().replace("green", "red"),
    "no devices in it": '{"a": 1}',
    "format version 99; upgrade": '{"format_version": 99}',
    "device 'a': ": json.dumps({"name": "a", "shape": {"kind": "ball"}}),
}


@pytest.mark.parametrize("message", REFUSED)
def test_faults_are_refused_with_their_place(read, message):
    with pytest.raises(ReadError, match=f"wall.dat.*{message}"):
        read(REFUSED[message])
