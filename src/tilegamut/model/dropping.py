"""One point on the curve of gain against the number of devices dropped."""

from dataclasses import dataclass

from tilegamut.model.advice import Gain
from tilegamut.model.arrays import Indices
from tilegamut.model.gamut import Gamut


@dataclass(frozen=True, eq=False)
class DropStep:
    """The best choice found of at most `count` devices to drop.

    Attributes:
        count: How many devices could be dropped.
        dropped: The positions of those that were: fewer, if more bring nothing. The choice for one
            count need not include that for a smaller one.
        gamut: The gamut of the others, or None if they still have none.
        gain: Its gain over the whole wall's gamut, or None if either is missing.
        proven: True if no other choice gains more. False if the choice is greedy.
    """

    count: int
    dropped: Indices
    gamut: Gamut | None
    gain: Gain | None
    proven: bool
