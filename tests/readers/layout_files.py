"""Layout files, written by code that shares nothing with the readers or the exporters."""

import io
import zipfile
from xml.sax.saxutils import quoteattr

import numpy as np
from PIL import Image

UNIT = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
# Two pictures with no symmetry, by their corners on the wall.
PAIR = {
    "left": np.array([[0.0, 0.05], [0.58, 0.0], [0.55, 0.9], [0.02, 0.8]]),
    "right": np.array([[0.42, 0.1], [1.0, 0.15], [0.97, 1.0], [0.45, 0.95]]),
}


def mesh_of(corners, columns=7, rows=5):
    """Bilinear between the corners, top row first."""
    axes = (np.linspace(0, 1, n) for n in (columns, rows))
    u, v = (axis[..., None] for axis in np.meshgrid(*axes))
    a, b, c, d = corners
    return (1 - v) * ((1 - u) * a + u * b) + v * ((1 - u) * d + u * c)


def pfm(mesh, header="PF\n{} {}\n-1.0\n", order="<"):
    values = np.dstack([mesh, np.zeros(mesh.shape[:2])])[::-1].astype(order + "f4")
    return header.format(*mesh.shape[1::-1]).encode() + values.tobytes()


def image(pixels, format="PNG", mode=None):
    picture = Image.fromarray(pixels)
    (picture.convert(mode) if mode else picture).save(saved := io.BytesIO(), format)
    return saved.getvalue()


def encoded(light, gamma=2.2, kind=np.uint8):
    return np.rint(light ** (1 / gamma) * np.iinfo(kind).max).astype(kind)


def ramps(column, columns, row=0, rows=1, overlap=0.2, size=(320, 180)):
    """The mask of one picture of a grid, in linear light."""

    def ramp(index, count, pixels):
        at = (np.arange(pixels) + 0.5) / pixels
        rising = np.minimum(at / overlap, 1) if index > 0 else np.ones(pixels)
        return rising * (np.minimum((1 - at) / overlap, 1) if index < count - 1 else 1)

    return np.outer(ramp(row, rows, size[1]), ramp(column, columns, size[0]))


def mpcdi_parts(warps, boxes=None, alphas=None, gamma=2.2, size=(3000, 1000)):
    """Each of `warps`, `boxes` (x, y, xsize, ysize) and `alphas` is by region."""
    regions, filesets, parts = "", "", {}
    for index, name in enumerate(boxes or warps):
        x, y, width, height = boxes[name] if boxes else (0, 0, 1, 1)
        regions += (
            f'<region id={quoteattr(name)} x="{x}" y="{y}" xsize="{width}" ysize="{height}" '
            'Xresolution="1280" Yresolution="800"/>'
        )
        files = "<alphaMap/>"
        if name in (alphas or ()):
            parts[f"alpha{index}.png"] = alphas[name]
            files = (
                f"<alphaMap><path>alpha{index}.png</path><componentDepth>1</componentDepth>"
                f"<bitDepth>8</bitDepth><gammaEmbedded>{gamma}</gammaEmbedded></alphaMap>"
            )
        if name in warps:
            parts[f"warp{index}.pfm"] = pfm(warps[name])
            files += (
                f"<geometryWarpFile><path>warp{index}.pfm</path>"
                "<interpolation>linear</interpolation></geometryWarpFile>"
            )
        filesets += f"<fileset region={quoteattr(name)}>{files}</fileset>"
    xml = (
        '<?xml version="1.0" encoding="utf-8"?>\n<MPCDI profile="2d" level="1" version="1.0">'
        f'<display><buffer id="wall" Xresolution="{size[0]}" Yresolution="{size[1]}">{regions}'
        f"</buffer></display><files>{filesets}</files></MPCDI>"
    )
    return {"mpcdi.xml": xml, **parts}


def zipped(parts):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return saved.getvalue()


def corners_in(layout):
    return np.array([layout.to_wall(index, UNIT) for index in range(len(layout))])


def is_pair(layout, tolerance=1e-6):
    errors = corners_in(layout) - list(PAIR.values())
    return np.abs(errors).max() < tolerance
