"""PNG files of 8 or 16 bits, grey or RGB. Pillow cannot write 16-bit RGB."""

import struct
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_COLOUR_TYPES = {1: 0, 3: 2}  # by the number of channels
_AS_IT_IS, _UP = 0, 2  # the second filter stores each byte's difference from the one above
_EFFORT = 1  # more takes twice as long, to save a tenth


def png_file(pixels: NDArray[Any], texts: Mapping[str, str]) -> bytes:
    """`pixels` is uint8 or uint16 of shape (height, width, 1 or 3), and `texts` are ASCII.

    No chunk names a gamma or a colour space, because some loaders would then convert the values.
    """
    height, width, channels = pixels.shape
    rows = (
        pixels.astype(pixels.dtype.newbyteorder(">"), order="C").reshape(height, -1).view(np.uint8)
    )
    filtered = np.empty((height, 1 + rows.shape[1]), dtype=np.uint8)
    filtered[:, 0], filtered[:, 1:] = _AS_IT_IS, rows
    if pixels.itemsize > 1:  # it would only spoil the repeats of an 8-bit map's dither
        filtered[1:, 0] = _UP
        filtered[1:, 1:] -= rows[:-1]
    header = struct.pack(">IIBB3x", width, height, 8 * pixels.itemsize, _COLOUR_TYPES[channels])
    chunks = [
        (b"IHDR", header),
        *((b"tEXt", f"{key}\0{text}".encode("ascii")) for key, text in texts.items()),
        (b"IDAT", zlib.compress(filtered.data, _EFFORT)),
        (b"IEND", b""),
    ]
    return _SIGNATURE + b"".join(_chunk(kind + data) for kind, data in chunks)


def _chunk(body: bytes) -> bytes:
    return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))
