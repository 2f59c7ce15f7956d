"""Collect what deserves a warning about a solved wall, and warn."""

import warnings

from tilegamut.errors import GamutWarning
from tilegamut.model.finding import Finding
from tilegamut.model.gamut import Gamut
from tilegamut.solvers.labels import white_shift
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
    shift, x, y = white_shift(wall, gamut)
    if not shift > FAR_WHITE:
        return ()
    own_x, own_y = wall.average_white
    message = (
        f"The wall's white (x = {x:.3f}, y = {y:.3f}) is far from the devices' own "
        f"(x = {own_x:.3f}, y = {own_y:.3f})"
    )
    if chosen_freely:
        message += " and will look tinted."
        remedy = "Choose one with --white D65 or --white average (white= in Python)."
    else:
        message += ", which costs brightness."
        remedy = "Use --white average (white= in Python), or set the devices' colour temperature."
    return _warned(Finding("white-far", message, remedy))


def _warned(*findings: Finding) -> tuple[Finding, ...]:
    for finding in findings:
        if not finding.is_note:
            warnings.warn(str(finding), GamutWarning, stacklevel=4)
    return findings
