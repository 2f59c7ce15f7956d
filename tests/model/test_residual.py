import json
import pickle
from itertools import permutations

import numpy as np
import pytest

from tests.bent import bent, bent_wall, sagging
from tilegamut import Device, OptionError, Residual, ToneCurve, Zonotope
from tilegamut.model.colour import delta_E_2000

BOX = [[0, 0, 0], [41, 21, 2], [36, 72, 12], [18, 7, 95]]


def random_residual(size, top=(1, 1, 1)):
    values = np.random.default_rng(size).normal(0, 0.01, (size, size, size, 3))
    values[0, 0, 0] = 0
    return Residual(values, top)


def by_barycentres(residual, light):
    """Try each of a cell's six tetrahedra, and solve for the weights in the one that holds it."""
    size = len(residual.values)
    nodes = Residual.nodes(size, residual.top)
    cell = np.minimum(np.sqrt(light / residual.top) * (size - 1), size - 2).astype(int)
    for order in permutations(np.eye(3, dtype=int)):
        corners = tuple(np.cumsum([cell, *order], axis=0).T)
        weights = np.linalg.solve(np.vstack([nodes[corners].T, np.ones(4)]), [*light, 1])
        if weights.min() >= -1e-12:
            return light + weights @ residual.values[corners]
    raise AssertionError("no tetrahedron holds it")


@pytest.mark.parametrize("size", [2, 5, 17])
def test_the_table_is_interpolated_tetrahedrally_in_light(size):
    residual = random_residual(size, (1.2, 1.5, 1.1))
    shares = np.random.default_rng(0).random((60, 3)) ** 2
    ties = [[0.3, 0.3, 0.3], [0.3, 0.3, 0.1], [0.1, 0.3, 0.3], [1, 1, 1], [0, 1, 0]]
    lights = np.vstack([shares, ties]) * residual.top
    expected = [by_barycentres(residual, light) for light in lights]
    np.testing.assert_allclose(residual(lights), expected, atol=1e-12)


def test_beyond_the_table_the_nearest_face_holds():
    residual, light = random_residual(5), np.array([-0.2, 0.4, 1.7])
    face = light.clip(0, 1)
    np.testing.assert_allclose(residual(light) - light, residual(face) - face)
    assert np.isnan(residual([np.nan, 0.5, np.inf])[0])


@pytest.mark.parametrize("boost", [0, 0.5])
def test_a_device_shows_its_residual_and_undoes_it(boost):
    device = bent_wall(1, boost=boost)[0]
    plain = Device("plain", device.gamut, device.curves, device.shape)
    signals = np.random.default_rng(1).random((2000, 3))
    shown = device.signal_to_XYZ(signals)
    assert delta_E_2000(shown, plain.signal_to_XYZ(signals), device.white).mean() > 0.5
    again = device.signal_to_XYZ(device.drive_to_signal(device.XYZ_to_drive(shown)))
    assert delta_E_2000(shown, again, device.white).max() < 0.1
    np.testing.assert_array_equal(device.signal_to_XYZ([0, 0, 0]), device.gamut.black)
    np.testing.assert_array_equal(device.XYZ_to_drive(device.gamut.black), 0)
    np.testing.assert_array_equal(device.white, device.signal_to_XYZ([1, 1, 1]))


def test_light_beyond_the_box_is_inverted_too():
    device = bent(Device("a", BOX), lambda light: 0.4 * light * (1 - light.mean(-1, keepdims=True)))
    shown = device.drive_to_XYZ(np.random.default_rng(2).random((500, 3)))
    assert device.gamut.XYZ_to_rgb(shown).max() > 1.15
    again = device.drive_to_XYZ(device.XYZ_to_drive(shown))
    assert delta_E_2000(shown, again, device.white).max() < 0.5


def test_the_inverse_of_a_fold_is_continuous_and_in_range():
    device = bent(Device("a", BOX), lambda light: -0.6 * light**2)
    path = np.linspace([0, 0.1, 0], [0.6, 0.5, 0.7], 4001)
    drives = device.XYZ_to_drive(device.gamut.rgb_to_XYZ(path))
    assert drives.min() >= 0
    assert drives.max() <= 1
    assert np.abs(np.diff(drives, axis=0)).max() < 0.005


def test_a_residual_is_stored_whole():
    device = bent_wall(1)[0]
    device.residual.inverse(np.zeros(3))
    assert Device.from_dict(json.loads(json.dumps(device.to_dict()))) == device
    assert pickle.loads(pickle.dumps(device)) == device
    assert device != bent(device, lambda light: 0.5 * sagging(light))


@pytest.mark.parametrize(
    "damage", [{"values": "AAAA"}, {"values": "é"}, {"size": 16}, {"size": "x"}, {"top": [1, 0, 1]}]
)
def test_a_damaged_residual_is_refused(damage):
    data = bent_wall(1)[0].to_dict()
    with pytest.raises(OptionError, match=r"residual|malformed"):
        Device.from_dict(data | {"residual": data["residual"] | damage})


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (np.ones((2, 2, 2, 3)), "zero at black"),
        (np.zeros((2, 3, 2, 3)), "as many on each axis"),
        (np.full((2, 2, 2, 3), np.nan), "finite"),
    ],
)
def test_a_bad_table_is_refused(values, words):
    with pytest.raises(OptionError, match=words):
        Residual(values)


def test_a_residual_needs_a_box_or_a_boost():
    shape = Zonotope(BOX[0], [*BOX[1:], [30, 30, 30]])
    with pytest.raises(OptionError, match=r"'a'.*plain box or a white boost"):
        Device("a", shape, residual=random_residual(2))
    with pytest.raises(OptionError, match="give a Residual"):
        Device("a", BOX, residual=np.zeros((2, 2, 2, 3)))


def test_gamma_stands_for_curves():
    assert Device("a", BOX, gamma=2.4) == Device("a", BOX, (ToneCurve(2.4),) * 3)
    assert [curve.gamma for curve in Device("a", BOX, gamma=(2, 2.2, 2.4)).curves] == [2, 2.2, 2.4]
    with pytest.raises(OptionError, match="not both"):
        Device("a", BOX, 2.6, gamma=2.4)
    with pytest.raises(OptionError, match=r"'a'.*positive"):
        Device("a", BOX, gamma=0)
