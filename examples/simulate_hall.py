"""Write blended-hall.csv and blended-hall-after.csv: simulated readings of a blended wall.

Usage, from the top of the checkout: python -m examples.simulate_hall
"""

from pathlib import Path

import numpy as np

from tests.rooms import CORNERS, Room
from tilegamut import Layout, optimize_gamut, patch_list, places_to_read, read_devices
from tilegamut.model.places import CENTRE, NAMED_PLACES

FOLDER = Path(__file__).parent
ROOM = Room.grid(3, 2, seed=4, overlap=0.15, depth=0.3)
random = np.random.default_rng(0)


def row(names, rgb, XYZ):
    read = XYZ * (random.normal(1, 0.002) + random.normal(0, 0.001, 3))
    cells = [*(f"{255 * value:.0f}" for value in rgb), *(f"{value:.4f}" for value in read)]
    return ",".join([*map(str, names), *cells])


def write(file, headings, rows):
    lines = [f"{headings},R,G,B,X (cd/m2),Y (cd/m2),Z (cd/m2)", *rows]
    (FOLDER / file).write_text("\n".join(lines) + "\n")


def each_projector_alone():
    for name, projector in zip(ROOM.names, ROOM.projectors, strict=True):
        for position, place in sorted(NAMED_PLACES.items(), key=lambda pair: pair[1] != CENTRE):
            for rgb in patch_list("quick") if place == CENTRE else CORNERS:
                yield row([name, position], rgb, projector.light(rgb, np.array(place)))


def the_corrected_wall(result):
    listed = places_to_read(result)
    places = np.array([(place.across, place.down) for place in listed])
    colours = np.vstack([CORNERS, [128 / 255] * 3])
    light = ROOM.flat_colours(result.apply, places, (1920, 1080), colours)
    for (across, down), readings in zip(places, light.swapaxes(0, 1), strict=True):
        for rgb, XYZ in zip(colours, readings, strict=True):
            yield row(["whole wall", f"{across:.3f}", f"{down:.3f}"], rgb, XYZ)


if __name__ == "__main__":
    write("blended-hall.csv", "device,position", each_projector_alone())
    devices, layout = read_devices(FOLDER / "blended-hall.csv"), Layout.grid(3, 2, overlap=0.15)
    result = optimize_gamut(devices, white="D65", layout=layout)
    write("blended-hall-after.csv", "device,across,down", the_corrected_wall(result))
