"""Read a layout from a file or folder of any kind that holds one."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np

from tilegamut.errors import OptionError, ReadError
from tilegamut.model.device import Device
from tilegamut.model.layout.layout import Layout
from tilegamut.readers.decoding import check_encoding, decode
from tilegamut.readers.json_devices import is_json, parse_json
from tilegamut.readers.layouts import archive
from tilegamut.readers.layouts.checks import check_masks, check_pictures
from tilegamut.readers.layouts.choices import Choices, blaming
from tilegamut.readers.layouts.corners import EXAMPLE, read_corners
from tilegamut.readers.layouts.masks import read_mask_folder
from tilegamut.readers.layouts.mpcdi import read_mpcdi
from tilegamut.readers.layouts.warps import files_in, read_warp_folder, warp_files
from tilegamut.readers.limits import MAX_BYTES, MEGABYTE
from tilegamut.readers.record import NotMeasurementsError, Source
from tilegamut.result.json_format import RESULT_FILE

_Path = str | os.PathLike[str]
_KINDS = f"give an MPCDI file, a folder of PFM warps, or JSON such as {EXAMPLE}"


def read_layout(
    path: _Path,
    *,
    devices: Iterable[Device | str] | None = None,
    exclude: str | Iterable[str] = (),
    ring: bool | None = None,
    flip: str | None = None,
    masks: _Path | Literal[False] | None = None,
    mask_gamma: float | None = None,
    encoding: str | None = None,
) -> Layout:
    """Read where the pictures lie on the wall.

    Args:
        path: JSON with four corners for each picture, a folder of PFM warps named after the
            devices, an MPCDI file of the `2d` profile, or a result.json or its folder.
        devices: The devices, or their names. The layout is checked against them and put in their
            order. They also choose among the buffers of an MPCDI file.
        exclude: The names of pictures to leave out.
        ring: Whether the wall's right end joins its left. By default the file decides.
        flip: For warps that are the other way up: "rows" if the picture's top row is stored
            first, "content" if 0 is the bottom of the content, or "both". "none" says that
            mirrored pictures are meant.
        masks: A folder of blend masks, as in `read_masks`, or False for tilegamut's own blend. By
            default the file's masks are used, if it has one for every picture.
        mask_gamma: The power that takes the masks' values to linear light. By default it is what
            the file says, or else 2.2.
        encoding: The code page of text that is not Unicode.

    Raises:
        ReadError: The file is unreadable or ambiguous, or does not match `devices`.
    """
    if encoding is not None:
        check_encoding(encoding)
    excluded = [exclude] if isinstance(exclude, str) else list(map(str, exclude))
    own_masks = not isinstance(masks, str | os.PathLike) and masks is not False
    choices = Choices(_names(devices), excluded, ring, flip, own_masks, mask_gamma)
    source = Source(os.fspath(path), encoding)
    with _reading(source):
        layout = _matched(_read(Path(path), source, choices), choices.devices, source)
        check_pictures(layout, source, choices)
        if layout.masks:
            check_masks(layout, source)
    if isinstance(masks, str | os.PathLike):
        return read_masks(masks, layout, devices=choices.devices, gamma=mask_gamma)
    if mask_gamma is not None and not layout.masks:
        raise OptionError(
            f"--mask-gamma (mask_gamma=) is for masks, but none are taken from {source.label}; "
            "add --masks FOLDER (masks=), or leave it out"
        )
    return layout


def read_masks(
    folder: _Path,
    layout: Layout,
    *,
    devices: Iterable[Device | str] | None = None,
    gamma: float | None = None,
) -> Layout:
    """Return `layout` with blend masks from a folder of images that are named after the devices.

    Args:
        folder: Holds one image for each picture, white where the picture is shown in full.
        layout: Any layout, such as a `Layout.grid`.
        devices: The devices, or their names. A layout that does not name its pictures needs them.
        gamma: The power that takes the images' values to linear light. By default it is 2.2, and
            1 for images of floating-point numbers.
    """
    choices = Choices(_names(devices), mask_gamma=gamma)
    if choices.devices is not None:
        layout = layout.matched(choices.devices, len(choices.devices))
    source, names = Source(os.fspath(folder)), choices.devices or layout.names
    if names is None:
        raise source.error(
            "masks are found by the devices' names, and this layout has none; give the readings "
            "with names (devices=)"
        )
    with _reading(source):
        if Path(folder).is_file():
            raise source.error("is a file; give the folder that holds a mask for each device")
        masks = read_mask_folder(Path(folder), names, gamma)
        layout = replace(layout, names=tuple(names), masks=masks)
        check_masks(layout, source)
    return layout


def _names(devices: Iterable[Device | str] | None) -> list[str] | None:
    """None for devices without names, such as an array of them."""
    if devices is None or isinstance(devices, np.ndarray):
        return None
    return [each if isinstance(each, str) else each.name for each in devices]


def _matched(layout: Layout, names: Sequence[str] | None, source: Source) -> Layout:
    with blaming(source):
        return layout if names is None else layout.matched(names, len(names))


@contextmanager
def _reading(source: Source) -> Iterator[None]:
    if not source.label or "\0" in source.label:
        raise ReadError(f"{source.label!r} is not a possible file name")
    try:
        with np.errstate(all="ignore"):  # absurd numbers are refused by what comes of them
            yield
    except OSError as error:
        raise ReadError(
            f"{error.filename or source.label}: cannot be read: {error.strerror or error}; check "
            "its path"
        ) from None


def _read(path: Path, source: Source, choices: Choices) -> Layout:
    if path.is_dir():
        return _read_folder(path, source, choices)
    with path.open("rb") as file:
        start = file.read(4)
        if re.match(rb"P[Ff]\s", start):
            raise source.error("is a single warp; give the folder that holds one for each device")
        data = b"" if start.startswith(b"PK") else start + file.read(MAX_BYTES)
    if start.startswith(b"PK"):
        with archive.zipped(path, source) as package:
            return read_mpcdi(package, choices)
    if len(data) > MAX_BYTES:
        raise source.error(f"is over {MAX_BYTES // MEGABYTE} MB; {_KINDS}")
    try:
        text = decode(data, source).text
    except NotMeasurementsError:
        raise source.error(f"is no layout; {_KINDS}") from None
    if text.lstrip().startswith("<") and "<mpcdi" in text.lower():
        return read_mpcdi(archive.unpacked(path.parent, source), choices, path.name)
    if not is_json(text):
        raise source.error(f"is {'no layout' if text.strip() else 'empty'}; {_KINDS}")
    return read_corners(parse_json(text, source), path.parent, source, choices)


def _read_folder(folder: Path, source: Source, choices: Choices) -> Layout:
    # An unpacked MPCDI file has warps too, but they mean little without their regions.
    described = [path for path in files_in(folder, [".xml"]) if "mpcdi" in path.name.lower()]
    if not described and (warps := warp_files(folder)):
        return read_warp_folder(warps, source, choices)
    path = described[0] if described else folder / RESULT_FILE
    if not path.is_file():
        raise source.error(
            f"holds no PFM warps and no {RESULT_FILE} (subfolders are not searched); {_KINDS}"
        )
    return _read(path, replace(source, label=str(path)), choices)
