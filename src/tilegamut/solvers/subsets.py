"""Solve one wall again and again, each time without some of its devices.

The support of an answer is a few devices that give that answer on their own. Leaving devices out
only relaxes each stage (best contrast, white, black, volume), so any wall between the support and
the whole has the same answer: only a device of the support can be worth leaving out. Touching the
gamut is not the test. A device can set the best contrast at colours that the gamut does not hold,
and since the volume is not concave, it can block a better gamut far from this one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tilegamut._kernels.slabs import Slabs
from tilegamut.errors import NoCommonGamutError
from tilegamut.model.arrays import Floats, Indices
from tilegamut.model.gamut import CORNER_RGB, Gamut
from tilegamut.model.solution import Work
from tilegamut.solvers.black_white import Ends, EndsRule
from tilegamut.solvers.volume import largest_gamut
from tilegamut.solvers.wall import Wall
from tilegamut.solvers.working_set import DRIVE_ROUNDING

# Beyond this many devices, solving for a working set and checking the rest is quicker.
WORKING_SIZE = 1024
# A device this near to a colour, in drive, is a first guess at the support.
TOUCHING = 1e-11
# Black, white, the best contrast and the primaries have about this many degrees of freedom.
LARGEST_GUESS = 14


class Answer(NamedTuple):
    """A subset's gamut, or None if it has none."""

    gamut: Gamut | None
    max_contrast: float
    colours: Floats  # the answer stands for any larger wall that shows these
    culprits: tuple[int, ...]  # if there is no gamut, the devices to blame
    members: Indices  # the devices that were solved for
    part: Wall  # their wall


class Subsets:
    """The answers of one rule for subsets of one wall. `solves` counts them."""

    def __init__(self, wall: Wall, rule: EndsRule) -> None:
        self.wall = geometry_of(wall)
        self.solves = 0
        self._rule = rule
        # Devices that objected once are likely to again, so the working set is kept.
        self._working = np.zeros(len(wall), dtype=bool)
        self._working[:: -(-len(wall) // WORKING_SIZE)] = True

    def without(self, absent: ArrayLike) -> Answer:
        """Solve for all but these devices. At least one must remain."""
        absent = np.asarray(absent, dtype=np.intp)
        while True:
            present = self._working.copy()
            present[absent] = False
            members = present.nonzero()[0]
            if not len(members):
                self._working[np.setdiff1d(np.arange(len(present)), absent)[:WORKING_SIZE]] = True
                continue
            answer = self._solve(members)
            if len(self.wall) <= WORKING_SIZE or not len(answer.colours):
                return answer
            excess = self.wall.excess(answer.colours)
            excess[absent] = -np.inf
            objectors = _objectors(excess, members, WORKING_SIZE // 4)
            if not len(objectors):
                return answer
            self._working[objectors] = True

    def support(self, answer: Answer) -> list[int]:
        """Return a few devices, one of which has to go before this answer changes."""
        if not len(answer.colours):
            return list(answer.culprits)
        if len(answer.members) == 1:
            return [int(answer.members[0])]
        # Every device with a zero black touches the origin, and none of them binds there.
        excess = answer.part.excess(answer.colours[answer.colours.any(axis=1)])
        chosen = _largest(excess, (excess >= excess.max() - TOUCHING).nonzero()[0], LARGEST_GUESS)
        while True:
            trial = self._solve(answer.members[chosen])
            if not len(trial.colours):
                return list(trial.culprits)
            objectors = _objectors(answer.part.excess(trial.colours), chosen, 1)
            if not len(objectors):
                return sorted({*trial.members.tolist(), *answer.culprits})
            chosen = np.append(chosen, objectors)

    def _solve(self, members: Indices) -> Answer:
        self.solves += 1
        part = self.wall.subset(members)
        found: list[Ends] = []

        def recording_rule(wall: Wall, slabs: Slabs, work: Work) -> Ends:
            found.clear()
            found.append(self._rule(wall, slabs, work))
            return found[0]

        try:
            gamut = largest_gamut(part, recording_rule, "fast").gamut
        except NoCommonGamutError as error:
            # If the rule did find a black and white, another device may yet move them.
            colours = [(*ends[:2], *ends.witnesses) for ends in found]
            return Answer(None, 0.0, np.reshape(colours, (-1, 3)), error.devices, members, part)
        ends = found[0]
        shown = np.array([ends.black, *gamut.rgb_to_XYZ(CORNER_RGB[1:]).tolist(), *ends.witnesses])
        return Answer(gamut, ends.max_contrast, shown, (), members, part)


def geometry_of(wall: Wall) -> Wall:
    """The same devices, numbered from 0 and without the objects that make subsets slow."""
    if wall.shapes:
        return Wall(wall.devices, wall.threads)
    return Wall(wall.array, wall.threads)


def _objectors(excess: Floats, accepted: Indices, most: int) -> Indices:
    # A device no worse than one that the solver accepted has nothing to add.
    tolerated = max(excess[accepted].max(), 0.0) + DRIVE_ROUNDING
    return _largest(excess, (excess > tolerated).nonzero()[0], most)


def _largest(values: Floats, among: Indices, most: int) -> Indices:
    return among if len(among) <= most else among[np.argpartition(values[among], -most)[-most:]]
