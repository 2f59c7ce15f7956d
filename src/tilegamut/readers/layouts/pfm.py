"""Portable float maps."""

import math
import re
from typing import IO

import numpy as np
from numpy.typing import NDArray

from tilegamut.readers.limits import MAX_PIXELS
from tilegamut.readers.record import Source

_MAX_HEADER = 4096
_GAP = rb"(?:\s|#[^\r\n]*[\r\n])+"
_HEADER = re.compile(
    rb"P([Ff])%b(\d{1,9})%b(\d{1,9})%b([-+]?\d*[.,]?\d*(?:[eE][-+]?\d+)?)(?=[\s#])" % ((_GAP,) * 3)
)
_HEADER_END = re.compile(rb"(?:\s|#[^\r\n]*[\r\n])+")
_LINE_END = re.compile(rb"[ \t]*(?:#[^\r\n]*)?\r?\n")


def read_pfm(file: IO[bytes], size: int, source: Source) -> NDArray[np.float32]:
    """The values in a file of `size` bytes, shape (rows, columns, 1 or 3), top row first."""
    start = file.read(_MAX_HEADER)
    header = _HEADER.match(start)
    try:
        scale = float(header[4].replace(b",", b".")) if header else 0
    except ValueError:
        scale = 0
    if not header or scale == 0:
        raise source.error(
            "is no PFM file, which starts with PF, a width, a height and a scale; export it again"
        )
    shape = int(header[3]), int(header[2]), 3 if header[1] == b"F" else 1
    if min(shape[:2]) < 2 or shape[0] * shape[1] > MAX_PIXELS:
        raise source.error(
            f"has {shape[1]} × {shape[0]} nodes; export it with 2 × 2 or more, and at most "
            f"{MAX_PIXELS:,} in all"
        )
    length = 4 * math.prod(shape)
    file.seek(_data_start(start, header.end(), size - length, source))
    if len(data := file.read(length)) < length:
        raise source.error("is cut short; copy or export it again")
    return np.frombuffer(data, "<f4" if scale < 0 else ">f4").reshape(shape)[::-1]


def _data_start(start: bytes, header_end: int, spare: int, source: Source) -> int:
    """The data may begin with bytes that look like a line end, so go by the file's length."""
    if spare <= header_end:
        raise source.error("is cut short; copy or export it again")
    line_end = _LINE_END.match(start, header_end)
    # A line end after the data is as likely as a second one before it, and is taken first.
    if line_end and 0 <= spare - line_end.end() <= 2:
        return line_end.end()
    if spare <= len(start) and _HEADER_END.fullmatch(start, header_end, spare):
        return spare
    raise source.error(
        "is longer than its header says; copy it again as a binary file, or export it again"
    )
