"""Name the devices that have a residual, and say how much of the gamut they still miss."""

import numpy as np

from tilegamut.correction.shortfall import Shortfall
from tilegamut.model.finding import Finding, some_names
from tilegamut.problem.wall import Wall

_VISIBLE = 2.0  # in ΔE2000: the error that fails verification by default


def finding_on_residuals(wall: Wall, found: Shortfall) -> Finding:
    bent = [device for device in wall.devices if device.residual]
    names = tuple(device.name for device in bent)
    signal = ", ".join(f"{code:.0f}" for code in 255 * np.power(found.rgb, 1 / 2.2))
    message = (
        f"The channels of {some_names(names)} do not quite add up. The correction undoes that, and "
        "the gamut keeps to the colours that are really reached. The shortfall that is left is "
        f"ΔE2000 {found.mean:.2f} on average, and at worst {found.worst:.2f}, for {found.device} "
        f"at the wall's RGB {signal}."
    )
    if found.worst > _VISIBLE:
        remedy = "Turn off dynamic contrast, HDR and colour enhancements, and measure again."
        return Finding("residual", message, remedy, names)
    remedy = "A 4×4 matrix or a menu cannot undo it. --model additive (model=) leaves it out."
    return Finding("residual", message, remedy, names, is_note=True)
