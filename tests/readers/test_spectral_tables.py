"""One synthetic wall's spectra, laid out in the ways that meters and scripts do."""

from pathlib import Path

import numpy as np
import pytest

from tests.readers import samples
from tests.readers.other_samples import NANOMETRES, RGB, spectra
from tests.readers.samples import codes, table
from tilegamut import ReadError, read_readings
from tilegamut.model.observer import OBSERVERS, USUAL
from tilegamut.readers.record import Source
from tilegamut.readers.spectra.integration import Spectra

NM = [int(one) for one in NANOMETRES]
PATCHES = ["black", "red", "green", "blue", "white"]
LIGHT = {"P 1": spectra(), "P 2": spectra(peaks=(630, 530, 450))}
ONE = LIGHT["P 1"]
EACH = [
    (name, patch, list(one))
    for name in LIGHT
    for patch, one in zip(PATCHES, LIGHT[name].tolist(), strict=True)
]
PROPIXX = Path(__file__).parents[3] / "shared/measurements/propixx-spectra.csv"


def true(light, observer=USUAL):
    return Spectra.checked(NANOMETRES, light, Source("")).XYZ(observer)


def across(heading="{}", scale=1):
    rows = [[name, patch, *(scale * np.array(one))] for name, patch, one in EACH]
    return [["device", "patch", *map(heading.format, NM)], *rows]


def down(*headings, light=None, cell="{}"):
    light = np.vstack(list(LIGHT.values())) if light is None else light
    return [
        *headings,
        *([cell.format(nm), *row] for nm, row in zip(NM, light.T.tolist(), strict=True)),
    ]


def beside_XYZ():
    XYZ = [["X", "Y", "Z"], *np.vstack([true(one) for one in LIGHT.values()]).tolist()]
    return [[*row[:2], *colour, *row[2:]] for row, colour in zip(across(), XYZ, strict=True)]


def peaks_of_one(luminance):
    rows = [["device", "patch", *["Lv (fL)"] * luminance, *NM]]
    for name, patch, one in EACH:
        Y = true(np.array([one]))[0, 1] / 3.4262591
        rows.append([name, patch, *[Y] * luminance, *np.divide(one, max(one))])
    return rows


def turned(rows):
    return list(map(list, zip(*rows, strict=True)))


LONG = [
    [name, patch, nm, value] for name, patch, one in EACH for nm, value in zip(NM, one, strict=True)
]
LONG_HEADINGS = ["device", "patch", "Wavelength (nm)", "radiance (W/sr/m2/nm)"]
WALLS = {
    "across": table(across()),
    "across, nm": table(across("{} nm"), "\t"),
    "across, R's names": table(across("X{}")),
    "across, German": table(across("{}.0"), ";").replace(".", ","),
    "across, falling": table([row[:2] + row[:1:-1] for row in across()]),
    "unit above": table([["Spectral radiance in mW/(sr·m²·nm)"], *across(scale=1e3)]),
    "unit in headings": table(across("{} nm [uW/cm2/sr/nm]", 100)),
    "unit below": table(
        [across()[0], ["", "", *["mW/sr/m2/nm"] * len(NM)], *across(scale=1e3)[1:]]
    ),
    "unit beside": table(
        [
            [row[0], "unit" if row[0] == "device" else "mW/sr/m2/nm", *row[1:]]
            for row in across(scale=1e3)
        ]
    ),
    "beside XYZ": table(beside_XYZ()),
    "each scaled, beside Lv": table(peaks_of_one(luminance=True)),
    "below XYZ": table(turned(beside_XYZ())),
    "down": table(down(["nm", *(f"{name} {patch}" for name, patch, _ in EACH)])),
    "down, device last": table(down(["", *(f"{patch}_{name}" for name, patch, _ in EACH)])),
    "down, merged names": table(
        down(["", "P 1", *[""] * 4, "P 2"], ["Wavelength", *PATCHES * 2], cell="{}nm")
    ),
    "down, signals": table(
        down(
            ["device", *(name for name, _, _ in EACH)],
            *([name, *255 * one, *255 * one] for name, one in zip("RGB", RGB.T, strict=True)),
        )
    ),
    "down, in blocks": table(
        [row for name in LIGHT for row in down([name], ["λ", *PATCHES], light=LIGHT[name])]
    ),
    "long": table([LONG_HEADINGS, *LONG]),
    "long, by wavelength": table([LONG_HEADINGS, *sorted(LONG, key=lambda row: row[2])]),
    "long, with an index": table(
        [["", *LONG_HEADINGS], *([at, *row] for at, row in enumerate(LONG))]
    ),
    "sheets": samples.workbook(
        **{name: down(["nm", *PATCHES], light=LIGHT[name]) for name in LIGHT}
    ),
}


@pytest.mark.parametrize(
    ("way", "observer"),
    [
        *((way, USUAL) for way in WALLS),
        *((way, OBSERVERS[2]) for way in WALLS if "XYZ" in way or "Lv" in way),
    ],
    ids=str,
)
def test_every_layout_gives_the_same_wall(read, way, observer):
    devices = read(WALLS[way], observer=observer.name)
    assert [one.name for one in devices] == list(LIGHT)
    for device, light in zip(devices, LIGHT.values(), strict=True):
        np.testing.assert_allclose(device.readings.XYZ, true(light, observer), rtol=1e-9)
        assert all(finding.is_note for finding in device.findings)


@pytest.mark.parametrize("start", ["# ", ""])
def test_what_numpy_saves_with_a_black_of_no_light(read, start):
    light = ONE * [[0], [1], [1], [1], [1]]
    text = table(down([f"{start}wavelength", *PATCHES], light=light, cell="{:.18e}"), " ")
    np.testing.assert_allclose(read(text)[0].readings.XYZ, true(light))


NAMED = [[patch, *one] for patch, one in zip(PATCHES, ONE.tolist(), strict=True)]
FROM_SCRIPTS = {
    "micrometres": table(
        [["wavelength (µm)", *PATCHES], *([int(nm) / 1000, *row] for nm, *row in down(light=ONE))]
    ),
    "named quantity": table(
        down(["nm", *(f"Radiance {one} (W/sr/m²/nm)" for one in PATCHES)], light=ONE)
    ),
    "R, patches as row names": table([[f'"X{nm}"' for nm in NM], *NAMED], " "),
    "R, wavelengths as row names": table(down(PATCHES, light=ONE), " "),
    "R, numbered rows": table(
        [["nm", *PATCHES], *([at, *row] for at, row in enumerate(down(light=ONE), 1))], " "
    ),
    "NumPy, across": table([["#", *"RGB", *NM], *np.hstack([RGB, ONE]).tolist()], " "),
    "NumPy, commas": table([["# R", *"GB", *NM], *np.hstack([RGB, ONE]).tolist()]),
}


@pytest.mark.parametrize("way", FROM_SCRIPTS)
def test_tables_from_scripts(read, way):
    np.testing.assert_allclose(read(FROM_SCRIPTS[way])[0].readings.XYZ, true(ONE))


def test_a_long_table_of_bare_laser_lines(read):
    light = RGB @ (np.array([[640], [530], [465]]) == NANOMETRES)
    rows = [
        [patch, *pair]
        for patch, one in zip(PATCHES, light, strict=True)
        for pair in zip(NM, one, strict=True)
    ]
    (device,) = read(table([["patch", "nm", "value"], *rows]))
    np.testing.assert_allclose(device.readings.XYZ, true(light))


@pytest.mark.parametrize("observer", ["2015-10", "1964-10", "2015-2"])
@pytest.mark.parametrize("line", ["Observer: {}", "Observer {}"])
def test_a_table_of_XYZ_may_name_its_observer(read, line, observer):
    devices = read(f"{line.format(observer)}\n{samples.CSV}", observer=observer)
    assert f"observer-{observer}" in codes(devices[1])


def test_numbered_channels_are_named_by_their_colours(read):
    rows = [
        [at, level, *ONE[3 - at] * (level / 255) ** 2] for at in range(3) for level in (0, 128, 255)
    ]
    (device,) = read(table([["Primary", "Setting", *NM], *rows]))
    np.testing.assert_allclose(device.gamut.array[1:], true(ONE)[1:4], rtol=1e-4)
    assert (
        "0 is blue, 1 is green, 2 is red"
        in device.findings[codes(device).index("channels-named")].message
    )


@pytest.mark.skipif(not PROPIXX.exists(), reason="needs the shared measurements")
def test_a_real_projectors_ramps():
    (readings,) = read_readings(PROPIXX)
    assert [readings.at(one).argmax() for one in np.eye(3)] == [0, 1, 2]
    share = readings.at([0, 120 / 255, 0])[1] / readings.at([0, 1, 0])[1]
    assert share == pytest.approx(120 / 255, abs=0.03)  # its mirrors make it linear


def test_devices_numbered_like_wavelengths_are_no_spectrum(read):
    rows = [[number, *row[1:]] for number in range(400, 701, 20) for row in samples.NAMED_ROWS[:4]]
    assert len(read(table([samples.HEADINGS, *rows]))) == 16


def test_relative_spectra_are_not_compared(read):
    with pytest.raises(ReadError, match="no absolute luminance"):
        read(table([["intensity (a.u.)"], *across()]))


ACROSS = across()
REFUSED = {
    "line 3.*at 380, 'NaN' is not": table(
        [*ACROSS[:2], ["P 1", "red", *["NaN"] * len(NM)], *ACROSS[3:]]
    ),
    "more cells than headings": table([ACROSS[0][1:], *ACROSS[1:]]),
    "'Unit: furlongs' is no known": table([["Unit: furlongs"], *ACROSS]),
    "'counts' is no known": table([[*LONG_HEADINGS[:3], "counts"], *LONG]),
    "scaled to the same peak": table(peaks_of_one(luminance=False)),
    "glim.* is no known": table(down(["nm", *(f"{one} (glim)" for one in PATCHES)], light=ONE)),
    "no value at 385": table([LONG_HEADINGS, *LONG[:82], *LONG[83:]]),
    "do not say which patches": table(down(["nm", "radiance"], light=ONE[:1])),
}


@pytest.mark.parametrize("message", REFUSED)
def test_faults_are_refused(read, message):
    with pytest.raises(ReadError, match=message):
        read(REFUSED[message])
