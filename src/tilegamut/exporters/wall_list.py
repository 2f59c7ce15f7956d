"""The list of readings to take on the whole wall, as a table to fill in."""

import csv
import io
from collections.abc import Iterable

import numpy as np

from tilegamut.model.signal import Signal

_EVERYWHERE = {"white": (1, 1, 1), "grey": (0.5, 0.5, 0.5), "black": (0, 0, 0)}
_AT_CENTRES = {"red": (1, 0, 0), "green": (0, 1, 0), "blue": (0, 0, 1)}
_HEADINGS = ["device", "note", "across", "down", "patch", "R (0-255)", "G (0-255)", "B (0-255)"]


def wall_list_csv(
    name: str, places: Iterable[tuple[float, float, str, str]], signal: Signal, unit: str | None
) -> str:
    """Rows for each (across, down, kind, description), with 8-bit codes in the signal's range."""
    luminance = f"Y ({unit.replace('²', '2')})" if unit else "Y"
    rows: list[list[object]] = [[*_HEADINGS, "X", luminance, "Z"]]
    for across, down, kind, description in places:
        for patch, rgb in (_EVERYWHERE | (_AT_CENTRES if kind == "centre" else {})).items():
            codes = np.rint(255 * signal.to_range(np.array(rgb), 8)).astype(int)
            rows.append([name, description, across, down, patch, *codes, "", "", ""])
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue() if text.getvalue().isascii() else "\ufeff" + text.getvalue()
