import numpy as np
import pytest

from tests.readers.samples import table, workbook, xyY
from tests.readers.tables import FL, XYZ, assert_left, in_xyY, named, said, sets, warned
from tilegamut import ReadError, Result, optimize_gamut, read_devices
from tilegamut.cli.summary import summary
from tilegamut.result.summary.survey import with_unit

IN_FL, PLAIN = named(factor=FL), named()
SQUARE_FOOT = 0.3048**2


def turned(text):
    return table(zip(*(line.split(",") for line in text.splitlines()), strict=True))


def beside(headings, scale, factor=1.0):
    return named(headings, lambda one: [one[1] / factor, *one * scale(one)])


STATED = {
    **{
        title: f"{title}\n{IN_FL}"
        for title in (
            "Units,fL",
            "Luminance unit:,ft-L,,",
            "# all values in foot-lamberts",
            "Hall 2 (fL)",
            "Einheit,fL\nDatum,3.4.2026",
            "Meter,Units\nK10,ftL",
            "Luminance unit,fL\nIlluminance unit,lx",
            "Room 3, target 14 fL, values in fL",
            "Target,48 cd/m2\nUnit = FL",
        )
    },
    "footer": f"{IN_FL}\nReadings are in fL.\n",
    "under the headings": IN_FL.replace("Z\n", "Z\n,[fL],[fL],[fL]\n"),
    "column, once": named("X,Y,Z,Unit", lambda one: [*one, "fL" if one[1] < 1 else ""], FL),
    "turned": f"Units,fL\n{turned(IN_FL)}",
    "workbook": workbook(a=[line.split(",") for line in f"Unit:,fL\n{IN_FL}".splitlines()]),
    **{
        unit: in_xyY(f"x,y,{unit}", factor)
        for unit, factor in {
            "Y (cd/ft2)": 1 / SQUARE_FOOT,
            "Lv [cd/ft²]": 1 / SQUARE_FOOT,
            "Y cd/sq ft": 1 / SQUARE_FOOT,
            "Y (kcd/m2)": 1e3,
            "Y [mcd/m^2]": 1e-3,
            "Y (µcd/m²)": 1e-6,
            "L (cd/cm2)": 1e4,
            "Y (cd·m⁻²)": 1,
            "Y..cd.m.2.": 1,
            "Y_cdm2": 1,
            "Luminance [cd/sqm]": 1,
            "Y (asb)": 1 / np.pi,
            "Y (millilambert)": 10 / np.pi,
            "Jasność [cd/m2]": 1,
            "Y_fL": FL,
            "YfL": FL,
        }.items()
    },
    "Lv beside XYZ to 100": beside("Lv (cd/m2),X,Y,Z", lambda _: 100 / XYZ[4, 1]),
    "fL beside XYZ to 1": beside("Luminance (fL),X,Y,Z", lambda _: 1 / XYZ[4, 1], FL),
    "each row to 100": beside("L [nit],X,Y,Z", lambda one: 100 / one[1]),
    "Lv and the same XYZ": beside("Lv [cd/m2],X,Y,Z", lambda _: 1),
    "Lv in a title's unit": "Units,fL\n" + beside("Lv,X,Y,Z", lambda _: 1, FL),
    "relative Y too": named("x,y,Y (%),Y (cd/m2)", lambda one: [*xyY(one / 1.187), one[1]]),
    "relative XYZ too": named("X %,Y %,Z %,X,Y (nits),Z", lambda one: [*one / 2, *one]),
}


@pytest.mark.parametrize("way", STATED)
def test_a_stated_unit_is_converted(read, way):
    (device,) = read(STATED[way])
    assert_left(device)
    assert (device.name, device.unit, warned([device])) == ("wall", "cd/m²", set())


@pytest.mark.parametrize(
    "title",
    [
        "Target white: 14 fL",
        "Ambient light [lx],5",
        "White,34.6,fL",
        "Cinema Lux, Orlando, FL",
        "6000 lumens, lamp 100 %",
        "Relative humidity,40",
        "Normalized,no",
        "Units: mm",
        "Unit: B2",
        "Logged by CD (FC)",
    ],
)
def test_other_figures_in_a_title_state_no_unit(read, title):
    (device,) = read(f"{title}\n{PLAIN}")
    assert_left(device)
    assert (device.unit, warned([device])) == ("", set())


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (in_xyY("x,y,Y (cd/yd2)"), "cd/yd2"),
        (in_xyY("x,y,Y [W/sr/m2]"), "W/sr/m2"),
        (named("X (counts),Y (counts),Z (counts)"), "counts"),
        (in_xyY("x,y,log Y (cd/m2)"), "log"),
        (in_xyY("x,y,Y (x100 cd/m2)"), "x100 cd/m2"),
        (f"Units,skot\n{PLAIN}", "skot"),
        (named("X,Y,Z,Units", lambda one: [*one, "bril"]), "bril"),
        (named(cells=lambda one: [f"{value} cd/yd2" for value in one]), "cd/yd2"),
    ],
    ids=range(8),
)
def test_a_unit_that_cannot_be_converted_is_refused_by_name(read, text, name):
    with pytest.raises(ReadError, match=f"line .*'{name}' is not a unit"):
        read(text)


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        (in_xyY("x,y,Y (skot)"), "unit-unknown", "skot"),
        (in_xyY("x,y,Y skot"), "unit-unknown", "skot"),
        (f"Unit: skot\n{PLAIN}", "unit-unknown", "skot"),
        (named("X [q],Y [q],Z [q]"), "unit-unknown", "[q]"),
        ("Units,fL\n" + named("X,Y (cd/m2),Z"), "unit-conflict", "'fL'"),
        (named("Lv,X,Y,Z", lambda one: [one[1] ** 0.5, *one]), "luminance-column", "'Lv'"),
    ],
    ids=range(6),
)
def test_a_doubt_about_the_unit_is_named(read, text, code, words):
    devices = read(text)
    assert warned(devices) == {code}
    assert words in said(devices)
    assert_left(devices[0])


@pytest.mark.parametrize("heading", ["L*", "L", "Brightness", "Lux", "Ambient (lx)"])
def test_other_columns_of_light_leave_XYZ_alone(read, heading):
    is_lightness = heading in ("L", "L*")
    text = named(
        f"X,Y,Z,{heading}", lambda one: [*one, 20 * one[1] ** (1 / 3) if is_lightness else 5]
    )
    (device,) = read(text)
    assert_left(device)
    assert (device.unit, warned([device])) == ("", set())


def test_each_section_has_its_own_unit(read):
    for text in (
        f"left\nUnits,fL\n{IN_FL}right\nUnits,cd/m2\n{PLAIN}",
        f"left\n{IN_FL}Units,fL\nright\n{PLAIN}Units,cd/m2\n",
    ):
        left, right = read(text)
        assert (left.name, right.name) == ("left", "right")
        assert_left(left)
        assert_left(right)


def test_each_device_is_scaled_to_its_own_luminance(read):
    rows = [
        [name, patch, factor * one[1], *one / XYZ[4, 1]]
        for name, factor in (("a", 1), ("b", 1.5))
        for patch, one in zip("KRGBW", XYZ, strict=True)
    ]
    a, b = read(table([["device", "patch", "Lv", *"XYZ"], *rows]))
    assert_left(a)
    assert_left(b, 1.5)


@pytest.mark.parametrize("other", ["Y (lx)", "Ev", "E [fc]", "Y (lm)"])
def test_lux_is_not_compared_with_luminance(save, other):
    paths = save(in_xyY("x,y,Y (cd/m2)"), "a.csv"), save(in_xyY(f"x,y,{other}"), "b.csv")
    with pytest.raises(ReadError, match=r"of b are in l[xm], but those of a in cd/m²"):
        read_devices(paths)
    assert_left(read_devices(paths, luminance=2 * XYZ[4, 1])[1], 2)
    assert [one.unit for one in read_devices(paths, relative=True)] == ["cd/m²", ""]


def test_foot_candles_are_lux_but_no_device_has_two_kinds(save):
    paths = save(in_xyY("x,y,Ev [lx]"), "a.csv"), save(in_xyY("x,y,Ev [fc]", 1 / SQUARE_FOOT), "b")
    for device in read_devices(paths):
        assert_left(device)
        assert device.unit == "lx"
    mixed = named("X,Y,Z,Unit", lambda one: [*one, "lx" if one[1] > 50 else "nit"])
    with pytest.raises(ReadError, match="in cd/m² and lx"):
        read_devices(save(mixed))


@pytest.mark.parametrize(("heading", "unit"), [("Y", None), ("Y (lux)", "lx"), ("Y (fL)", "cd/m²")])
def test_only_a_stated_unit_is_printed(read, heading, unit):
    text = sets("device", ("a", 1), ("b", 1.1)).replace(",Y,", f",{heading},")
    result = optimize_gamut(read(text), white="D65")
    for one in (result, Result.from_json(result.to_json())):
        assert one.unit == unit
        assert ("cd/m" in summary(one)) == (unit == "cd/m²")
        assert "relative" not in summary(one)
        assert with_unit("White", one) == f"White ({unit or 'Y'})"
    assert optimize_gamut(result.wall.array, white="D65").stated_unit is None
    assert optimize_gamut(result.wall.array, white="D65").unit == "cd/m²"  # as released
