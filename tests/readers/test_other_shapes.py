"""Synthetic readings in shapes that are further from a plain table."""

import json
import pickle

import numpy as np
import openpyxl
import pytest

from tests.readers import other_samples
from tests.readers.samples import table, xyY
from tests.readers.tables import NAMES, RGB, XYZ, in_xyY, light, named, sets, uv, warned
from tilegamut import GamutWarning, ReadError, read_devices, read_readings
from tilegamut.readers.reading import read_records

LEVELS = np.array([0, 0.2, 0.6, 1])
WALL = {"A": XYZ, "B": 1.1 * XYZ}
NESTED = {name: dict(zip(NAMES, one.tolist(), strict=True)) for name, one in WALL.items()}
PAIRS = {(name, patch): one for name in NESTED for patch, one in NESTED[name].items()}
STACKED = [[*key, axis, one[at]] for at, axis in enumerate("XYZ") for key, one in PAIRS.items()]
NM = other_samples.NANOMETRES.astype(int).tolist()
SPECTRA = dict(zip(NAMES, other_samples.spectra(), strict=True))


def records(*given):
    return [record for _, record in read_records(given, None, False, None, None, (), None)]


def assert_read(found, truth):
    assert [one.name for one in found] == list(truth)
    for one in found:
        np.testing.assert_allclose(list(map(one.at, RGB)), truth[one.name], rtol=1e-5)


@pytest.mark.parametrize(
    ("heading", "full"),
    [
        ("{} {:g}%", 100),
        ("{1:g}% {0}", 100),
        ("{}_{:g}", 255),
        ("{} {:.1f}", 1),
        ("{}@{:g} IRE", 100),
    ],
)
def test_levels_side_by_side_are_one_devices_ramps(save, heading, full):
    headings = [heading.format(axis, level * full) for level in LEVELS for axis in "XYZ"]
    signals = RGB[1:, None] * LEVELS[:, None]
    rows = [[name, *light(one).ravel()] for name, one in zip(NAMES[1:], signals, strict=True)]
    (readings,) = read_readings(save(table([["Patch", *headings], *rows])))
    np.testing.assert_allclose(readings.rgb, signals.reshape(-1, 3))
    np.testing.assert_allclose(readings.XYZ, light(readings.rgb))


def test_lamp_powers_side_by_side_are_no_levels(save):
    text = named("X 80%,Y 80%,Z 80%,X 100%,Y 100%,Z 100%", lambda one: [*one, *1.1 * one])
    assert_read(read_readings(save(text)), {"80%": XYZ, "100%": 1.1 * XYZ})


@pytest.mark.parametrize(
    "text",
    [
        in_xyY("Cx,Cy,Lv"),
        in_xyY("x,y,Y (kcd/mÂ²)", 1000),
        named("Lv,ud,vd", lambda one: [one[1], *uv(one)]),
        named("Lv,u60,v60", lambda one: [one[1], *uv(one, 6)]),
        named().replace("Red", "Rosso").replace("White", "Wit"),
        sets("Serial", (77, 1)),
        sets("Model", ("Z9", 1)),
    ],
    ids=range(7),
)
def test_one_device_takes_the_name_of_its_file(save, text):
    assert_read(read_readings(save(text)), {"wall": XYZ})


@pytest.mark.parametrize(
    ("heading", "cells", "names"),
    [("Serial", "77", "ab"), ("Serial", "78", "78"), ("Device", "p", "p"), ("Name", "p", "p")],
)
def test_a_serial_names_files_only_if_it_tells_them_apart(save, heading, cells, names):
    files = [save(sets(heading, (one, 1)), f"{'ab'[at]}.csv") for at, one in enumerate(cells)]
    assert_read(read_readings(files), dict.fromkeys(names, XYZ))


def test_round_purities_are_a_sweep(save):
    rows = [[name, 100, *one] for name, one in zip(NAMES, XYZ, strict=True)]
    rows += [["Red", share, *XYZ[1] + 10] for share in (25, 50)]
    found = read_readings(save(table([["Patch", "Purity", *"XYZ"], *rows])))
    assert_read(found, {"wall": XYZ})


def test_units_that_could_differ_are_not_passed_over(save, read):
    files = save(in_xyY("x,y,Ev"), "a.csv"), save(in_xyY("x,y,Lv"), "b.csv")
    assert warned(read_devices(files)) == {"unit-unstated"}
    with pytest.raises(ReadError, match="'English' is not a unit"):
        read(f"Photometric Units,English\n{named()}")


@pytest.mark.parametrize(
    ("headings", "across", "down", "shares"),
    [
        ("u,v", (0.1, 0.5, 0.9), (0.1, 0.5, 0.9), (0.1, 0.5, 0.9)),
        ("col,row", (1, 2, 3), (0, 1, 2), (1 / 6, 0.5, 5 / 6)),
        ("px,py", (96, 960, 1824), (54, 540, 1026), (0.05, 0.5, 0.95)),
        ("px,py", (96, 960, 1200), (54, 540, 1026), None),
    ],
)
def test_an_even_grid_under_other_headings_gives_places(save, headings, across, down, shares):
    places = [(i, j) for i in range(3) for j in range(3)]
    rows = [(f"a,{across[i]},{down[j]}", 1 + 0.1 * i + 0.01 * j) for i, j in places]
    (record,) = records(save(sets(f"Device,{headings}", *rows)))
    assert [one.code for one in record.remarks] == ["places-guessed" if shares else "places-unread"]
    if shares:
        np.testing.assert_allclose(record.content.places[::5], np.take(shares, places), atol=1e-3)
        np.testing.assert_allclose(record.content.XYZ[4::5, 1] / XYZ[4, 1], [f for _, f in rows])


def test_of_numbered_places_the_brightest_stands_for_the_centre(save):
    path = save(sets("Device,Point", ("a,1", 0.8), ("a,2", 1), ("a,3", 0.9)))
    with pytest.warns(GamutWarning, match="'2' was taken for the centre"):
        assert_read(read_readings(path), {"a": XYZ})


def test_a_table_with_one_number_to_a_row(save):
    rows = [["", "device", "patch", "name", "value"], *([at, *r] for at, r in enumerate(STACKED))]
    assert_read(read_readings(save(table(rows))), WALL)
    with pytest.raises(ReadError, match=r"'Z'.*empty"):
        read_readings(save(table(rows[:-1])))


def test_dicts_and_frames_by_device_and_patch_in_either_order():
    pd = pytest.importorskip("pandas")
    cells, columns = pd.DataFrame(NESTED), pd.DataFrame(PAIRS, index=list("XYZ"))
    for held in (
        *(PAIRS, {key[::-1]: one for key, one in PAIRS.items()}),
        *(cells, cells.T, cells.T.to_dict()),
        *(columns, columns.T.to_dict(), columns.T.to_dict("split")),
        pd.DataFrame(STACKED, columns=["device", "patch", "variable", "value"]),
    ):
        assert_read(read_readings(held), WALL)
    numbered = {(7, patch): one for patch, one in NESTED["A"].items()}
    assert_read(read_readings(numbered), {"7": XYZ})


def test_bare_xyY_is_not_taken_for_XYZ(save):
    held = {patch: list(xyY(one)) for patch, one in zip(NAMES, XYZ, strict=True)}
    for given in (held, save(json.dumps(held))):
        with pytest.raises(ReadError, match="look like x, y, Y"):
            read_readings(given)


@pytest.mark.parametrize(("unit", "factor"), [("fc", 10.76391), ("asb", 1 / np.pi), ("FC", 1)])
def test_json_takes_every_unit_that_tables_do(save, unit, factor):
    path = save(json.dumps({"unit": unit, **NESTED["A"]}))
    assert_read(read_readings(path), {"wall": factor * XYZ})


def down(headings, *spectra):
    return [headings, *map(list, zip(NM, *(one.tolist() for one in spectra), strict=True))]


@pytest.fixture
def in_one_table(save):
    (readings,) = read_readings(save(table(down(["nm", *NAMES], *SPECTRA.values()))))
    return readings.XYZ


@pytest.mark.parametrize(
    ("name", "title", "devices"),
    [
        ("{patch}.csv", "", ["hall"]),
        ("0{at} {patch}.txt", "", ["hall"]),
        ("m{at}.csv", "Patch: {patch}\n", ["hall"]),
        ("{device}_{patch}.csv", "", ["A", "B"]),
        ("{device}-{patch}.csv", "", ["1", "2"]),
    ],
)
def test_spectra_in_a_file_each(save, in_one_table, name, title, devices):
    files = []
    for scale, device in enumerate(devices, 1):
        for at, (patch, one) in enumerate(SPECTRA.items()):
            text = title + table(down(["nm", "mW/sr/m2/nm"], 1000 * scale * one))
            said = {"at": at, "patch": patch, "device": device}
            files.append(save(text.format(**said), f"hall/{name.format(**said)}"))
    truth = {device: scale * in_one_table for scale, device in enumerate(devices, 1)}
    assert_read(read_readings(files), truth)
    assert_read(read_readings(files[0].parent), truth)
    assert records(files)[0].origins[1] == str(files[1])


def test_spectra_on_a_sheet_each_or_one_beside_readings(tmp_path, in_one_table):
    def saved(sheets):
        book = openpyxl.Workbook(write_only=True)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "wall.xlsx")
        return tmp_path / "wall.xlsx"

    sheets = {patch: down(["nm", "radiance"], one) for patch, one in SPECTRA.items()}
    assert_read(read_readings(saved(sheets)), {"wall": in_one_table})
    colours = [["patch", *"XYZ"], *([patch, *one] for patch, one in NESTED["A"].items())]
    with pytest.warns(GamutWarning, match="'White' was left out"):
        assert_read(read_readings(saved({"xyz": colours, "White": sheets["White"]})), {"wall": XYZ})


def test_spectra_that_say_too_little_are_refused(save):
    text = table(down(["nm", "radiance"], SPECTRA["Red"]))
    with pytest.raises(ReadError, match=r"m1\.csv: .*which patches") as caught:
        read_readings(save(text, "m1.csv"), save(text, "m2.csv"))
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    with pytest.raises(ReadError, match="column 7: 'Cyan' has no spectrum"):
        read_readings(save(table(down(["nm", *NAMES, "Cyan"], *SPECTRA.values()))))
