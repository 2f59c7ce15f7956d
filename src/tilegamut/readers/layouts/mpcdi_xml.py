"""What the XML of an MPCDI package says of its regions."""

import math
from dataclasses import dataclass
from xml.etree.ElementTree import Element

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.model.finding import some_names
from tilegamut.model.layout.matching import plain_name
from tilegamut.readers.decoding import decode
from tilegamut.readers.layouts.archive import Member
from tilegamut.readers.layouts.choices import LEAST_GAMMA, MOST_GAMMA, Choices, spelt_like
from tilegamut.readers.layouts.warps import Size
from tilegamut.readers.limits import MAX_BYTES, MAX_PIXELS, MEGABYTE
from tilegamut.readers.naming import tidied
from tilegamut.readers.record import Source, quoted
from tilegamut.readers.xml_tree import parse_xml

_WHOLE = {"x": 0.0, "y": 0.0, "xsize": 1.0, "ysize": 1.0}
_MOST_SHARE = 2  # of the buffer: a region that reaches further is in pixels


@dataclass(frozen=True)
class Region:
    """`box` is its top left and its size, as shares of the buffer. A path may be empty."""

    name: str
    box: Floats
    pixels: Size | None
    warp: str
    counts_upwards: bool
    alpha: str
    gamma: float | None


def parsed(member: Member) -> Element:
    """The XML, with the names of its elements and attributes in lower case."""
    if member.size > MAX_BYTES:
        raise member.source.error(f"is over {MAX_BYTES // MEGABYTE} MB; export it again")
    with member.open() as file:
        root = parse_xml(decode(file.read(MAX_BYTES), member.source).text, member.source)
    for element in root.iter():
        element.tag = element.tag.lower()
        element.attrib = {key.lower(): value for key, value in element.attrib.items()}
    return root


def regions_of(root: Element, source: Source, choices: Choices) -> tuple[list[Region], Size | None]:
    """The regions of the wall's buffer, and its size in pixels."""
    profile = root.get("profile", "").strip()
    if profile.lower() != "2d":
        raise source.error(
            f"has {f'the MPCDI profile {quoted(profile)}' if profile else 'no MPCDI profile'}, but "
            "only '2d' says where the pictures lie in flat content. Export it as '2d', or give "
            "2-D PFM warps or corners"
        )
    buffer = _buffer(root, source, choices)
    size, elements = _pixels(buffer, source), list(buffer.iter("region"))
    names = _names(buffer)
    if not all(names) or len(set(names)) < len(names):
        raise source.error("has regions with no id or the same id; give each its device's name")
    filesets: dict[str, list[Element]] = {}
    for fileset in root.iterfind(".//fileset[@region]"):
        for name in spelt_like(fileset.attrib["region"], names):
            filesets.setdefault(name, []).append(fileset)
    claimed = {name for one in root.iter("buffer") for name in _names(one)}
    for fileset in root.iterfind(".//fileset[@region]"):
        if not spelt_like(fileset.attrib["region"], claimed):
            raise source.error(
                f"has files for the region {quoted(fileset.attrib['region'])}, but no such region; "
                "correct the name"
            )
    regions = [
        _region(name, [element, *filesets.get(name, ())], size, source.at(f"region {quoted(name)}"))
        for name, element in zip(names, elements, strict=True)
    ]
    return regions, size


def _buffer(root: Element, source: Source, choices: Choices) -> Element:
    """Buffers are separate images, such as two eyes' or two screens'. A wall shows just one."""
    buffers = [buffer for buffer in root.iter("buffer") if _names(buffer)]
    if not buffers:
        raise source.error("has no buffer with a region in it; export it again")
    devices = choices.devices or ()
    ours = [one for one in buffers if any(spelt_like(name, _names(one)) for name in devices)]
    if len(buffers) > 1 and len(ours) != 1:
        raise source.error(
            f"has {len(buffers)} buffers ({some_names([one.get('id', '?') for one in buffers])}), "
            "and does not say how they lie on one wall. Export all the projectors in one buffer, "
            "or give the readings of one buffer's projectors alone"
        )
    return (ours or buffers)[0]


def _names(buffer: Element) -> list[str]:
    return [tidied(region.get("id", "")) for region in buffer.iter("region")]


def _region(name: str, holders: list[Element], buffer: Size | None, source: Source) -> Region:
    """`holders` is the region's element and then its filesets."""

    def text(*paths: str) -> str:
        found = (holder.findtext(f".//{path}", "").strip() for path in paths for holder in holders)
        return next(filter(None, found), "")

    stated = (_number(holders[0].get(key), key, source, usual) for key, usual in _WHOLE.items())
    box = np.reshape(list(stated), (2, 2))
    if buffer and box[1].min() > _MOST_SHARE:
        box = box / buffer
    if box[1].min() < 1e-6 or np.abs(box).max() > _MOST_SHARE:
        raise source.error("x, y, xsize and ysize must be shares of the buffer, from 0 to 1")
    gamma = _number(text("alphamap/gammaembedded"), "gammaEmbedded", source, 0)
    if gamma and not LEAST_GAMMA <= gamma <= MOST_GAMMA:
        raise source.error(f"gammaEmbedded is {gamma:g}; it should be a gamma such as 2.2")
    return Region(
        name,
        box,
        _pixels(holders[0], source),
        text("geometrywarpfile/path", "geometrywarpfile"),
        plain_name(text("geometrywarpfile/originof2ddata")) == "bottomleft",
        text("alphamap/path", "alphamap"),
        gamma or None,
    )


def _pixels(element: Element, source: Source) -> Size | None:
    keys = ("xresolution", "yresolution")
    width, height = (round(_number(element.get(key), key, source, 0)) for key in keys)
    is_size = min(width, height) > 0 and (element.tag == "buffer" or width * height <= MAX_PIXELS)
    return (width, height) if is_size else None


def _number(text: str | None, key: str, source: Source, usual: float) -> float:
    if not (text and text.strip()):
        return usual
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        number = math.nan
    if not abs(number) < 1e9:
        raise source.error(f"{key} is {quoted(text)}; it must be a number")
    return number
