"""How a device's light varies over its own picture."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.common.arrays import Floats, frozen_floats
from tilegamut.common.grids import interpolated
from tilegamut.errors import OptionError
from tilegamut.model.gamut import Gamut
from tilegamut.model.places import CENTRE, Place

_DECIMALS = 5  # far finer than any meter, and it keeps result.json short


@dataclass(frozen=True, eq=False)
class Field:
    """A device's hot spot and tint: one gain for each channel, at each place in its picture.

    A place is (across, down), from (0, 0) at the top left to (1, 1). The arrays hold nodes that
    span the picture from corner to corner, top row first, and are interpolated bilinearly.

    Attributes:
        gains: The light of red, green and blue as a multiple of the device's, (rows, columns, 3).
        blacks: Black's X, Y and Z as a multiple of the device's, or None if it follows the gains.
        held_out: The root mean square share by which a place's brightness is missed when it is
            predicted from the other places. None if there were too few to spare one.

    >>> Field([[[1, 1, 1], [0.8, 0.8, 0.6]]] * 2).gains_at([0.5, 0.5]).tolist()
    [0.9, 0.9, 0.8]
    """

    gains: Floats
    blacks: Floats | None = None
    held_out: float | None = None

    def __post_init__(self) -> None:
        fields = vars(self)  # the class is frozen
        fields["gains"] = _checked(self.gains, "gains", 10.0**-_DECIMALS)
        if self.blacks is not None:
            fields["blacks"] = _checked(self.blacks, "blacks", 0)
        if self.held_out is not None:
            if not (isinstance(self.held_out, Real) and 0 <= self.held_out < np.inf):
                raise OptionError("a field's held-out error must be finite and not negative")
            fields["held_out"] = round(float(self.held_out), _DECIMALS)

    def gains_at(self, places: ArrayLike) -> Floats:
        """The three gains at places of shape (..., 2)."""
        return interpolated(self.gains, places)

    def black_at(self, gamut: Gamut, places: ArrayLike) -> Floats:
        """The XYZ of black at these places, for a device with this gamut."""
        to_drive = np.asarray(np.linalg.pinv(gamut.edges), dtype=np.float64)
        return gains_and_black(self, gamut, to_drive, places)[1]

    def falloff(self, gamut: Gamut) -> float:
        """The share by which white is dimmer at its dimmest place than at its brightest."""
        luminances = self.gains @ gamut.edges[:, 1]
        return float(1 - luminances.min() / luminances.max())

    def dimmest_place(self, gamut: Gamut) -> Place:
        """Where in the picture white is dimmest."""
        luminances = self.gains @ gamut.edges[:, 1]
        rows, columns = luminances.shape
        row, column = divmod(int(luminances.argmin()), columns)
        return column / (columns - 1), row / (rows - 1)

    def tint(self, gamut: Gamut) -> float:
        """How far white's colour strays from that at the centre, as a distance in CIE u′v′."""
        whites = np.vstack([self.gains_at(CENTRE), self.gains.reshape(-1, 3)]) @ gamut.edges
        uv = whites[:, :2] * [4, 9] / (whites @ [1, 15, 3])[:, None]
        return float(np.linalg.norm(uv - uv[0], axis=1).max())

    def to_dict(self) -> dict[str, Any]:
        """Return plain data for JSON."""
        blacks = {} if self.blacks is None else {"blacks": self.blacks.tolist()}
        held_out = {} if self.held_out is None else {"held_out": self.held_out}
        return {"gains": self.gains.tolist(), **blacks, **held_out}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Field:
        """Invert `to_dict`."""
        return cls(data["gains"], data.get("blacks"), data.get("held_out"))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Field) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(self.gains.shape)

    def __repr__(self) -> str:
        return f"<Field with gains from {self.gains.min():.3g} to {self.gains.max():.3g}>"


def gains_and_black(
    field: Field | None, gamut: Gamut, to_drive: Floats, places: ArrayLike
) -> tuple[Floats, Floats]:
    """A device's gains and the XYZ of its black at places. `to_drive` inverts the gamut's edges."""
    gains = field.gains_at(places) if field else np.ones((*np.shape(places)[:-1], 3))
    if field and field.blacks is not None:
        return gains, gamut.black * interpolated(field.blacks, places)
    return gains, gains @ ((gamut.black @ to_drive)[:, None] * gamut.edges)


def _checked(values: ArrayLike, name: str, least: float) -> Floats:
    array = frozen_floats(values, (None, None, 3), f"a field's {name}").round(_DECIMALS)
    if min(array.shape[:2]) < 2 or not np.all((array >= least) & (array < np.inf)):
        raise OptionError(f"a field's {name} must be positive numbers on 2 × 2 nodes or more")
    array.flags.writeable = False
    return array
