"""Say so whenever a 4×4 matrix is handed out that is not its device's correction."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from tilegamut.common.warn import warn_caller
from tilegamut.model.finding import some_names
from tilegamut.problem.samples import Samples

if TYPE_CHECKING:
    from tilegamut.correction.leftover import Leftover
    from tilegamut.model.shared_boost import SharedBoost

_REMEDY = "Use the device's own files, such as its .cube, or result.apply or result.drive."


def warn_of_matrices(
    wall: Samples, piece: slice, boost: SharedBoost | None, has_maps: bool
) -> None:
    asked = set(np.arange(len(wall))[piece].tolist()) if wall.shapes else ()
    if has_maps:
        warn_caller(
            "The 4×4 matrices are not the whole corrections: they lack the maps that make the wall "
            "even. Use result.apply, or each device's table with its gain and lift maps."
        )
    elif boost:
        warn_caller(f"The 4×4 matrices are not the corrections: they lack the boost. {_REMEDY}")
    elif names := [wall.name(index) for index in wall.shapes if index in asked]:
        warn_caller(
            f"The 4×4 matrix is not the correction of {some_names(names)}, whose light is not "
            f"the plain sum of red, green and blue. {_REMEDY}"
        )


def warn_of_residuals(wall: Samples, left: Mapping[int, Leftover]) -> None:
    if not left:
        return
    from tilegamut.correction.leftover import in_words

    by_name = {wall.name(index): each for index, each in left.items()}
    warn_caller(
        f"A 4×4 matrix cannot undo a residual. Used alone, it leaves {in_words(by_name)}. {_REMEDY}"
    )
