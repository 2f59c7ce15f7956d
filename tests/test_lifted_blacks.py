"""From patches to the light on the wall, for synthetic devices whose blacks must be lifted."""

import re

import numpy as np
import pytest

from tests.exporters.programs import file_processor, opencolorio, through
from tests.toes import (
    BASES,
    EDGES,
    OLD_QUICK,
    bt1886,
    clipped,
    crushed,
    display,
    fading,
    fitted,
    jumping,
    power,
    random_display,
    read,
    srgb,
    steep,
    subtracted,
)
from tilegamut import Device, GamutWarning, Readings, export, fit_device, optimize_gamut
from tilegamut.fitting.patches import patch_list
from tilegamut.fitting.toe_doubt import doubt_about
from tilegamut.model.gamut import CORNER_RGB

BLACK = np.zeros(3)
DISPLAYS = {
    "sRGB": display(srgb, 4000),
    "sRGB 200:1": display(srgb, 200),
    "sRGB 20,000:1": display(srgb, 20000),
    "BT.1886": display(bt1886(1000), 1000),
    "BT.1886 20,000:1": display(bt1886(20000), 20000),
    "gamma 1.8": display(power(1.8), 20000),
    "gamma 2.8": display(power(2.8), 300),
    "crushed": display(crushed(17.5, power(2.2)), 10000),
    "crushed sRGB": display(crushed(16, srgb), 3000),
    "clipped": display(clipped(10, 2.4), 5000),
    "clipped between codes": display(clipped(18.63, 2.2), 20000),
    "steep": display(steep(18, 2.0), 8000),
    "fading": display(fading(10, 2.2), 5000),
    "unlike channels": display([srgb, crushed(9, power(2.4)), bt1886(3000)], 3000, (0.8, 1, 1.5)),
    "boosted": display(srgb, 3000, boost=lambda least: 0.3 * least),
    "boosted late": display(bt1886(2000), 2000, boost=lambda least: np.maximum(least - 0.5, 0)),
}


def worst_miss(show, device, lifts):
    wanted = show(BLACK) + lifts @ EDGES
    return np.abs(show(device.drive_to_signal(device.XYZ_to_drive(wanted))) / wanted - 1).max()


def wall(show, patches, times=6):
    """A device, and a plain one whose black is so many times brighter."""
    other = display(power(2.2), EDGES[:, 1].sum() / (times * show(BLACK)[1]))
    return [fitted("lifted", show, patches), fitted("other", other, patches)]


def lift_findings(devices, code="lift-extrapolated", **options):
    findings = optimize_gamut(devices, white="D65", **options).findings
    return [finding for finding in findings if finding.code == code]


@pytest.mark.parametrize(
    ("name", "size"),
    [(name, "quick") for name in DISPLAYS] + [(name, "thorough") for name in list(DISPLAYS)[::4]],
)
def test_any_lift_is_met_to_five_percent(name, size):
    lifts = np.geomspace(1e-7, 0.02, 60)[:, None, None] * [[1, 1, 1], [1, 0.7, 0.3], [0.5, 0.8, 1]]
    show = DISPLAYS[name]
    assert worst_miss(show, fitted(name, show, patch_list(size)), lifts) < 0.05


@pytest.mark.parametrize("crush", ["shifted", "subtracted", "both"])
@pytest.mark.parametrize("base", BASES)
def test_a_corner_between_two_patches_is_found(base, crush):
    show = random_display(base, crush, 20000, np.random.default_rng(list((base + crush).encode())))
    lifts = np.geomspace(1e-7, 0.02, 200)[:, None] * np.ones(3)
    assert worst_miss(show, fitted(base, show, patch_list()), lifts) < 0.05


@pytest.mark.parametrize("name", ["sRGB", "BT.1886 20,000:1", "crushed", "clipped between codes"])
def test_the_match_survives_images_and_exports(name, tmp_path):
    opencolorio()
    show = DISPLAYS[name]
    result = optimize_gamut(wall(show, patch_list(), times=1.5), white="D65")
    export(result, tmp_path / "out", formats=["clf", "cube"])
    pixel = np.zeros((1, 3))
    for sent in (
        result.apply("lifted", pixel.astype(np.uint16)) / 65535,
        result.apply("lifted", pixel.astype(np.float32)),
        through(file_processor(tmp_path / "out/lifted.clf"), pixel),
        through(file_processor(tmp_path / "out/lifted.cube"), pixel),
    ):
        np.testing.assert_allclose(show(sent)[0], result.gamut.black, rtol=0.05)


@pytest.mark.parametrize("curve", [power(2.2), srgb, bt1886(1000), crushed(12, power(2.2))])
def test_meter_noise_is_not_taken_for_a_toe(curve):
    show, random = display(curve, 1000), np.random.default_rng(0)
    device = fit_device(Readings("a", patch_list(), read(show(patch_list()), 0.002, random)))
    assert worst_miss(show, device, np.geomspace(2e-4, 5e-3, 9)[:, None] * np.ones(3)) < 0.08


def test_a_plain_power_keeps_its_gamma_and_short_table():
    curve = fitted("a", display(power(2.4), 5000), patch_list()).curves[0]
    assert (curve.gamma, len(curve.knots)) == (pytest.approx(2.4, abs=0.01), 33)


def test_a_lift_below_the_darkest_patch_warns_with_its_possible_error():
    show = display(lambda s: s * np.maximum(s, 16 / 255) ** 1.2, 4000)  # straight below code 16
    devices = wall(show, OLD_QUICK, times=2)
    with pytest.warns(GamutWarning, match="extrapolated for lifted.*code 16.*--no-lift-black"):
        (finding,) = lift_findings(devices)
    assert (finding.devices, finding.is_note) == (("lifted",), False)
    result = optimize_gamut(devices, white="D65")
    sent = result.correction("lifted")(BLACK)
    assert f"code {255 * sent[1]:.1f} " in finding.message
    error = show(sent)[1] / result.gamut.black[1] - 1
    assert error > 0.5
    assert float(finding.message.split()[-2]) == pytest.approx(100 * error, abs=2)
    assert not lift_findings(devices, lift_black=False)


@pytest.mark.parametrize(
    ("patches", "times"),
    [(patch_list(), 1.05), (patch_list("thorough"), 1.05), (OLD_QUICK, 1.001), (OLD_QUICK, 40)],
    ids=["quick", "thorough", "no real lift", "lift above the darkest patch"],
)
def test_a_supported_lift_does_not_warn(patches, times):
    assert not lift_findings(wall(DISPLAYS["sRGB"], patches, times))


def test_corners_alone_get_one_note_and_stated_curves_none():
    lifted, other = wall(DISPLAYS["sRGB"], CORNER_RGB)
    (finding,) = lift_findings([lifted, fitted("twin", DISPLAYS["sRGB"], CORNER_RGB), other])
    assert (finding.devices, finding.is_note) == (("lifted", "twin"), True)
    assert not lift_findings([Device(each.name, each.gamut, 2.2) for each in (lifted, other)])


def test_a_bright_patch_does_not_show_the_toe_of_its_darkest_channel():
    assert lift_findings(wall(DISPLAYS["sRGB"], np.vstack([OLD_QUICK, 1 - np.eye(3) * 254 / 255])))


def greys_named(finding):
    return [int(code) for code in re.findall(r"\d+", finding.remedy)]


def with_greys(patches, codes):
    return np.vstack([patches, np.outer(codes, np.ones(3)) / 255])


def black_miss(show, devices):
    result = optimize_gamut(devices, white="D65")
    return abs(show(result.correction("lifted")(BLACK))[1] / result.gamut.black[1] - 1)


def percent_in(finding):
    return float(finding.message.split()[-2].replace(",", "")) / 100


def test_a_hidden_second_corner_warns_and_the_greys_named_settle_it():
    show = display(crushed(4, subtracted(8.3, srgb)), 15000)
    devices = wall(show, patch_list(), times=1.5)
    with pytest.warns(GamutWarning, match="uncertain for lifted.*patches at 12 and 16"):
        (finding,) = lift_findings(devices, "lift-uncertain")
    assert (finding.devices, finding.is_note) == (("lifted",), False)
    assert greys_named(finding) == [13, 14, 15]
    assert black_miss(show, devices) > 0.1
    assert percent_in(finding) == pytest.approx(black_miss(show, devices), abs=0.02)

    devices = wall(show, with_greys(patch_list(), greys_named(finding)), times=1.5)
    assert black_miss(show, devices) < 0.05
    assert not lift_findings(devices, "lift-uncertain")


def test_a_jump_warns_until_only_the_device_can_be_changed():
    show = display(jumping(10.5, power(2.4)), 5000)
    devices = wall(show, patch_list(), times=2)
    (finding,) = lift_findings(devices, "lift-uncertain")
    assert greys_named(finding) == [9, 10, 11]
    assert 0.1 < black_miss(show, devices) <= percent_in(finding) + 0.01
    assert not lift_findings(devices, "lift-uncertain", lift_black=False)

    devices = wall(show, with_greys(patch_list(), [9, 10, 11]), times=2)
    (finding,) = lift_findings(devices, "lift-uncertain")
    assert finding.remedy.startswith("Raise its brightness")


@pytest.mark.parametrize(("floor", "warns"), [(0.002, False), (0.03, True)])
def test_a_meter_too_noisy_for_the_lift_warns(floor, warns):
    show, patches = display(power(2.2), 2000), patch_list()
    noisy = Readings("lifted", patches, read(show(patches), floor, np.random.default_rng(0)))
    devices = [fit_device(noisy), Device("other", display(power(2.2), 1300)(CORNER_RGB[:4]))]
    findings = lift_findings(devices, "lift-uncertain")
    assert ["several times" in each.remedy for each in findings] == [True] * warns
    assert (black_miss(show, devices) > 0.05) == warns


@pytest.mark.parametrize("name", ["sRGB 20,000:1", "gamma 1.8", "clipped between codes", "boosted"])
def test_a_lift_that_the_readings_pin_is_not_uncertain(name):
    show = DISPLAYS[name]
    device = fitted("lifted", show, patch_list())
    for times in (1.05, 1.3, 2, 5, 20):
        assert doubt_about(device, times * show(BLACK), 0.05) is None
