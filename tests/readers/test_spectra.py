"""Spectra, against sums by colour-science of the same synthetic light at every nanometre."""

import json
import subprocess
import sys
import warnings
from functools import cache

import numpy as np
import pytest

from tests.readers import samples
from tests.readers.other_samples import RGB, spectra, spectral_cgats, spectral_cxf
from tests.readers.samples import codes
from tilegamut import (
    GamutWarning,
    OptionError,
    ReadError,
    Result,
    check_devices,
    read_devices,
    read_readings,
)
from tilegamut.cli.main import main
from tilegamut.model.observer import OBSERVERS, USUAL, named_observer
from tilegamut.readers.record import Source
from tilegamut.readers.spectra import matching_functions as tables
from tilegamut.readers.spectra.integration import Spectra
from tilegamut.readers.spectra.units import spectral_unit

with warnings.catch_warnings(), np.printoptions():
    warnings.simplefilter("ignore")
    import colour

TEN = OBSERVERS[1]
LASERS = (638.4, 532.3, 465.7)


def functions(observer):
    return colour.MSDS_CMFS[f"CIE {observer.year} {observer.degrees} Degree Standard Observer"]


@cache
def truth(observer=USUAL):
    return 683 * spectra(functions(observer).wavelengths) @ functions(observer).values


def assert_true(device, observer=USUAL, scale=1.0):
    np.testing.assert_allclose(device.readings.XYZ, scale * truth(observer), rtol=2e-3, atol=2e-3)


@pytest.mark.parametrize("observer", OBSERVERS, ids=str)
def test_each_observer(read, observer):
    assert_true(read(spectral_cgats(spectra()), observer=observer.name)[0], observer)
    known = functions(observer)
    np.testing.assert_array_equal(tables.matching_functions(observer)[1], known.values)
    imported = tables._by_import(known.name)
    np.testing.assert_array_equal(list(imported.values()), known.values)
    daylight = colour.SDS_ILLUMINANTS["D65"]
    XYZ = np.interp(known.wavelengths, daylight.wavelengths, daylight.values) @ known.values
    np.testing.assert_allclose(XYZ[:2] / XYZ.sum(), observer.daylight, atol=6e-5)


def test_reading_spectra_does_not_import_the_library(save):
    script = (
        "import sys, tilegamut; tilegamut.read_devices(sys.argv[1]); print('colour' in sys.modules)"
    )
    command = [sys.executable, "-c", script, save(spectral_cgats(spectra()))]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "False\n"


@pytest.mark.parametrize(("step", "error"), [(0.1, 5e-4), (1, 5e-4), (2, 2e-3), (5, 0.01)])
def test_laser_lines_keep_their_power_and_place(step, error):
    nm = np.arange(380, 780, step)
    # A spectrometer shares a line between the two nearest samples.
    values = np.maximum(1 - np.abs(nm - np.array(LASERS)[:, None]) / step, 0) / step
    read = Spectra.checked(nm, values, Source(""))
    true = 683 * functions(USUAL)[np.array(LASERS)]
    assert (np.abs(read.XYZ(USUAL) - true) <= error * true.max(axis=1, keepdims=True)).all()
    assert read.doubts() == ()


def test_uneven_and_falling_wavelengths():
    nm = 780 - 400 * np.linspace(0, 1, 150) ** 1.3
    XYZ = Spectra.checked(nm, spectra(nm), Source("")).XYZ(USUAL)
    np.testing.assert_allclose(XYZ, truth(), rtol=2e-3)


@pytest.mark.parametrize(
    ("nm", "width", "doubts"),
    [
        (np.arange(380.0, 731, 10), 18, []),
        (np.arange(380.0, 731, 10), 4, ["spectrum-coarse"]),
        (np.arange(440.0, 651, 5), 18, ["spectrum-short"]),
        (np.arange(440.0, 651, 1), 1, []),
    ],
)
def test_poor_sampling_is_named(nm, width, doubts):
    found = Spectra.checked(nm, spectra(nm, width=width), Source("")).doubts()
    assert [one.code for one in found] == doubts


THIRDS = np.linspace(380, 780, 121)
WHITE = 'CTI3\nLUMINANCE_XYZ_CDM2 "{} {} {}"\n'.format(*truth()[4])
FILES = {
    "Argyll, absolute": spectral_cgats(1e3 * spectra(), head='CTI3\nNORMALIZED_TO_Y_100 "NO"'),
    "Argyll, normalised": spectral_cgats(7 * spectra(), head=WHITE),
    "Argyll, beside XYZ": spectral_cgats(spectra(), head=WHITE, XYZ=100 * truth() / truth()[4, 1]),
    "rounded names": spectral_cgats(
        spectra(THIRDS), THIRDS, head=WHITE + 'SPECTRAL_START_NM "380"\nSPECTRAL_END_NM "780"'
    ),
    "stated unit": spectral_cgats(100 * spectra(), head='X\nSPECTRAL_UNITS "uW/cm2/sr/nm"'),
    "X-Rite's names": spectral_cgats(spectra(), field="SPECTRAL_NM{:.0f}"),
    "short names": spectral_cgats(spectra(), field="nm{:.1f}"),
    "CxF": spectral_cxf(spectra()),
    "in a profile": samples.profile(
        {"targ": samples.text_tag(spectral_cgats(spectra(), head=WHITE))}
    ),
}


@pytest.mark.parametrize("way", FILES)
@pytest.mark.parametrize("observer", [USUAL, TEN], ids=str)
def test_spectral_files(read, way, observer):
    (device,) = read(FILES[way], observer=None if observer == USUAL else 1964)
    assert_true(device, observer)
    assert all(finding.is_note for finding in device.findings)


def test_spectra_that_are_not_the_XYZ_beside_them(read):
    text = spectral_cgats(spectra(), XYZ=truth() * [1, 1, 1.1])
    np.testing.assert_allclose(read(text)[0].readings.XYZ, truth() * [1, 1, 1.1])
    assert "spectra-disagree" in codes(read(text, observer="2015")[0])


def test_reflectance_is_named(read):
    assert "maybe-print" in codes(
        read(spectral_cgats(spectra() + 0.85 * RGB.prod(axis=1)[:, None]))[0]
    )
    with pytest.raises(ReadError, match="reflectance of a print"):
        read(spectral_cgats(spectra(), head='CGATS.17\nMEASUREMENT_SOURCE "M0"'))


@pytest.mark.parametrize(
    ("written", "of_XYZ", "factor"),
    [
        ("Radiance (W/sr/m²/nm)", "cd/m²", 1),
        ("Le [W/(sr*sqm*nm)]", "cd/m²", 1),
        ("mW·m⁻²·sr⁻¹·nm⁻¹", "cd/m²", 1e-3),
        ("watts per sr per m^2 per nm", "cd/m²", 1),
        ("W m-2 sr-1 µm-1", "cd/m²", 1e-3),
        ("µW/cm²/nm", "lux", 1e-2),
        ("W/nm", "relative", 1),
        ("intensity (a.u.)", "relative", 1),
    ],
)
def test_spectral_units(written, of_XYZ, factor):
    assert spectral_unit(written)[1:] == (of_XYZ, pytest.approx(factor))


def test_observers_by_name():
    names = ["CIE 1931 2°", "2", "10_Degree", "1964_10", "2015", "2012_10", "1931-10", "Judd"]
    expected = [OBSERVERS[at] for at in (0, 0, 1, 1, 2, 3)]
    assert list(map(named_observer, names)) == [*expected, None, None]
    with pytest.raises(OptionError, match="choose from 1931-2, 1964-10"):
        read_devices("wall.csv", observer="1978")


@pytest.mark.parametrize(
    "content", [samples.CSV, samples.ti3(), samples.npy([samples.LEFT])], ids=range(3)
)
def test_XYZ_alone_cannot_change_observer(save, content, capsys):
    assert read_devices(path := save(content), observer="1931")
    assert main(["optimize", str(path), "--observer", "2015"]) == 2
    assert "has no spectra" in capsys.readouterr().err


def test_a_file_of_another_observer_says_so(save):
    ten = save(samples.ti3().replace("CTI3", 'CTI3\nOBSERVER "1964_10"'), "ten.ti3")
    with pytest.warns(GamutWarning, match="1964 10°"):
        read_readings(ten)
    assert read_devices(ten, observer="1964")[0].findings[0].is_note
    with pytest.raises(ReadError, match="1964 10° observer's, cannot be converted"):
        read_devices(ten, observer="1931")
    found = check_devices(read_devices(ten, save(samples.ti3(), "two.ti3")))
    assert [one.devices for one in found if one.code == "observers-mixed"] == [("two",)]


def test_a_lamp_and_a_laser_are_verified_for_the_observer_that_they_were_solved_for(save, capsys):
    nm = np.arange(380.0, 781)
    lights = {"lamp": spectra(nm), "laser": spectra(nm, LASERS, 1.5, (0.2, 0.14, 0.1))}
    files = [str(save(spectral_cgats(one, nm), f"{name}.txt")) for name, one in lights.items()]
    out = str(save("", "x").parent / "out")
    options = ["--observer", "2015-10", "--format", "json", "--out", out]
    assert main(["optimize", *files, "--white", "D65", *options]) == 0

    result = Result.load(out)
    for name, light in lights.items():
        drives = result.correction(name)(RGB) ** 2.2
        save(spectral_cgats(light[0] + drives @ (light[1:4] - light[0]), nm), f"{name}.txt")
    capsys.readouterr()
    assert main(["verify", out, *files, "--json", "--tolerance", "0.1"]) == 0
    assert "2015 10°" in " ".join(json.loads(capsys.readouterr().out)["notes"])
    assert main(["verify", out, *files, "--observer", "1931"]) == 2
    assert main(["verify", out, str(save(samples.ti3(), "lamp.ti3"))]) == 2
    assert "has no spectra" in capsys.readouterr().err
