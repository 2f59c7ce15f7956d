"""From smoothed surfaces to a field's nodes."""

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.fitting.places.gains import tinted
from tilegamut.model.field import Field
from tilegamut.model.gamut import Gamut

# No picture varies a thousandfold, whatever wild readings extrapolate to.
_WIDEST = np.log(1e3)


def field_from_logs(logs: Floats, held_out: float | None) -> Field:
    """The field with these logarithms of its gains."""
    return Field(np.exp(np.clip(logs, -_WIDEST, _WIDEST)), held_out=held_out)


def following_black(field: Field, gamut: Gamut) -> Floats:
    """The nodes of a black that follows the gains, as a multiple of the device's."""
    following = tinted(gamut.black, field.gains, gamut.edges) / gamut.black
    return np.asarray(np.maximum(following, np.exp(-_WIDEST)))
