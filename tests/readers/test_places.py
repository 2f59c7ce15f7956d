import json
import pickle

import numpy as np
import pytest

from tests.fitting.pictures import CORNERS, WHITE, Projector, grid
from tests.readers import samples
from tilegamut import GamutWarning, OptionError, ReadError, Readings, read_devices, read_readings
from tilegamut.model.places import NAMED_PLACES
from tilegamut.readers.table.place_names import named_place

PROJECTOR = Projector(0, depth=0.3)
PATCHES = ["black", "red", "green", "blue", "white"]
NAMES = list(NAMED_PLACES)
TRUE = PROJECTOR.read(grid(3), noise=0, centre=np.empty((0, 3)), name="a")


def table(headings, cells, device="a", patches=PATCHES, factor=1.0):
    """A row for each patch at each of nine places. `cells` writes a place from its number."""
    rows = [
        [device, *cells(number), patch, *factor * TRUE.XYZ[5 * number + PATCHES.index(patch)]]
        for number in range(9)
        for patch in (patches if isinstance(patches, list) else patches(number))
    ]
    return [row[not device :] for row in [["device", *headings, "patch", *"XYZ"], *rows]]


def shares(number):
    return grid(3)[number].round(2)


def codes(device):
    return [finding.code for finding in device.findings if not finding.is_note]


def assert_true(readings):
    np.testing.assert_allclose(readings.places, TRUE.places)
    np.testing.assert_allclose(readings.XYZ, TRUE.XYZ)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        (["across", "down"], shares),
        (["Down", "Across"], lambda n: shares(n)[::-1]),
        (["across", "down"], lambda n: (100 * shares(n)).round()),
        (["across", "down"], lambda n: [f"{share:.0%}" for share in shares(n)]),
        (["Across (%)", "Down (%)"], lambda n: (100 * shares(n)).round()),
        (["Across (%)", "Down (%)"], shares),
        (["across", "down"], lambda n: ["", ""] if n == 4 else shares(n)),
        (["point", "across", "down"], lambda n: [f"P{n}", *shares(n)]),
        (["Position"], lambda n: [NAMES[n].title()]),
        (["position"], lambda n: ["" if n == 4 else NAMES[n]]),
        (["Screen position"], lambda n: [["TL", "TC", "TR", "ML", "C", "MR", "BL", "BC", "BR"][n]]),
    ],
)
def test_ways_to_write_places(save, headings, cells):
    (readings,) = read_readings(save(samples.table(table(headings, cells))))
    assert readings.name == "a"
    assert_true(readings)


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("top left", "Top-Left,upper left,TL,left top,topleft,UL,NW,oben links,top left corner"),
        ("centre", "center,Middle,C,middle center,mid,MC"),
        ("left", "L,middle left,centre-left,left edge"),
        ("bottom", "bottom centre,lower middle,BC"),
        ("bottom right", "BR,LR,lower_right"),
        (None, "edge,corner,P1,left right,top bottom,5,A,,centre 2,left 2"),
    ],
)
def test_names_of_places(name, labels):
    assert {named_place(label) for label in labels.split(",")} == {NAMED_PLACES.get(name)}


def test_workbooks_semicolons_and_merged_cells(save):
    rows = table(["across", "down"], shares)
    assert_true(read_readings(save(samples.workbook(wall=rows)))[0])
    assert_true(read_readings(save(samples.table(rows, ";").replace(".", ",")))[0])
    merged = [[row[0], "", "", *row[3:]] if row[3] in PATCHES[1:] else row for row in rows]
    assert_true(read_readings(save(samples.table(merged)))[0])


@pytest.mark.parametrize("device", [["a"], []])
def test_a_wide_table_has_a_row_for_each_place(save, device):
    headings = [f"{patch}_{axis}" for patch in PATCHES for axis in "XYZ"]
    rows = [[*device, *shares(n), *TRUE.XYZ[5 * n : 5 * n + 5].ravel()] for n in range(9)]
    text = samples.table([["device"] * len(device) + ["across", "down", *headings], *rows])
    (readings,) = read_readings(save(text))
    assert_true(readings)


def test_a_table_without_devices_is_one_set_of_readings(save):
    (readings,) = read_readings(save(samples.table(table(["across", "down"], shares, ""))))
    assert_true(readings)


@pytest.mark.parametrize(
    ("headings", "cells", "words"),
    [
        (
            ["across", "down"],
            lambda n: shares(n) * [1920, 1080],
            r"line 12, column 2.*1824.*pixels",
        ),
        (["across", "down"], lambda n: shares(n) - 0.5, "-0.45 is no place"),
        (["across", "down"], lambda n: [n % 3 + 1, n // 3 + 1], "3 is no place"),
        (["across (mm)", "down (mm)"], lambda n: shares(n) * 90, "not as lengths"),
        (["across", "down"], lambda n: shares(n) if n else [0.05, ""], "line 2.*empty"),
        (["across"], lambda n: shares(n)[:1], "both columns"),
    ],
)
def test_what_is_no_place_is_refused(read, headings, cells, words):
    with pytest.raises(ReadError, match=words):
        read(samples.table(table(headings, cells)))


@pytest.mark.parametrize(
    ("label", "used"),
    [
        (lambda n: "centre" if n == 4 else "edge", 4),
        (lambda n: f"P{n}", TRUE.XYZ[:, 1].argmax() // 5),  # the brightest
    ],
)
def test_labels_without_coordinates_are_never_averaged(read, label, used):
    (device,) = read(samples.table(table(["position"], lambda n: [label(n)])))
    np.testing.assert_allclose(device.gamut.array, TRUE.XYZ[5 * used : 5 * used + 4])
    assert (device.field, codes(device)) == (None, ["place-unknown"])


@pytest.mark.parametrize(
    ("headings", "left", "right", "names"),
    [
        (["position"], ["left"], ["right"], ["left", "right"]),
        (["model", "position"], ["X1", "left"], ["X1", "right"], ["X1 left", "X1 right"]),
        (["device", "position"], ["a", "left"], ["b", "right"], ["a", "b"]),
        (["device", "across", "down"], ["a", 1, 1], ["b", 2, 1], ["a", "b"]),
        (["device", "across", "down"], ["a", 0, 0], ["b", 1920, 0], ["a", "b"]),
        (["device", "across", "down"], ["a", 1920, 1080], ["b", 1920, 1080], ["a", "b"]),
        (["across", "down"], [1, 1], [2, 1], ["1", "2"]),
        (["across", "down"], [0, 0], [1, 0], ["0", "1"]),
    ],
)
def test_places_in_the_wall_are_not_places_in_a_picture(read, headings, left, right, names):
    rows = [[*{"left": left, "right": right}[row[0]], *row[1:]] for row in samples.NAMED_ROWS]
    devices = read(samples.table([[*headings, *samples.HEADINGS[1:]], *rows]))
    samples.assert_wall(devices, tuple(names))
    assert not any(device.place_readings or codes(device) for device in devices)


def test_a_position_that_numbers_the_patches_is_ignored(read):
    rows = [[number % 4, *row] for number, row in enumerate(samples.NAMED_ROWS)]
    samples.assert_wall(read(samples.table([["position", *samples.HEADINGS], *rows])))


def test_named_places_with_white_alone_need_no_device_column(read):
    rows = table(["position"], lambda n: [NAMES[n]], "", lambda n: PATCHES[4 * (n != 4) :])
    (device,) = read(samples.table(rows))
    assert device.field.falloff(device.gamut) > 0.2


def test_nine_whole_sets_without_a_device_column_are_devices_and_say_so(read):
    devices = read(samples.table(table(["position"], lambda n: [NAMES[n]], "")))
    assert [device.name for device in devices] == NAMES
    assert "positions-as-devices" in [finding.code for finding in devices[0].findings]


@pytest.mark.parametrize("factor", [1, 0.9])
@pytest.mark.parametrize("kind", ["table", "ti3", "model"])
def test_ramps_and_places_in_separate_files(save, kind, factor):
    whole = read_devices(save(samples.table(table(["across", "down"], shares))))[0]
    flat = save(samples.table(table([], lambda _: [], "a", lambda n: PATCHES * (n == 4))), "a.csv")
    if kind == "ti3":
        flat = save(samples.ti3(TRUE.reference()), "a.ti3")
    elif kind == "model":
        flat = save(json.dumps(read_devices(flat)[0].to_dict()), "a.json")
    places = save(samples.table(table(["across", "down"], shares, "a", ["white"], factor)))
    for paths in ([flat, places], [places, flat]):
        (device,) = read_devices(paths)
        assert (device.name, codes(device)) == ("a", [])
        np.testing.assert_allclose(device.white, whole.white, rtol=1e-3)
        np.testing.assert_allclose(device.field.gains, whole.field.gains, atol=5e-3)


def test_the_same_places_twice_stay_two_devices(save):
    text = samples.table(table(["across", "down"], shares))
    devices = read_devices(save(text, "before.csv"), save(text, "after.csv"))
    assert [device.name for device in devices] == ["before/a", "after/a"]
    assert devices[1].place_readings.name == "after/a"


def test_places_survive_storing_and_rescaling(save):
    path = save(samples.table(table(["across", "down"], shares)))
    (device,) = read_devices(path)
    stored = save(json.dumps(device.to_dict()), "stored.json")
    assert read_devices(stored) == [device]
    assert_true(read_readings(stored)[0])
    for source in (path, stored):
        (scaled,) = read_devices(source, luminance={"a": 50})
        assert scaled.place_readings.at(1)[1] == pytest.approx(50, rel=1e-3)
        np.testing.assert_array_equal(scaled.place_readings.places, device.place_readings.places)
        np.testing.assert_allclose(scaled.field.gains, device.field.gains, atol=1e-4)


def test_json(save):
    sets = [dict(zip(PATCHES, one, strict=True)) for one in TRUE.XYZ.reshape(9, 5, 3).tolist()]
    listed = [
        {"across": x, "down": y, **one} for (x, y), one in zip(100 * grid(3), sets, strict=True)
    ]
    by_name = dict(zip(NAMES, sets, strict=True))
    for entry in ({"readings": TRUE.to_dict()}, {"places": listed}, {"places": by_name}):
        assert_true(read_readings(save(json.dumps([{"name": "a", **entry}])))[0])
    with pytest.warns(GamutWarning, match="'edge' were left out"):
        read_readings(save(json.dumps({"places": {"centre": sets[4], "edge": sets[0]}})))


def test_readings_keep_places_apart():
    twice = PROJECTOR.read(grid(3), WHITE, centre=CORNERS)
    means, joined = twice.averaged()
    assert len(means) == len(twice) - 1
    np.testing.assert_allclose(means.places[joined], twice.places)
    np.testing.assert_allclose(twice.at(1), twice.XYZ[[4, 9]].mean(axis=0))
    assert pickle.loads(pickle.dumps(twice)) == twice != Readings("p", twice.rgb, twice.XYZ)
    with pytest.raises(OptionError, match="0–1"):
        Readings("p", twice.rgb, twice.XYZ, 100 * twice.places)


@pytest.mark.parametrize(
    "headings", ["across,down", "Across (%),Down (%)", "horizontal,vertical", "Pos X,Pos Y"]
)
def test_places_with_a_percent_sign_are_not_taken_for_greys(tmp_path, headings):
    rows = [f"a,{rgb},50%,50%,{XYZ}" for rgb, XYZ in (("255,0,0", "41,21,2"), ("0,0,0", "0,0,0"))]
    rows.append("a,255,255,255,5%,95%,80,85,90")
    (tmp_path / "a.csv").write_text("\n".join([f"Projector,R,G,B,{headings},X,Y,Z", *rows]))
    (readings,) = read_readings(tmp_path / "a.csv")
    assert readings.places.tolist() == [[0.5, 0.5], [0.5, 0.5], [0.05, 0.95]]
    assert readings.rgb.tolist() == [[1, 0, 0], [0, 0, 0], [1, 1, 1]]


def test_one_place_in_percent_among_shares_is_named(tmp_path):
    rows = [f"a,white,{place},80,85,90" for place in ("0.5,0.5", "0.05,0.05", "95,0.05")]
    (tmp_path / "a.csv").write_text("\n".join(["device,patch,across,down,X,Y,Z", *rows]))
    with pytest.raises(ReadError, match=r"line 4.*95 is in percent"):
        read_readings(tmp_path / "a.csv")


def test_devices_that_are_named_after_their_positions_draw_no_note(examples):
    devices = read_devices(examples / "foyer.csv")
    assert devices[0].name == "top left" and not devices[0].findings
