"""Players, written from their descriptions: they read the exported files and light a room."""

import io
import zipfile
from xml.etree import ElementTree

import numpy as np
from PIL import Image
from scipy.ndimage import convolve1d

from tests.exporters.programs import file_processor, run, through
from tests.rooms import FLAT_COLOURS

# Those of the room, and the rest of those on which the files state their error.
COLOURS = np.array([*FLAT_COLOURS, [0.1] * 3, [0.8] * 3, [0, 1, 1], [1, 0, 1]])


def read_pairs(folder, names):
    """Each projector's gain and lift, with all 16 bits, which Pillow would cut to 8."""
    paths = [folder / f"{name}.{kind}.png" for name in names for kind in ("gain", "lift")]
    with Image.open(paths[0]) as image:
        width, height = image.size
    arguments = ["-f", "png_pipe", "-i", "-", "-f", "rawvideo", "-pix_fmt", "rgb48le", "-"]
    raw = run("ffmpeg", "-v", "error", *arguments, input=b"".join(p.read_bytes() for p in paths))
    return np.frombuffer(raw, "<u2").reshape(len(names), 2, height, width, 3) / 65535


def read_pfm(content):
    """With its top row first."""
    kind, size, scale, data = content.split(b"\n", 3)
    assert (kind, float(scale)) == (b"PF", -1)
    width, height = map(int, size.split())
    return np.frombuffer(data, "<f4").reshape(height, width, 3)[::-1]


def read_mpcdi(path):
    """The XML's text, and each region's warp, alpha, beta and gamma by its name."""
    with zipfile.ZipFile(path) as archive:
        text, regions = archive.read("mpcdi.xml").decode(), {}
        for files in ElementTree.fromstring(text).iter("fileset"):
            region = regions[files.get("region")] = {"beta": 0.0}
            region["warp"] = read_pfm(archive.read(files.findtext("geometryWarpFile/path")))
            region["gamma"] = float(files.findtext("alphaMap/gammaEmbedded"))
            for kind in ("alpha", "beta"):
                if (entry := files.find(f"{kind}Map")) is not None:
                    image = Image.open(io.BytesIO(archive.read(entry.findtext("path"))))
                    assert image.mode == {"1": "L", "3": "RGB"}[entry.findtext("componentDepth")]
                    region[kind] = np.atleast_3d(image) / 255
    return text, regions


def _from_srgb(v):
    return np.where(v <= 0.04045, v / 12.92, ((v + 0.055) / 1.055) ** 2.4)


def _to_srgb(v):
    return np.where(v <= 0.0031308, 12.92 * v, 1.055 * v ** (1 / 2.4) - 0.055)


def _blend(colour, a, b):
    return colour * a * (1 - b) + b


FORMULAS = {
    "generic": lambda v, A, B, g: _blend(v**g, A**g, B**g) ** (1 / g),
    "unreal5": lambda v, A, B, g: _to_srgb(_blend(_from_srgb(v), A**g, B**g)),
    "unreal4": lambda v, A, B, g: _to_srgb(_blend(_from_srgb(v), A[..., :1] ** g, B[..., :1])),
    "sgct": lambda v, A, B, g: v * A,
}


def tables(folder, names, colours=COLOURS, kind="cube"):
    return [through(file_processor(folder / f"{name}.{kind}"), colours) for name in names]


def png_frames(folder, names, outputs):
    """For each projector, its frame for each of its table's outputs."""
    maps = read_pairs(folder, names)
    return [
        [((colour * gain) ** 2.2 + lift**2.2) ** (1 / 2.2) for colour in table]
        for (gain, lift), table in zip(maps, outputs, strict=True)
    ]


def mpcdi_frames(folder, names, outputs, player):
    regions = read_mpcdi(folder / "wall.mpcdi")[1]
    stored = ([regions[name][key] for key in ("alpha", "beta", "gamma")] for name in names)
    return [
        [FORMULAS[player](colour, *each) for colour in table]
        for each, table in zip(stored, outputs, strict=True)
    ]


def seen(room, frames, places):
    """The light of each colour at the places."""
    at = room.in_pictures(places)
    return np.array([room.light(sent, places, at) for sent in zip(*frames, strict=True)])


def from_afar(room, frames):
    """Frames that give at each pixel the mean light of the 4 × 4 round it."""

    def blurred(frame, gammas):
        light = np.float32(frame) ** np.float32(gammas)
        for axis in (0, 1):
            light = convolve1d(light, np.array([1, 2, 2, 2, 1]) / 8, axis, mode="nearest")
        return light ** np.float32(1 / gammas)

    pairs = zip(room.projectors, frames, strict=True)
    return [[blurred(frame, projector.gammas) for frame in own] for projector, own in pairs]
