"""Collect what deserves a warning about a solved wall, and warn."""

import math
import warnings

from tilegamut.errors import GamutWarning
from tilegamut.model.finding import Finding
from tilegamut.model.gamut import Gamut
from tilegamut.solvers.wall import Wall

# In CIE 1976 u′v′: several times what anyone notices, and about the step from D65 to D50.
FAR_WHITE = 0.02


def warn_about_devices(wall: Wall) -> tuple[Finding, ...]:
    """Run the checks on a wall made of `Device` objects. Bare arrays are taken as pure geometry."""
    if not wall.objects:
        return ()
    from tilegamut.checks import check_devices

    return _warned(*check_devices(wall.objects))


def warn_about_white(wall: Wall, gamut: Gamut, *, chosen_freely: bool) -> tuple[Finding, ...]:
    """Warn if the gamut's white is far from the devices' own."""
    black, red, green, blue = gamut.array.tolist()
    X = red[0] + green[0] + blue[0] - 2 * black[0]
    Y = red[1] + green[1] + blue[1] - 2 * black[1]
    Z = red[2] + green[2] + blue[2] - 2 * black[2]
    own_x, own_y = wall.average_white
    if not (X + Y + Z > 0 and Y > 0 and own_y > 0):
        return ()
    x, y = X / (X + Y + Z), Y / (X + Y + Z)
    scale, own_scale = 3 - 2 * x + 12 * y, 3 - 2 * own_x + 12 * own_y
    if (
        scale <= 0
        or own_scale <= 0
        or FAR_WHITE
        >= math.hypot(4 * (x / scale - own_x / own_scale), 9 * (y / scale - own_y / own_scale))
    ):
        return ()
    message = (
        f"The wall's white (x = {x:.3f}, y = {y:.3f}) is far from the devices' own "
        f"(x = {own_x:.3f}, y = {own_y:.3f})"
    )
    if chosen_freely:
        message += " and will look tinted."
        remedy = "Fix it with --white D65 or --white average (white= in Python), or raise the contrast slack."
    else:
        message += ", which costs brightness."
        remedy = "Use --white average (white= in Python), or set the devices' colour temperature."
    return _warned(Finding("white-far", message, remedy))


def _warned(*findings: Finding) -> tuple[Finding, ...]:
    for finding in findings:
        warnings.warn(str(finding), GamutWarning, stacklevel=4)
    return findings
