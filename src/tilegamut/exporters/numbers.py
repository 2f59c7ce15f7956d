"""Numbers as text: always a point, never an exponent or a minus zero, whatever the locale."""

import numpy as np

from tilegamut.common.arrays import Floats

# The two halves of the text of a number such as 0.123456, each padded with zero bytes.
_LEADING = np.frombuffer(b"".join(b"%d.%03d\0\0\0" % divmod(n, 1000) for n in range(1001)), "<u8")
_TRAILING = np.frombuffer(b"".join(b"\0\0\0\0\0%03d" % n for n in range(1000)), "<u8")


def fixed(value: float, places: int) -> str:
    return f"{round(float(value), places) + 0.0:.{places}f}"


def decimal(value: float) -> str:
    """Twelve places without trailing zeros: drives that small are far below one code."""
    text = fixed(value, 12).rstrip("0")
    return text + "0" if text.endswith(".") else text


def unit_rows(values: Floats) -> bytes:
    """Rows of three values in 0–1 with six places, one a line.

    Each value is put together as one eight-byte word, without formatting any number.
    """
    units = np.rint(np.clip(values, 0, 1) * 1e6).astype(np.uint32).reshape(-1, 3)
    thousands = units // 1000
    cells = np.empty(units.shape, dtype=[("number", "<u8"), ("end", "S1")])
    cells["number"] = _LEADING[thousands] | _TRAILING[units - 1000 * thousands]
    cells["end"] = [b" ", b" ", b"\n"]
    return cells.tobytes()


def significant_rows(values: Floats) -> str:
    """Rows of three values with the seven digits of single precision, and at most 11 places."""
    values = np.round(values, 11).ravel() + 0.0
    orders = np.floor(np.log10(np.where(values, np.abs(values), np.inf)))
    fields: list[float] = [0] * (2 * len(values))
    fields[::2], fields[1::2] = np.clip(6 - orders, 1, 11).astype(int).tolist(), values.tolist()
    return "%.*f %.*f %.*f\n" * (len(values) // 3) % tuple(fields)
