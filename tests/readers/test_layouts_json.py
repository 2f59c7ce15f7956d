import json

import numpy as np
import pytest

from tests.readers.layout_files import PAIR, UNIT, corners_in, is_pair, mesh_of
from tilegamut import Device, Gamut, GamutWarning, Layout, ReadError, optimize_gamut, read_layout
from tilegamut.synthetic import same_model_wall

pytestmark = pytest.mark.filterwarnings("error::tilegamut.GamutWarning")

METRES = {name: (corners * [6, 2] + [1, 0.5]).tolist() for name, corners in PAIR.items()}
KEYS = ["top_left", "top_right", "bottom_right", "bottom_left"]


def each(form):
    return {name: form(corners) for name, corners in METRES.items()}


def named(keys):
    return lambda corners: dict(sorted(zip(keys, corners, strict=True)))


@pytest.fixture
def read(save):
    return lambda data, **options: read_layout(save(json.dumps(data), "wall.json"), **options)


@pytest.mark.parametrize(
    "data",
    [
        METRES,
        {"name": "Hall", "_by": "me", "notes": ["a", "b"], "units": "m", "ring": False, **METRES},
        *({key: METRES} for key in ("projectors", "Devices", "pictures")),
        {"layout": {"projectors": METRES}},
        [{"name": name, "corners": corners, "remarks": "X"} for name, corners in METRES.items()],
        {"projectors": [{"id": name, **named(KEYS)(one)} for name, one in METRES.items()]},
        each(lambda corners: {"corners": corners, "mask": None}),
        each(named(KEYS)),
        each(named(["TL", "tr", "Lower Right", "bottomLeft"])),
        each(lambda corners: [{"y": y, "X": x} for x, y in corners]),
        each(lambda corners: [str(value) for point in corners for value in point]),
        each(lambda corners: [[x, 3 - y] for x, y in corners]),  # heights above the floor
    ],
)
def test_the_ways_to_write_corners(read, data):
    layout = read(data)
    assert layout.names == ("left", "right")
    assert is_pair(layout)
    assert layout.aspect == pytest.approx(3)


def test_a_bare_list_is_in_the_order_of_the_devices(read):
    layout = read(list(METRES.values()), devices=["b", "a"])
    assert layout.names is None
    assert is_pair(layout)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1251"])
def test_encodings(save, encoding):
    text = json.dumps(dict(zip(["левый", "b"], METRES.values(), strict=True)), ensure_ascii=False)
    assert read_layout(save(text.encode(encoding)), encoding="cp1251").names == ("левый", "b")


@pytest.mark.parametrize(
    "screen",
    [
        [0, 0, 8, 4],
        [8, 4],
        "8x4",
        [[0, 0], [8, 4]],
        (UNIT * [8, 4]).tolist(),
        {"width": 8, "height": 4},
        {"x": 0, "y": 0, "w": 8, "h": 4},
        {"left": 0, "right": 8, "top": 0, "bottom": 4},
    ],
)
def test_the_ways_to_write_a_screen(read, screen):
    layout = read({"screen": screen, **METRES})
    assert np.allclose(corners_in(layout) * [8, 4], list(METRES.values()))
    assert layout.aspect == 2


def test_settings(read):
    own = {"corners": METRES["right"], "resolution": {"width": 1280, "height": 800}}
    layout = read({"aspect": "12:5", "resolution": "1920x1080", **METRES, "right": own})
    assert (layout.aspect, layout.resolutions) == (2.4, ((1920, 1080), (1280, 800)))
    percent = {name: (50 * corners).tolist() for name, corners in PAIR.items()}
    assert np.allclose(2 * corners_in(read({"unit": "%", **percent})), list(PAIR.values()))


def test_a_ring(read):
    tiles = {f"p{at}": {"x": 4 * at, "y": 0, "width": 5, "height": 3} for at in range(4)}
    grid = Layout.grid(4, overlap=0.2, ring=True)
    for layout in (
        read({"screen": [16, 3], "ring": True, **tiles}),
        read({"screen": [16, 3], **tiles}, ring=True),
        read(corners_in(grid).tolist(), ring=True),
    ):
        assert layout.ring
        assert np.allclose(corners_in(layout), corners_in(grid))
    with pytest.warns(GamutWarning, match="p3 goes past the wall's end.*--ring"):
        read({"screen": [16, 3], **tiles})
    with pytest.raises(ReadError, match="a ring needs its screen"):
        read(tiles, ring=True)


def test_an_excluded_picture_leaves_the_others_where_they_were(read):
    layout = read(METRES, exclude=["LEFT", "spare"], devices=["right"])
    assert np.allclose(corners_in(layout), [PAIR["right"]])


def test_corners_in_the_other_direction_are_noticed(read):
    with pytest.warns(GamutWarning, match="wall.json: left and right would show .* mirrored"):
        read(each(lambda corners: [corners[at] for at in (0, 3, 2, 1)]))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({}, "no pictures"),
        ({"overlap": 0.1, **METRES}, "unknown key 'overlap'"),
        ({"origin": "bottom", "projectors": METRES}, "unknown key 'origin'"),
        ({"a": {"corners": METRES["left"], "rotation": 90}}, "picture 'a'.*unknown key 'rotation'"),
        (each(lambda corners: [{"x": x, "y": y, "z": 1} for x, y in corners]), "unknown key 'z'"),
        (each(lambda corners: corners[:3]), "picture 'left'.*four corners"),
        (each(lambda corners: [corners[at] for at in (0, 1, 3, 2)]), "'left'.*do not go round"),
        (each(lambda corners: [[True, 0], *corners[1:]]), "where a number belongs"),
        (each(lambda corners: [[float("nan"), 0], *corners[1:]]), "where a number belongs"),
        ([{"name": "a", "corners": one} for one in METRES.values()], "two pictures named 'a'"),
        ([{"name": "a", "corners": METRES["left"]}, METRES["right"]], "name for some pictures"),
        ({"ring": "maybe", **METRES}, "true or false"),
        ({"resolution": [19.2, 10.8], **METRES}, "pixels"),
        ({"screen": [0.5, 0.4], **METRES}, "outside the wall"),
    ],
)
def test_what_could_be_misread_is_refused(read, data, message):
    with pytest.raises(ReadError, match=rf"wall\.json.*{message}"):
        read(data)


@pytest.mark.parametrize(
    ("content", "message"),
    [("", "empty"), ("a,b\n1,2", "no layout"), (b"\1\0\0\7" * 9, "no layout"), ('{"a": [', "JSON")],
)
def test_other_files(save, content, message):
    with pytest.raises(ReadError, match=rf"wall\.dat.*{message}"):
        read_layout(save(content))


def test_a_stored_layout_comes_back(read, save):
    cropped = Layout.from_corners(METRES, screen=[1.2, 0.6, 7, 2.5])
    warped = Layout.from_warps({name: mesh_of(corners) for name, corners in PAIR.items()})
    assert [read(one.to_dict()) for one in (cropped, warped)] == [cropped, warped]
    devices = [
        Device(name, Gamut(*one)) for name, one in zip("ab", same_model_wall(2), strict=True)
    ]
    path = save(optimize_gamut(devices, layout=Layout.grid(2)).to_json(), "out/result.json")
    assert read_layout(path) == read_layout(path.parent)
    assert corners_in(read_layout(path, devices="ba"))[:, 0, 0].tolist() == [0.5, 0]
    with pytest.raises(ReadError, match="solved without a layout"):
        read_layout(save(optimize_gamut(devices).to_json()))


@pytest.mark.parametrize(
    ("extra", "scale", "words"), [({"screen": [3840, 1080]}, 1, "next to none"), ({}, 1000, "unit")]
)
def test_a_slip_in_the_unit_draws_a_warning(tmp_path, extra, scale, words):
    left = np.array([[0, 0], [4, 0], [4, 2.25], [0, 2.25]])
    pictures = {"a": left.tolist(), "b": ((left + np.array([3.5, 0])) * scale).tolist()}
    (tmp_path / "wall.json").write_text(json.dumps(pictures | extra))
    with pytest.warns(GamutWarning, match=words):
        read_layout(tmp_path / "wall.json")
