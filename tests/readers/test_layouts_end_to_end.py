"""From files, through the command line, to the light in a simulated room."""

import json

import numpy as np
import pytest

from tests.readers import layout_files as files
from tests.rooms import FLAT_COLOURS, Room, dome_meshes, unevenness
from tilegamut import Result
from tilegamut.cli.layout_arguments import chosen_layout
from tilegamut.cli.main import build_parser, main

GRID = ["--grid", "2x2", "--overlap", "20%"]


def readings_of(room, save):
    """Without meter noise, so that what is left is the fault of the layout."""
    rows = [
        ",".join(map(str, [one.name, *(255 * rgb).round(), *XYZ, *place]))
        for one in room.readings(noise=0)
        for rgb, XYZ, place in zip(one.rgb, one.XYZ, one.places, strict=True)
    ]
    return str(save("\n".join(["device,R,G,B,X,Y,Z,across,down", *rows]), "wall.csv"))


def room_of(made):
    """Names whose alphabetical order is not that of the readings."""
    made.names = made.names[::-1]
    return made


def solved(room, save, *flags):
    readings = readings_of(room, save)
    out = readings.replace("wall.csv", "out")
    arguments = ["optimize", readings, "--white", "D65", "--out", out, "--format", "json"]
    assert main([*arguments, *map(str, flags)]) == 0
    return Result.load(out)


def check_light(room, result):
    light = room.flat_colours(result.apply, room.places(500, 0.01), (192, 108), FLAT_COLOURS[:5])
    figures = unevenness(light)
    assert figures["mean"] < 0.05 and figures["worst"] < 0.5, figures
    assert figures["black"] < 0.03 and figures["white"] < 0.03, figures


def shapes_of(room):
    return dict(sorted(zip(room.names, room.shapes, strict=True)))


def masks_of(room):
    lights = (files.ramps(index % 2, 2, index // 2, 2) for index in range(4))
    return {n: files.image(files.encoded(x)) for n, x in zip(room.names, lights, strict=True)}


def check_blend(room, result):
    """A quarter of the way into an overlap, the masks give 3 : 1. Our own blend gives 5 : 1."""
    white = np.ones((54, 96, 3), np.float32)
    frames = [result.apply(name, white) for name in room.names]
    place = np.array([[0.85, 0.4]]) / 1.8
    both = room.light(frames, place)[0, 1]
    assert room.light([frames[0], *(0 * one for one in frames[1:])], place)[0, 1] / both == (
        pytest.approx(0.75, abs=0.02)
    )


def test_corners(save):
    room = room_of(Room.grid(2, 2, overlap=0.2, keystone=0.03))
    corners = {name: (one * [7, 4]).tolist() for name, one in shapes_of(room).items()}
    check_light(room, solved(room, save, "--layout", save(json.dumps(corners))))


def test_warps_of_a_dome(save):
    room = room_of(Room(dome_meshes(4, 13), 1))
    paths = [save(files.pfm(mesh), f"w/{name}.pfm") for name, mesh in shapes_of(room).items()]
    check_light(room, solved(room, save, "--layout", paths[0].parent))


def test_mpcdi_with_alpha_maps(save, capsys):
    room = room_of(Room.grid(2, 2, overlap=0.2))
    boxes = {name: (*one[0], *(one[2] - one[0])) for name, one in shapes_of(room).items()}
    warps = dict.fromkeys(boxes, files.mesh_of(files.UNIT))
    path = save(files.zipped(files.mpcdi_parts(warps, boxes, masks_of(room))))
    result = solved(room, save, "--layout", path)
    check_light(room, result)
    check_blend(room, result)
    assert "add up" not in capsys.readouterr().err
    flags = ["optimize", "FILE", "--layout", str(path), "--no-masks", "--trim", "2%"]
    ours = chosen_layout(build_parser().parse_args(flags), room.names)
    assert (ours.masks, ours.trim) == (None, 0.02)


def test_a_grid_with_masks(save):
    room = room_of(Room.grid(2, 2, overlap=0.2))
    paths = [save(data, f"masks/{name}.png") for name, data in masks_of(room).items()]
    result = solved(room, save, *GRID, "--masks", paths[0].parent)
    check_light(room, result)
    check_blend(room, result)


@pytest.fixture
def row(save):
    """The readings of three projectors, and their layout."""
    names = ["top left", "top centre", "top right"]
    colours = {"black": "1,1,1", "red": "42,22,3", "green": "36,72,12", "blue": "19,8,96"}
    kept = ["device,patch,X,Y,Z"]
    kept += [f"{name},{patch},{XYZ}" for name in names for patch, XYZ in colours.items()]
    corners = {name: np.add(files.UNIT, [0.8 * at, 0]).tolist() for at, name in enumerate(names)}
    return [str(save("\n".join(kept), "top.csv")), "--layout", str(save(json.dumps(corners)))]


@pytest.mark.parametrize("command", ["advise", "compare --methods fast"])
def test_other_commands_take_a_layout_and_exclude_from_it(row, command):
    assert main([*command.split(), *row, "--exclude", "top right"]) == 0


def test_the_report_reads_the_layout_and_its_masks(row, tmp_path, capsys):
    assert main(["report", *row, "--masks", str(tmp_path), "--out", str(tmp_path / "a.html")]) == 2
    assert "has no mask for top left" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--layout {} --grid 3x2", "leave out --grid"),
        ("--layout {} --overlap 5%", "leave out --overlap"),
        ("--layout {} --flip rows", "wall.dat: has no warp files"),
        ("--layout {}", "wall.dat: the layout does not match the devices: it has no picture for"),
        ("--trim 2%", "add --grid or --layout"),
        ("--masks {}", "add --layout"),
        ("--grid 3x2 --flip rows", "--flip needs --layout"),
        ("--grid 3x2 --mask-gamma 2", "add --masks"),
        ("--grid 2x1 --masks {}", "wall.dat: is a file"),
    ],
)
def test_flags_that_do_not_fit(examples, row, capsys, flags, message):
    flags = [flag.format(row[2]) for flag in flags.split()]
    assert main(["optimize", str(examples / "acer-pair.csv"), *flags]) == 2
    assert message in capsys.readouterr().err
