"""The options that change the wall which a solver sees, shared by the facades."""

from typing import Any

import numpy as np

from tilegamut.errors import OptionError
from tilegamut.solvers.margin import checked_margin, with_margin
from tilegamut.solvers.own_black import above_own_black
from tilegamut.solvers.wall import Wall


def usable_wall(
    wall: Wall, lift_black: Any, black: Any, margin: Any
) -> tuple[Wall, dict[str, Any]]:
    """Return the wall that the gamut must fit, and the options that are not at their default."""
    options: dict[str, Any] = {}
    if lift_black is True and margin is None:
        return wall, options
    if not isinstance(lift_black, bool | np.bool_):
        raise OptionError(f"lift_black must be True or False, not {lift_black!r}")
    if not lift_black:
        if black is not None:
            raise OptionError(
                "black cannot be fixed while each device keeps its own; leave out one of the two"
            )
        wall, options["lift_black"] = above_own_black(wall), False
    if any(chosen := checked_margin(margin)):
        wall, options["margin"] = with_margin(wall, chosen), chosen.as_option()
    return wall, options
