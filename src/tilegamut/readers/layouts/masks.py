"""Blend masks in image files."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from tilegamut.common.arrays import Floats
from tilegamut.errors import GamutError
from tilegamut.model.finding import some_names
from tilegamut.model.layout.building import mask_nodes
from tilegamut.readers.layouts.choices import blaming, spelt_like
from tilegamut.readers.layouts.pfm import read_pfm
from tilegamut.readers.layouts.warps import files_in, warp_files
from tilegamut.readers.limits import MAX_PIXELS
from tilegamut.readers.naming import tidied
from tilegamut.readers.record import Source, quoted

USUAL_GAMMA = 2.2

_FORMATS = ("PNG", "TIFF", "BMP", "JPEG", "PPM", "TGA", "GIF")
_SUFFIXES = (".png", ".tif", ".tiff", ".bmp", ".jpg", ".jpeg", ".pgm", ".ppm", ".tga", ".gif")
_WORDS = ("mask", "blend", "alpha")


def read_mask_folder(folder: Path, names: Sequence[str], gamma: float | None) -> tuple[Floats, ...]:
    """The mask of each of these pictures. Other files in the folder are passed over."""
    source, warps = Source(str(folder)), warp_files(folder)
    paths = [path for path in files_in(folder, [*_SUFFIXES, ".pfm"]) if path not in warps]
    found = {name: _images_of(name, paths) for name in names}
    if lacking := [name for name, own in found.items() if not own]:
        raise source.error(
            f"has no mask for {some_names(lacking)}. Name an image after each device, such as "
            f"{quoted(lacking[0] + '.png')}"
        )
    for name, own in found.items():
        if len(own) > 1:
            files = some_names([path.name for path in own])
            raise source.error(f"{files} could each be the mask of {name}; leave one")
    if len({own[0] for own in found.values()}) < len(names):
        raise source.error("has one image that fits two devices' names; give each its exact name")
    return tuple(read_mask_file(found[name][0], gamma) for name in names)


def read_mask_file(path: Path, gamma: float | None) -> Floats:
    with path.open("rb") as file:
        mask = read_mask(file, path.stat().st_size, Source(str(path)), gamma)
    if mask is None:
        raise Source(str(path)).error("is black all over; a mask is white where the picture shows")
    return mask


def read_mask(file: IO[bytes], size: int, source: Source, gamma: float | None) -> Floats | None:
    """A mask in linear light, as a `Layout` holds it, or None if the image is all black."""
    is_pfm = file.read(2) in (b"PF", b"Pf")
    file.seek(0)
    pixels = read_pfm(file, size, source) if is_pfm else _pixels(file, source)
    if gamma is None:
        gamma = 1.0 if pixels.dtype.kind == "f" else USUAL_GAMMA
    light = np.zeros(pixels.shape[:2], np.float32)
    channels = _channels(pixels)
    with np.errstate(all="ignore"):
        for channel in channels:
            light += np.fmax(channel, 0) ** np.float32(gamma) / len(channels)
    if not light.any():
        return None
    with blaming(source):
        return mask_nodes(light)


def _images_of(name: str, paths: Sequence[Path]) -> list[Path]:
    stems = [tidied(path.stem) for path in paths]
    longer = [f"{name} {word}" for word in _WORDS] + [f"{word} {name}" for word in _WORDS]
    fitting = spelt_like(name, stems) or [stem for one in longer for stem in spelt_like(one, stems)]
    return [path for path, stem in zip(paths, stems, strict=True) if stem in fitting]


def _pixels(file: IO[bytes], source: Source) -> NDArray[Any]:
    """Shape (rows, columns, channels), where a fourth channel is opacity."""
    from PIL import Image

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about metadata, and a size that is checked here
            image = Image.open(file, formats=_FORMATS)
            if image.width * image.height > MAX_PIXELS:
                raise source.error(f"has over {MAX_PIXELS:,} pixels; save it smaller")
            if image.mode.startswith("I"):
                return np.asarray(image).clip(0, 65535).astype(np.uint16)[..., None]
            if image.has_transparency_data:
                return np.asarray(image.convert("RGBA"))
            mode = image.mode if image.mode in ("L", "F") else "RGB"
            return np.atleast_3d(np.asarray(image.convert(mode)))
    except GamutError:
        raise
    except Exception:  # Pillow lets out whatever a damaged file happens to raise
        raise source.error("is damaged, or no image that can be read; save it as PNG") from None


def _channels(pixels: NDArray[Any]) -> list[NDArray[np.float32]]:
    """What each channel lets through, from 0 to 1, still encoded."""
    full = np.float32(1 if pixels.dtype.kind == "f" else np.iinfo(pixels.dtype).max)
    planes = list(np.moveaxis(pixels, 2, 0))
    is_grey = all(np.array_equal(planes[0], plane) for plane in planes[1:3])
    colours = [plane / full for plane in planes[: 1 if is_grey else 3]]
    if len(planes) < 4 or np.array_equal(planes[0], planes[3]):
        return colours
    opacity = planes[3] / full
    shown = [colour * opacity for colour in colours]
    # An image that shows nothing but black is meant to be laid over the picture.
    return shown if any(each.any() for each in shown) else [1 - opacity]
