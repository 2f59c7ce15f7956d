"""What each way of playing the maps leaves: python -m benchmarks.players [FOLDER OF WARPS]

Other programs read the files, and tests/rooms.py computes the light. Needs ffmpeg and OpenColorIO.
"""

import sys
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.markdown import table
from tests.exporters import players
from tests.rooms import Room, dome_meshes, unevenness
from tilegamut import GamutWarning, export, optimize_gamut, read_layout

SIZE = (480, 270)
CLEAR = 0.015  # of a picture: the light is averaged over four pixels, which must not cross an edge


def routes(room, folder):
    """For each route, the cells of what it leaves and of what was predicted."""
    result = optimize_gamut(room.devices(), white="D65", layout=room.layout)
    places = room.places(3000, CLEAR)

    def cells(light, predicted=None):
        left = unevenness(light)
        stated = (
            f"{predicted.mean_delta_E:.2f} / {predicted.worst_delta_E:.1f}" if predicted else ""
        )
        return [f"{left['mean']:.2f} / {left['worst']:.1f}", f"{100 * left['black']:.1f} %", stated]

    found = {
        "`result.apply`": cells(room.flat_colours(result.apply, places, SIZE, players.COLOURS))
    }
    for player in players.FORMULAS:
        options = {"resolution": SIZE, "player": player, "force": True}
        stated = export(result, folder, formats="cube,png,mpcdi", **options).unevenness
        outputs = players.tables(folder, room.names)
        frames = players.mpcdi_frames(folder, room.names, outputs, player)
        if player == "generic":
            pair = players.seen(room, players.png_frames(folder, room.names, outputs), places)
            found["Cube and PNG pair"] = cells(pair, stated["png"])
        light = players.seen(room, players.from_afar(room, frames), places)
        found[f"`{player}`"] = cells(light, stated["mpcdi"])
        if player == "generic":
            close_up = players.seen(room, frames, places)
            found["`generic`, not averaged"] = cells(close_up, stated["mpcdi"].close_up)
    return found


def main(warps=None):
    warnings.simplefilter("ignore", GamutWarning)
    meshes = [each.mesh for each in read_layout(warps).pictures] if warps else dome_meshes()
    with TemporaryDirectory() as folder:
        rooms = Room.grid(seed=100, keystone=0.03), Room(meshes, 101)
        grid, dome = (routes(room, Path(folder)) for room in rooms)
    rest = ["Black uneven by", "Predicted"]
    headings = ["Route", "Grid: mean / worst ΔE2000", *rest, "Dome: mean / worst", *rest]
    print(table(headings, [[name, *grid[name], *dome[name]] for name in grid]))


if __name__ == "__main__":
    main(*sys.argv[1:])
