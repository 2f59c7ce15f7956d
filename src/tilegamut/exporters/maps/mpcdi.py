"""MPCDI in the 2d profile and version 1.0, which is all that VESA's reference reader takes."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

import numpy as np

from tilegamut.exporters.maps.conventions import GAMMA, Convention
from tilegamut.exporters.maps.encoding import Codes
from tilegamut.exporters.maps.sampling import Size
from tilegamut.exporters.png import png_file
from tilegamut.model.layout.layout import Layout

# A date is required, and a fixed one keeps the file reproducible.
_DATE = (2000, 1, 1, 0, 0, 0)
_UNIX, _READABLE = 3, 0o644 << 16
_NODES_AT_ONCE = 16384


class MpcdiFile:
    """Takes one projector's region at a time, so that only that one is in memory."""

    def __init__(self, path: Path, layout: Layout, convention: Convention) -> None:
        self._archive = ZipFile(path, "w")
        self._layout, self._convention = layout, convention
        level = "2" if convention.lift_gamma else "1"
        date = "{}-{:02}-{:02} {:02}:{:02}:{:02}".format(*_DATE)
        self._root = Element("MPCDI", profile="2d", level=level, date=date, version="1.0")
        self._buffer = SubElement(SubElement(self._root, "display"), "buffer", id="wall")
        self._files = SubElement(self._root, "files")

    def add(self, index: int, name: str, identifier: str, maps: Sequence[Codes]) -> None:
        """`maps` are the gain's and the lift's codes. The members are named by `identifier`."""
        size = maps[0].shape[1], maps[0].shape[0]
        # Every region is the whole buffer, so that a warp's places are those of the content
        # whether or not a player scales them to their region.
        whole = {"x": "0", "y": "0", "xsize": "1", "ysize": "1", "xSize": "1", "ySize": "1"}
        SubElement(self._buffer, "region", {"id": name, **whole, **_resolution(size)})
        if len(self._buffer) == 1:
            width = size[0] / self._layout.picture_size[0]
            self._buffer.attrib |= _resolution((round(width), round(width / self._layout.aspect)))

        fileset = SubElement(self._files, "fileset", region=name)
        warp = _warp(self._layout, index, size, self._convention.is_top_row_first)
        self._write(path := f"{identifier}_warp.pfm", b"".join(warp), ZIP_DEFLATED)
        # The reference reader insists on a unit and an origin, and its forks spell that two ways.
        origins = dict.fromkeys(("originof3DData", "originOf3DData"), "centerOfMass")
        fields = {"path": path, "interpolation": "linear", "geometricUnit": "m", **origins}
        _describe(fileset, "geometryWarpFile", fields | {"originOf2DData": "topLeft"})
        gammas = {"alpha": GAMMA, "beta": self._convention.lift_gamma}
        for (kind, gamma), codes in zip(gammas.items(), maps, strict=True):
            if gamma:
                self._write(path := f"{identifier}_{kind}.png", png_file(codes, {}), ZIP_STORED)
                fields = {"path": path, "componentDepth": str(codes.shape[2]), "bitDepth": "8"}
                _describe(fileset, f"{kind}Map", fields | {"gammaEmbedded": str(gamma)})

    def finish(self, remarks: Iterable[str]) -> None:
        """Write the XML. Readers differ in what else they pass over, so remarks are a comment."""
        indent(self._root)
        comment = "".join(f"  {line}\n" for line in remarks).replace("--", "")
        head = f'<?xml version="1.0" encoding="UTF-8"?>\n<!--\n{comment}-->\n'
        text = f"{head}{tostring(self._root, 'unicode')}\n"
        self._write("mpcdi.xml", text.encode("utf-8", "backslashreplace"), ZIP_DEFLATED)

    def close(self) -> None:
        self._archive.close()

    def _write(self, name: str, content: bytes, compression: int) -> None:
        member = ZipInfo(name, _DATE)
        member.create_system, member.external_attr = _UNIX, _READABLE
        self._archive.writestr(member, content, compression, compresslevel=1)


def _resolution(size: Size) -> dict[str, str]:
    width, height = (str(max(each, 1)) for each in size)
    return {
        "Xresolution": width,
        "Yresolution": height,
        "xResolution": width,
        "yResolution": height,
    }


def _describe(fileset: Element, tag: str, fields: dict[str, str]) -> None:
    element = SubElement(fileset, tag)
    for key, value in fields.items():
        SubElement(element, key).text = value


def _warp(layout: Layout, index: int, size: Size, is_top_row_first: bool) -> Iterator[bytes]:
    """A PFM file with a node for each pixel.

    Players sample it as a texture, which would shift a coarser mesh by half a cell. A ring's jump
    from one end of the content to the other then also falls between two pixels.
    """
    width, height = size
    yield f"PF\n{width} {height}\n-1.000000\n".encode()
    across, down = np.linspace(0, 1, width), np.linspace(0, 1, height)
    down, step = down if is_top_row_first else down[::-1], -(-_NODES_AT_ONCE // width)
    for start in range(0, height, step):
        at = np.stack(np.meshgrid(across, down[start : start + step]), axis=-1)
        values = np.zeros((*at.shape[:2], 3), dtype="<f4")
        values[..., :2] = layout.to_wall(index, at)
        if layout.ring:
            values[..., 0] %= 1
        if (depth := layout.pictures[index].depth_in_use(at)) is not None:
            values[depth < 0] = np.nan
        yield values.data.tobytes()
