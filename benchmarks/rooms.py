"""How even a corrected wall is, in simulated rooms: python -m benchmarks.rooms [FOLDER OF WARPS]

The light is computed by tests/rooms.py, from what `apply` sends each projector.
"""

import sys
import warnings
from dataclasses import replace

import numpy as np

from benchmarks.markdown import table
from tests.rooms import FLAT_COLOURS, Room, dome_meshes, unevenness
from tilegamut import GamutWarning, optimize_gamut, read_layout

SEEDS = range(100, 112)
HD = (1920, 1080)
# Places this near an edge are left out: a frame's pixels straddle it.
CLEAR = 0.004


def figures(room, *, has_fields=True, **noise):
    devices, places = room.devices(**noise), room.places(clear=CLEAR)
    if not has_fields:
        devices = [replace(device, field=None) for device in devices]
    result = optimize_gamut(devices, white="D65", layout=room.layout)
    light = room.flat_colours(result.apply, places)
    allowed = room.brightest_white(result.white, room.places(200_000, clear=1e-4))
    smooth = optimize_gamut(devices, white="D65", layout=room.layout, smooth=0.1)
    white = room.flat_colours(smooth.apply, places, colours=FLAT_COLOURS[[4]])
    return unevenness(light) | {
        "light": np.median(light[4, :, 1]) / allowed,
        "smooth": white[..., 1].mean() / light[4, :, 1].mean() - 1,
    }


def row(name, rooms, **options):
    found = [figures(room, **options) for room in rooms]

    def span(key, form, scale=1):
        values = [scale * each[key] for each in found]
        return f"{min(values):{form}} to {max(values):{form}}"

    shares = (f"{span(key, '.1f', 100)} %" for key in ("black", "white", "light", "smooth"))
    return [name, span("mean", ".2f"), span("worst", ".2f"), *shares]


def misaligned(name, room, index):
    """One projector's picture lies one pixel to the right of where the layout has it."""
    result = optimize_gamut(room.known_devices(), white="D65", layout=room.layout)
    places = room.places(400_000, clear=0)
    at = room.in_pictures(places)
    is_inner = (np.abs(at - 0.5) < 0.48).all(axis=2).any(axis=0)  # the rim has nothing to match
    moved = at.copy()
    moved[index, :, 0] -= 1 / HD[0]
    cells = [name]
    for colour in (1, 0):
        frames = [result.apply(each, np.full((*HD[::-1], 3), colour, "f")) for each in room.names]
        before, after = (room.light(frames, places, each)[is_inner, 1] for each in (at, moved))
        change = np.abs(after / before - 1)
        cells += [f"{100 * np.percentile(change, 99):.2f} %", f"{100 * change.max():.1f} %"]
    return cells


def main(warps=None):
    warnings.simplefilter("ignore", GamutWarning)

    def grids():
        return [Room.grid(seed=seed, keystone=0.03 * (seed % 3) / 2) for seed in SEEDS]

    domes = {"A made-up dome": dome_meshes()}
    if warps:
        domes["A real dome's geometry"] = [each.mesh for each in read_layout(warps).pictures]
    rows = [
        row("3 × 2, centre readings alone", grids(), has_fields=False),
        row("3 × 2, no noise", grids(), noise=0),
        row("3 × 2", grids()),
        row("3 × 2, noise in X, Y and Z apart", grids(), noise=0, tint_noise=0.002),
        *(row(name, [Room(meshes, seed) for seed in SEEDS]) for name, meshes in domes.items()),
    ]
    headings = ["Mean ΔE2000", "Worst", "Black uneven by", "White uneven by", "Light kept"]
    print(table(["Rooms", *headings, "`--smooth 10%` gains"], rows), end="\n\n")
    rooms = {"3 × 2": Room.grid(keystone=0.02)} | {name: Room(one) for name, one in domes.items()}
    headings = [
        "White, 99 % of the wall",
        "White, worst",
        "Black, 99 % of the wall",
        "Black, worst",
    ]
    print(table(["Wall", *headings], [misaligned(name, room, 1) for name, room in rooms.items()]))


if __name__ == "__main__":
    main(*sys.argv[1:])
