"""Warps in PFM files, and a folder with one for each device."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from tilegamut.common.arrays import Floats
from tilegamut.model.layout.building import USUAL_ASPECT, likely_aspect
from tilegamut.model.layout.layout import Layout
from tilegamut.model.layout.picture import Picture
from tilegamut.model.layout.warp import Warp, checked_mesh
from tilegamut.readers.files import CLUTTER, natural_order
from tilegamut.readers.layouts.choices import Choices, blaming
from tilegamut.readers.layouts.pfm import read_pfm
from tilegamut.readers.naming import tidied
from tilegamut.readers.record import Source, quoted

Size = tuple[int, int]

# A picture may spill over the content, but not by more than all of it.
_MOST_SPILL = 1.0
# Nobody makes a mesh this fine: such a warp has a value for each pixel.
_FEWEST_PIXELS = 640 * 480
# What some programs write for an unused node.
_FILLERS = (0.0, -1.0)


@dataclass(frozen=True)
class Mesh:
    """A warp made small. `pixels` is the file's size if it has a value for each pixel."""

    places: Floats
    wraps: bool
    pixels: Size | None


def files_in(folder: Path, suffixes: Sequence[str]) -> list[Path]:
    paths = (path for path in folder.iterdir() if path.suffix.lower() in suffixes)
    wanted = (path for path in paths if path.is_file() and not CLUTTER.match(path.name))
    return sorted(wanted, key=natural_order)


def warp_files(folder: Path) -> list[Path]:
    """A PFM file of one channel is a mask."""
    return [path for path in files_in(folder, [".pfm"]) if _start(path) != b"Pf"]


def read_warp_folder(paths: Sequence[Path], source: Source, choices: Choices) -> Layout:
    names = [tidied(path.stem) for path in paths]
    if twice := [name for name in set(names) if names.count(name) > 1]:
        raise source.error(f"has two warps for {quoted(min(twice))}; remove one")
    kept, meshes, pictures = choices.kept(names, source), [], []
    for path in (paths[index] for index in kept):
        with path.open("rb") as file, blaming(own := Source(str(path))):
            meshes.append(read_mesh(file, path.stat().st_size, own, choices))
            pictures.append(Warp(upright(meshes[-1].places, choices.flips("content"))))
    ring = any(mesh.wraps for mesh in meshes) if choices.ring is None else choices.ring
    # A square warp is a texture of some convenient size.
    sizes = [mesh.pixels if mesh.pixels and len(set(mesh.pixels)) > 1 else None for mesh in meshes]
    with blaming(source):
        return assembled(pictures, [names[index] for index in kept], sizes, ring)


def read_mesh(file: IO[bytes], size: int, source: Source, choices: Choices) -> Mesh:
    values = read_pfm(file, size, source)
    if values.shape[2] < 2:
        raise source.error("has one value a node, but a warp has three; export a 2-D warp")
    places = values[:: -1 if choices.flips("rows") else 1, :, :2].astype(np.float32)
    del values
    _blank_unused(places)
    _check_unit(places, source)
    rows, columns = places.shape[:2]
    mesh, wraps = checked_mesh(places)
    return Mesh(mesh, wraps, (columns, rows) if rows * columns >= _FEWEST_PIXELS else None)


def upright(places: Floats, counts_upwards: bool) -> Floats:
    return places * [1, -1] + [0, 1] if counts_upwards else places


def assembled(
    pictures: Sequence[Picture],
    names: Sequence[str],
    sizes: Sequence[Size | None],
    ring: bool,
    aspect: float | None = None,
) -> Layout:
    aspect = aspect or likely_aspect(pictures, [s[0] / s[1] if s else USUAL_ASPECT for s in sizes])
    known = tuple(size for size in sizes if size)
    resolutions = known if len(known) == len(sizes) else None
    return Layout(tuple(pictures), aspect, bool(ring), tuple(names), resolutions=resolutions)


def _blank_unused(places: NDArray[Any]) -> None:
    places[~(np.isfinite(places[..., 0]) & np.isfinite(places[..., 1]))] = np.nan
    for filler in _FILLERS:
        is_filler = (places[..., 0] == filler) & (places[..., 1] == filler)
        if np.count_nonzero(is_filler) > 1:
            places[is_filler] = np.nan


def _check_unit(places: NDArray[Any], source: Source) -> None:
    low, high = (float(end.reduce(places, axis=None)) for end in (np.fmin, np.fmax))
    if low < -_MOST_SPILL or high > 1 + _MOST_SPILL:
        raise source.error(
            f"has values from {low:.4g} to {high:.4g}, so it may be in pixels or metres, or a 3-D "
            "warp. Export a 2-D warp whose values are places in the content, from 0 to 1"
        )


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(2)
