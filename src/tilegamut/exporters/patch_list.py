"""The list of patches to measure, for Argyll or for filling in."""

import csv
import io
from collections.abc import Sequence

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.errors import OptionError
from tilegamut.exporters.spreadsheet import as_text
from tilegamut.model.gamut import CORNER_NAMES, CORNER_RGB
from tilegamut.model.places import CENTRE, place_name
from tilegamut.model.spaces import colour_space
from tilegamut.model.tone import ToneCurve

_NAMES = dict(zip(map(tuple, CORNER_RGB), CORNER_NAMES, strict=True))
PLACE_PATCHES = CORNER_RGB[[0, 1, 2, 3, 7]]


def patches_ti1(rgb: Floats) -> str:
    """A chart for `dispread`. Argyll requires an expected XYZ, which is that of sRGB primaries."""
    expected = colour_space("sRGB").gamut(100).rgb_to_XYZ(ToneCurve().signal_to_drive(rgb))
    rows = (
        " ".join([str(number), *(f"{value:.6f}" for value in values)])
        for number, values in enumerate(np.hstack([100 * rgb, expected]), 1)
    )
    lines = [
        "CTI1",
        "",
        'DESCRIPTOR "Argyll Calibration Target chart information 1"',
        'ORIGINATOR "tilegamut"',
        'COLOR_REP "RGB"',
        "",
        "NUMBER_OF_FIELDS 7",
        "BEGIN_DATA_FORMAT",
        "SAMPLE_ID RGB_R RGB_G RGB_B XYZ_X XYZ_Y XYZ_Z",
        "END_DATA_FORMAT",
        "",
        f"NUMBER_OF_SETS {len(rgb)}",
        "BEGIN_DATA",
        *rows,
        "END_DATA",
    ]
    return "\n".join(lines) + "\n"


def patches_csv(rgb: Floats, devices: Sequence[str] = (), places: Floats | None = None) -> str:
    """A table of 8-bit codes with X, Y and Z left empty: for one device, or for each one named.

    With `places`, `rgb` is read at the centre, and then PLACE_PATCHES at each other place.
    """
    names = [name.strip() for name in devices]
    if not all(names) or len(set(names)) < len(names):
        raise OptionError("the devices need names that are not empty and not repeated")
    headings = ["patch", "R (0-255)", "G (0-255)", "B (0-255)", "X", "Y (cd/m2)", "Z"]
    patches = list(map(_row, rgb))
    if places is not None:
        headings = ["position", "across", "down", *headings]
        patches = [[place_name(CENTRE), *CENTRE, *row] for row in patches]
        for place in filter(CENTRE.__ne__, map(tuple, places.tolist())):
            patches += [[place_name(place), *place, *_row(signal)] for signal in PLACE_PATCHES]
    rows: list[Sequence[object]] = [headings, *patches]
    if names:
        rows = [
            ["device", *headings],
            *([as_text(name), *row] for name in names for row in patches),
        ]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    # Without the mark, Excel takes the file for a legacy code page.
    return text.getvalue() if text.getvalue().isascii() else "\ufeff" + text.getvalue()


def _row(signal: Floats) -> list[object]:
    return [_label(signal), *np.rint(255 * signal).astype(int), "", "", ""]


def _label(signal: Floats) -> str:
    level = signal.max()
    name = _NAMES.get(tuple(signal / (level or 1)), "mix")
    if level in (0, 1) or name == "mix":
        return name
    return f"{'grey' if name == 'white' else name} {round(255 * level)}"
