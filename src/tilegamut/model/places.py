"""Places in a picture: (across, down), from (0, 0) at the top left to (1, 1)."""

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.common.arrays import Floats, Indices

Place = tuple[float, float]

CENTRE: Place = (0.5, 0.5)
# How far in from the edges the named places lie. Further in, the corners become a guess.
INSET = 0.05
_STOPS = (INSET, 0.5, 1 - INSET)
_NAMES = (
    ("top left", "top", "top right"),
    ("left", "centre", "right"),
    ("bottom left", "bottom", "bottom right"),
)
NAMED_PLACES: dict[str, Place] = {
    name: (across, down)
    for down, row in zip(_STOPS, _NAMES, strict=True)
    for across, name in zip(_STOPS, row, strict=True)
}
_NAME_OF = {place: name for name, place in NAMED_PLACES.items()}
# Places closer than one part in this many differ only by rounding in a file.
_STEPS = 100_000


def distinct_places(places: Floats) -> tuple[Floats, Indices]:
    """Return each place once, in reading order, and which of them each given place is."""
    keys = np.rint(places * _STEPS).astype(np.int64) @ [1, _STEPS + 1]
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    return places[first], which


def place_name(place: ArrayLike) -> str:
    """The name of a place if it has one, and else nothing."""
    across, down = np.round(np.asarray(place, dtype=np.float64), 4).tolist()
    return _NAME_OF.get((across, down), "")


def region_name(place: Place) -> str:
    """The name of the ninth of the picture in which a place lies."""
    column, row = (min(int(3 * share), 2) for share in place)
    return _NAMES[row][column]


def describe_place(place: ArrayLike) -> str:
    """A place for a message.

    >>> describe_place([0.05, 0.95]), describe_place([0.25, 0.5])
    ('bottom left (across 0.05, down 0.95)', 'across 0.25, down 0.5')
    """
    across, down = np.asarray(place).tolist()
    figures, name = f"across {across:.3g}, down {down:.3g}", place_name(place)
    return f"{name} ({figures})" if name else figures
