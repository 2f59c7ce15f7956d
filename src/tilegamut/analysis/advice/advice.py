"""Which devices hold a wall back, and what doing without them would bring."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from tilegamut.analysis.gain import Gain
from tilegamut.common.arrays import Floats, Indices
from tilegamut.common.printable import counted
from tilegamut.problem.room.tightest import Place

ASPECTS = ("white", "black", "red", "green", "blue")


@dataclass(frozen=True)
class LimitingDevice:
    """A device that holds the wall back.

    Attributes:
        position: Its place among the result's devices.
        name: Its name.
        limits: Those of "white", "black", "red", "green" and "blue" that it limits. It may also
            limit the "best contrast", on which a free white depends. A device that limits none of
            these, but whose removal changes the answer, has just "choice of gamut".
        gain: What leaving it out would bring, or replacing it by a unit that limits nothing. None
            if that leaves no gamut, as on a wall of one device, or if `Advice.notes` says that it
            was not found.
        replacement_gain: What swapping it for the given `replacement` would bring. None if there
            was no replacement, or if the swap leaves no gamut.
        places: On a wall with maps, where it is at its limit, for each colour in `limits`.
    """

    position: int
    name: str
    limits: tuple[str, ...]
    gain: Gain | None
    replacement_gain: Gain | None = None
    places: Mapping[str, Place] = field(default_factory=dict, hash=False)

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update({"places": {}} | state)  # earlier releases had none


@dataclass(frozen=True, eq=False, repr=False)
class Advice:
    """What `advise` found.

    Attributes:
        limiting: The devices that hold the wall back, the greatest gain in volume first.
        limits: For each of "white", "black", "red", "green" and "blue", the positions of all the
            devices that limit it. Nothing limits a black of zero.
        headroom: For each of the same five, a share for every device, shape (n,): 0 if it limits,
            and negative if it was dropped and clips. For white it is how much the device could
            dim, and for black how much darker the wall's black could be. For a primary it is the
            drive to spare at that primary and at the secondary opposite it.
        complete: True if it is proven that leaving out any device not in `limiting` gains nothing.
        dropped_errors: For each device in `Result.dropped`, the largest ΔE2000 between it and
            the rest of the wall, over a set of test colours.
        notes: What a reader needs to know about these figures, as sentences.
    """

    limiting: tuple[LimitingDevice, ...]
    limits: Mapping[str, Indices]
    headroom: Mapping[str, Floats]
    complete: bool
    dropped_errors: Floats
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        if not self.limiting:
            return "<Advice: no device limits the wall>"
        first = self.limiting[0]
        count = counted(len(self.limiting), "limiting device")
        return f"<Advice on {count}{f'; without {first.name}: {first.gain}' if first.gain else ''}>"
