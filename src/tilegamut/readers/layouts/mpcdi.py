"""MPCDI packages of the `2d` profile."""

from collections.abc import Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.common.warn import warn_caller
from tilegamut.model.finding import some_names
from tilegamut.model.layout.layout import Layout
from tilegamut.model.layout.picture import Picture, Quad
from tilegamut.model.layout.warp import Warp
from tilegamut.readers.layouts.archive import Package
from tilegamut.readers.layouts.choices import Choices, blaming
from tilegamut.readers.layouts.masks import read_mask
from tilegamut.readers.layouts.mpcdi_xml import Region, parsed, regions_of
from tilegamut.readers.layouts.warps import Mesh, assembled, read_mesh, upright
from tilegamut.readers.record import quoted

_UNIT_CORNERS = np.array([[0.0, 0.0], [1, 0], [1, 1], [0, 1]])


def read_mpcdi(package: Package, choices: Choices, manifest: str | None = None) -> Layout:
    """`manifest` is the path of the XML, if the user named it."""
    source = package.source
    regions, size = regions_of(_root(package, manifest), source, choices)
    regions = [regions[index] for index in choices.kept([one.name for one in regions], source)]
    meshes = {one.name: _mesh(package, one, choices) for one in regions if one.warp}
    if not meshes:
        choices.refuse_flip(source)
    span_regions = _span_their_regions([(one.box, meshes[one.name]) for one in regions if one.warp])
    pictures: list[Picture] = []
    for region in regions:
        start, extent = region.box
        with blaming(source.at(f"region {quoted(region.name)}")):
            if region.warp:
                is_flipped = region.counts_upwards != choices.flips("content")
                places = upright(meshes[region.name].places, is_flipped)
                pictures.append(Warp(start + places * extent if span_regions else places))
            else:
                pictures.append(Quad(start + _UNIT_CORNERS * extent))
    ring = any(mesh.wraps for mesh in meshes.values()) if choices.ring is None else choices.ring
    names, sizes = [one.name for one in regions], [one.pixels for one in regions]
    with blaming(source):
        layout = assembled(pictures, names, sizes, ring, size[0] / size[1] if size else None)
    return replace(layout, masks=_masks(package, regions, choices) if choices.own_masks else None)


def _root(package: Package, manifest: str | None) -> Element:
    named = [path for path in package.members if path.lower().endswith(".xml")]
    likely = [path for path in named if "mpcdi" in path.lower().rpartition("/")[2]]
    for path in [manifest] if manifest else dict.fromkeys(likely + named):
        if (root := parsed(package.find(path))).tag == "mpcdi":
            return root
    raise package.source.error(
        "holds no MPCDI description (mpcdi.xml). If it is an archive of warps, unpack it and "
        "give the folder"
    )


def _mesh(package: Package, region: Region, choices: Choices) -> Mesh:
    member = package.find(region.warp)
    with member.open() as file, blaming(member.source):
        return read_mesh(file, member.size, member.source, choices)


def _span_their_regions(warped: Sequence[tuple[Floats, Mesh]]) -> bool:
    """Whether 0 to 1 in the warps is across each one's region, and not across the buffer.

    PyMPCDI and nDisplay take it so, and ossia score does not. A picture about fills its region,
    so the sizes of the warps tell which was meant.
    """
    misfits = np.zeros(2)
    for (_, extent), mesh in warped:
        low, high = (end.reduce(mesh.places, axis=(0, 1)) for end in (np.fmin, np.fmax))
        misfits += [np.abs(high - low - whole).sum() for whole in (1, extent)]
    return bool(misfits[0] <= misfits[1])


def _masks(
    package: Package, regions: Sequence[Region], choices: Choices
) -> tuple[Floats, ...] | None:
    masks, lacking = [], []
    for region in regions:
        mask = None
        if region.alpha and (member := package.find(region.alpha)).size:
            with member.open() as file:
                gamma = choices.mask_gamma or region.gamma
                mask = read_mask(file, member.size, member.source, gamma)
        if mask is None:
            lacking.append(region.name)
        else:
            masks.append(mask)
    if not any(np.ptp(mask) for mask in masks):  # plain white maps only fill the slots
        return None
    if lacking:
        warn_caller(
            f"{package.source.label}: {some_names(lacking)} had no alpha map, so tilegamut's own "
            "blend is used for all. Export a map for every region, or give --no-masks "
            "(masks=False)."
        )
        return None
    return tuple(masks)
