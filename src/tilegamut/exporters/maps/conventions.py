"""How each player makes a projector's signal from its table's output and two stored maps."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tilegamut.common.arrays import Floats

# The same in every file, so that maps still work in a player that assumes it.
GAMMA = 2.2


class Curve(NamedTuple):
    """Between a signal and what a player takes for linear light."""

    decode: Callable[[Floats], Floats]
    encode: Callable[[Floats], Floats]


_NO_CURVE = Curve(lambda signal: signal, lambda light: light)
_POWER = Curve(lambda signal: signal**GAMMA, lambda light: light ** (1 / GAMMA))
_SRGB = Curve(
    lambda signal: np.where(signal <= 0.04045, signal / 12.92, ((signal + 0.055) / 1.055) ** 2.4),
    lambda light: np.where(light <= 0.0031308, light * 12.92, 1.055 * light ** (1 / 2.4) - 0.055),
)


@dataclass(frozen=True)
class Convention:
    """A player computes in·a + b along its `curve`, from the stored values A and B in 0–1.

    Attributes:
        gain_gamma, lift_gamma: The powers that turn A into a, and B into b. A player that cannot
            lift black has no `lift_gamma`.
        is_mpcdi: The maps have 8 bits, a is multiplied by 1 − b, and nothing knows of video range.
        is_grey: One value serves all three channels.
        is_top_row_first: It reads a warp the other way up from the reference reader.
        has_knee: An a of over 1 is squeezed in under 1, not clipped, so that a shader can find it.
        formula, limit: In words, what it computes and what that cannot do.
    """

    curve: Curve
    gain_gamma: float
    lift_gamma: float | None
    formula: str
    limit: str
    is_mpcdi: bool = True
    is_grey: bool = False
    is_top_row_first: bool = False
    has_knee: bool = False

    @property
    def is_by_a_power(self) -> bool:
        return self.curve is _POWER

    @property
    def top_code(self) -> int:
        return 255 if self.is_mpcdi else 65535

    def signal(self, table: Floats, gain: Floats, lift: Floats) -> Floats:
        """What the player sends for the table's output and the stored values."""
        a, b = gain**self.gain_gamma, lift**self.lift_gamma if self.lift_gamma else 0.0
        light = self.curve.decode(table) * (a * (1 - b) if self.is_mpcdi else a) + b
        return self.curve.encode(np.minimum(light, 1))


_NOT_A_POWER = f"it blends by a power of {GAMMA}, which the projectors' tone curves do not follow"

PNG_PAIR = Convention(
    _POWER,
    GAMMA,
    GAMMA,
    f"signal = ((table * gain)^{GAMMA} + lift^{GAMMA})^(1/{GAMMA})",
    _NOT_A_POWER,
    is_mpcdi=False,
)
# For walls with residuals. The others keep the files that they have always had.
PNG_PAIR_WITH_KNEE = replace(PNG_PAIR, has_knee=True)
_GENERIC = Convention(
    _POWER,
    GAMMA,
    GAMMA,
    f"in linear light by a power of {GAMMA}, with a = A^{GAMMA} and b = B^{GAMMA}",
    _NOT_A_POWER,
)
# By the names in `export_options.PLAYERS`.
CONVENTIONS = {
    "generic": _GENERIC,
    "pympcdi": replace(_GENERIC, is_top_row_first=True),
    "unreal5": Convention(
        _SRGB,
        GAMMA,
        GAMMA,
        f"in linear light by the sRGB curve, with a = A^{GAMMA} and b = B^{GAMMA}",
        "it blends by the sRGB curve, so dark greys are uneven unless the projectors follow that "
        "curve too",
    ),
    "unreal4": Convention(
        _SRGB,
        GAMMA,
        1.0,
        f"in linear light by the sRGB curve, with a = A^{GAMMA} and b = B, both grey",
        "it blends by the sRGB curve, its maps are grey and so leave any tint, and one step of its "
        "lift is 0.4 % of white",
        is_grey=True,
    ),
    "sgct": Convention(
        _NO_CURVE, 1.0, None, "on the signal itself, with a = A and b = 0", "it cannot lift black"
    ),
}
