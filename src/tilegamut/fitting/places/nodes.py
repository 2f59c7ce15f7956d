"""From smoothed surfaces to a field's nodes."""

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.common.grids import nodes
from tilegamut.model.field import Field
from tilegamut.model.gamut import Gamut

# No picture varies a thousandfold, whatever wild readings extrapolate to.
_WIDEST = np.log(1e3)


def field_from_logs(logs: Floats) -> Field:
    """The field with these logarithms of its gains."""
    return Field(np.exp(np.clip(logs, -_WIDEST, _WIDEST)))


def following_black(field: Field, gamut: Gamut) -> Floats:
    """The nodes of a black that follows the gains, as a multiple of the device's."""
    rows, columns, _ = field.gains.shape
    following = Field(field.gains).black_at(gamut, nodes(columns, rows)) / gamut.black
    return np.asarray(np.maximum(following, np.exp(-_WIDEST)))
