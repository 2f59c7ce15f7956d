"""The bytes of a profile: its header, its tag table and the simple tag types."""

import re
from collections.abc import Callable

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.readers.record import Source

Curve = Callable[[Floats], Floats]

_HEADER_BYTES = 128
_MAX_TAGS = 1000
_PARAMETER_COUNTS = (1, 3, 4, 5, 7)


def is_profile(data: bytes) -> bool:
    return data[36:40] == b"acsp"


class Bytes:
    """Big-endian values from a part of a profile. Reading past its end raises ReadError."""

    def __init__(self, data: bytes | memoryview, source: Source) -> None:
        self.data, self.source = memoryview(data), source

    @property
    def kind(self) -> bytes:
        """The type signature with which a tag begins."""
        return bytes(self.data[:4])

    def after(self, offset: int) -> "Bytes":
        return Bytes(self.data[offset:], self.source)

    def unsigned(self, offset: int, width: int, count: int) -> Floats:
        return self._array(offset, f">u{width}", count)

    def integer(self, offset: int, width: int = 4) -> int:
        return int(self.unsigned(offset, width, 1)[0])

    def fractions(self, offset: int, width: int, count: int) -> Floats:
        """Unsigned integers as shares of their full scale."""
        if width not in (1, 2):
            raise self.source.error(f"has entries of {width} bytes, so the profile is damaged")
        return self.unsigned(offset, width, count) / (256.0**width - 1)

    def fixed(self, offset: int, count: int) -> Floats:
        """Numbers in the s15Fixed16 form."""
        return self._array(offset, ">i4", count) / 65536

    def curve(self) -> tuple[Curve, int]:
        """Read a `curv` or `para` element, and return it with its length in bytes."""
        if self.kind == b"para" and (form := self.integer(8, 2)) < len(_PARAMETER_COUNTS):
            count = _PARAMETER_COUNTS[form]
            return _parametric(form, self.fixed(12, count).tolist()), 12 + 4 * count
        if self.kind != b"curv":
            raise self.source.error("is not a known kind of curve, so the profile is damaged")
        count = self.integer(8)
        if count > 1:
            return tabulated(self.fractions(12, 2, count)), 12 + 2 * count
        return _parametric(0, [self.integer(12, 2) / 256 if count else 1.0]), 12 + 2 * count

    def _array(self, offset: int, dtype: str, count: int) -> Floats:
        if offset + count * np.dtype(dtype).itemsize > len(self.data):
            raise self.source.error("is cut short, so the profile is damaged; copy it again")
        return np.frombuffer(self.data, dtype, count, offset).astype(np.float64)


class Profile:
    """The header fields and tags of a profile."""

    def __init__(self, data: bytes, source: Source) -> None:
        self.source = source
        self.device_class, self.colour_space, self.pcs = data[12:16], data[16:20], data[20:24]
        self.version = data[8]
        whole = Bytes(data, source)
        count = whole.integer(_HEADER_BYTES)
        if count > _MAX_TAGS:
            raise source.error(f"claims {count:,} tags, so the profile is damaged")
        self.tags: dict[str, Bytes] = {}
        for entry in range(_HEADER_BYTES + 4, _HEADER_BYTES + 4 + 12 * count, 12):
            start, size = whole.integer(entry + 4), whole.integer(entry + 8)
            name = re.sub(r"[^ -~]", "?", data[entry : entry + 4].decode("latin-1")).strip()
            if start + size > len(data) + 3:  # some writers count padding that they leave out
                raise source.error(f"ends before its tag {name} does; copy it again")
            self.tags[name] = Bytes(whole.data[start : start + size], source.at(f"tag {name}"))

    def XYZ(self, name: str) -> Floats | None:
        return self.tags[name].fixed(8, 3) if name in self.tags else None

    def matrix(self, name: str) -> Floats | None:
        if name not in self.tags:
            return None
        matrix = self.tags[name].fixed(8, 9).reshape(3, 3)
        if np.linalg.matrix_rank(matrix) < 3:
            raise self.tags[name].source.error("has no inverse, so the profile is damaged")
        return matrix


def tabulated(table: Floats) -> Curve:
    return lambda values: np.interp(values, np.linspace(0, 1, len(table)), table)


def _parametric(form: int, parameters: list[float]) -> Curve:
    """Any of the five forms, as the last: (aX + b)^g + e from d up, and cX + f below."""
    g, a, b, c, d, e, f = parameters + [1.0, 0.0, 0.0, 0.0, 0.0, 0.0][len(parameters) - 1 :]
    if form == 2:
        c, e = 0.0, c

    def curve(values: Floats) -> Floats:
        with np.errstate(all="ignore"):  # the clip deals with whatever a damaged curve gives
            high = np.maximum(a * values + b, 0) ** g + e
        return np.clip(np.where(values >= d, high, c * values + f), 0, 1)

    return curve
