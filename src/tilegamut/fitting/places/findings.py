"""What readings at places have to say: a place that disagrees, and too few to go by."""

from typing import NamedTuple

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.model.finding import Finding, some_names
from tilegamut.model.places import describe_place

CODES = ("place-disagrees", "few-places", "sparse-places", "falloff-uncertain", "black-follows")
_MORE_PLACES = "Read the list from `tilegamut patches --places 9`."
# The spread of places, as a standard deviation, under which they lie on a line.
_THIN = 0.05
_LEAST_PLACES, _ENOUGH_PLACES = 5, 8
_MOST_NAMED = 3
# Beyond this distance from the nearest place, a corner is a guess.
_FAR_CORNER = 0.34
# With this standard deviation, two such pictures may well be 3 % apart.
_REAL_DOUBT = 0.01
_LONGER_LISTS = (13, 25, 49, 121)
_CORNERS = np.array([[0, 0], [1, 0], [0, 1], [1, 1]])


class Disagreement(NamedTuple):
    """A patch that was `read` at a place otherwise than the other places led to be `expected`."""

    place: Floats
    patch: str
    read: Floats
    expected: Floats

    @property
    def shares(self) -> Floats:
        """How far off X, Y and Z are. One that is next to nothing is judged by the greatest."""
        scale = np.maximum(self.expected, np.abs(self.expected).max() / 20)
        return np.asarray((self.read - self.expected) / np.maximum(scale, np.finfo(float).tiny))

    def __str__(self) -> str:
        off = self.shares
        axis = int(np.abs(off).argmax())
        if abs(off[1]) > abs(off[axis]) / 2:
            how = f"{abs(off[1]):.0%} {'brighter' if off[1] > 0 else 'dimmer'}"
        else:
            how = f"{abs(off[axis]):.0%} {'higher' if off[axis] > 0 else 'lower'} in {'XYZ'[axis]}"
        return f"{self.patch} at {describe_place(self.place)} is {how}"


def disagreement(name: str, wrong: list[Disagreement]) -> list[Finding]:
    """Name the places that were left out, worst first."""
    if not wrong:
        return []
    wrong = sorted(wrong, key=lambda one: -np.abs(one.shares).max())
    more = f", and likewise at {len(wrong) - _MOST_NAMED} more" if len(wrong) > _MOST_NAMED else ""
    text = (
        f"{some_names(list(map(str, wrong[:_MOST_NAMED])))} than the neighbouring places suggest"
        f"{more}. The field was fitted without {'that place' if len(wrong) == 1 else 'them'}."
    )
    remedy = (
        "Read that place again, with the meter's shadow out of the way. If it reads the same, "
        "look for dust or a mark on the screen, or read more places around it."
    )
    return [Finding.about(name, "place-disagrees", text, remedy)]


def on_unread_blacks(name: str, blacks_read: int) -> list[Finding]:
    """`blacks_read` counts those away from the reference place."""
    if blacks_read:
        return []
    text = "black was read at one place only, so it is taken to fall off as white does."
    remedy = "If the corrected black looks uneven, read black at each place too."
    return [Finding.about(name, "black-follows", text, remedy, is_note=True)]


def on_doubt(name: str, count: int, doubt: float) -> list[Finding]:
    """Ask for more than `count` places if falloffs that differ much would all read like these."""
    if doubt < _REAL_DOUBT:
        return []
    text = (
        f"several shapes of falloff fit its {count} places, so brightness between them and in "
        f"the corners may be out by {2 * doubt:.0%}."
    )
    more = next(length for length in _LONGER_LISTS if length > count)
    remedy = f"To tell them apart, read the list from `tilegamut patches --places {more}`."
    return [Finding.about(name, "falloff-uncertain", text, remedy, is_note=True)]


def coverage(name: str, places: Floats) -> list[Finding]:
    """Warn if the places leave much of the picture a guess."""
    count = len(places)
    if count < 2:
        fault = "a bright patch was read at no more than one place"
    elif np.linalg.eigvalsh(np.cov(places.T, bias=True))[0] < _THIN**2:
        fault = f"its {count} places lie on one line"
    elif count < _LEAST_PLACES:
        fault = f"only {count} places were read"
    elif np.linalg.norm(places - _CORNERS[:, None], axis=2).min(axis=1).max() > _FAR_CORNER:
        fault = "one of the corners has no place near it"
    elif count < _ENOUGH_PLACES:
        text = f"from {count} places, brightness between them may be out by 10 % or more."
        return [Finding.about(name, "sparse-places", text, _MORE_PLACES, is_note=True)]
    else:
        return []
    text = f"{fault}, so the falloff elsewhere in the picture is a guess."
    return [Finding.about(name, "few-places", text, _MORE_PLACES)]
