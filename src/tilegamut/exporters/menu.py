"""The figures that an operator types into a projector's colour matching menu."""

import csv
import io
from collections.abc import Iterable, Iterator

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.common.printable import printable
from tilegamut.correction.leftover import Leftover, left_by
from tilegamut.correction.reference import Correction
from tilegamut.exporters.numbers import fixed
from tilegamut.exporters.spreadsheet import as_text
from tilegamut.exporters.staging import to_bytes
from tilegamut.model.colour import XYZ_to_xy, delta_E_2000
from tilegamut.model.gamut import CORNER_NAMES, CORNER_RGB

_COLUMNS = (
    *("device", "colour"),
    *("measured_x", "measured_y", "measured_gain", "target_x", "target_y", "target_gain"),
    *("measured_luminance", "target_luminance", "delta_E_left", "delta_E_left_at_black", "expects"),
    "if_the_menu_has_no_gain",
)
_RESIDUAL_COLUMNS = ("mean_delta_E_left_over_gamut", "worst_delta_E_left_over_gamut")
_EXPECTS = "RGB that fills the common gamut at the projector's own gamma and range"
_NO_GAIN = "Type only x and y; then lower the lamp or laser power until white reads {}"


def menu_file(corrections: Iterable[Correction]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    corrections = list(corrections)
    # With a residual, the corners no longer say what is left between them.
    has_residuals = any(each.device.residual for each in corrections)
    writer.writerow(_COLUMNS + _RESIDUAL_COLUMNS * has_residuals)
    for correction in corrections:
        left = [fixed(value, 2) for value in left_by_menu(correction)] if has_residuals else []
        writer.writerows(row + left for row in _rows(correction))
    content = text.getvalue()
    # Without the mark, Excel reads the file in the system's code page.
    return to_bytes(content if content.isascii() else "\ufeff" + content)


def left_by_menu(correction: Correction) -> Leftover:
    """What the menu's figures leave, if nothing else corrects the device."""
    matrix = np.pad(_matrix(*_corners(correction)).T, ((0, 0), (0, 1)))
    return left_by(matrix, correction.device, correction.gamut, correction.boost)


def _corners(correction: Correction) -> tuple[Floats, Floats]:
    """As measured, and as they should be."""
    target = correction.wall_XYZ(CORNER_RGB) if correction.boost else correction.gamut.corners
    return correction.device.drive_to_XYZ(CORNER_RGB), target


def _matrix(measured: Floats, target: Floats) -> Floats:
    return np.asarray(_primaries(target) @ np.linalg.pinv(_primaries(measured)))


def _rows(correction: Correction) -> Iterator[list[str]]:
    device, (measured, target) = correction.device, _corners(correction)
    drives = np.clip(CORNER_RGB @ _matrix(measured, target), 0, 1)
    left = delta_E_2000(device.drive_to_XYZ(drives), target, target[-1])
    name = as_text(printable(device.name))
    for corner in range(1, 8):
        both = np.array([measured[corner], target[corner]])
        typed = np.column_stack([np.nan_to_num(XYZ_to_xy(both)), both[:, 1] / measured[7, 1]])
        yield [
            name,
            CORNER_NAMES[corner],
            *(fixed(value, 4) for value in (*typed.flat, *both[:, 1])),
            *(fixed(value, 2) for value in (left[corner], left[0])),
            _EXPECTS,
            _NO_GAIN.format(fixed(target[7, 1], 4)),
        ]


def _primaries(corners: Floats) -> Floats:
    """What a menu makes of its entries: primaries of those hues that add up to that white."""
    primaries = corners[1:4]
    return np.asarray(primaries * (corners[7] @ np.linalg.pinv(primaries))[:, None])
