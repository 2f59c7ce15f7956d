"""Find the device, or the wall, that each set of readings belongs to."""

import re
from typing import NamedTuple

import numpy as np

from tilegamut.analysis.verification.differences import WHOLE_WALL
from tilegamut.errors import OptionError
from tilegamut.model.finding import some_names
from tilegamut.model.places import CENTRE
from tilegamut.model.readings import Readings

_WALL_NAMES = re.compile(r" ((the )?(whole )?(wall|screen|dome)|all( on| devices| projectors)?|) ")
_WALL_WORD = re.compile(" (wall|screen|dome) ")


class Assigned(NamedTuple):
    """`guessed` has the names that were taken for the wall only because they fit no device."""

    devices: dict[int, Readings]
    wall: Readings | None
    guessed: list[str]


def assign(readings: list[Readings], names: list[str]) -> Assigned:
    """Several sets of one device, or of the wall, are joined."""
    if not readings or not all(isinstance(each, Readings) and len(each) for each in readings):
        raise OptionError("give the Readings of at least one device, as read_readings returns them")
    sets: dict[int, list[Readings]] = {}
    walls, guessed = [], []
    for each in readings:
        is_wall = each.name not in names and _WALL_NAMES.fullmatch(_words(each.name))
        matches = [] if is_wall and each.places is not None else _positions(each.name, names)
        if len(matches) == 1:
            sets.setdefault(matches[0], []).append(each)
        elif matches or each.places is None:
            raise _stranger(each.name, len(matches), names)
        else:
            walls.append(each)
            if not (is_wall or _WALL_WORD.search(_words(each.name))):
                guessed.append(each.name)
    # A file with no column of devices is the wall. Beside other sets, it is more likely a slip.
    if guessed and len({each.name for each in readings}) > 1:
        raise _stranger(guessed[0], 0, names)
    devices = {index: joined(some[-1].name, some) for index, some in sorted(sets.items())}
    return Assigned(devices, joined(WHOLE_WALL, walls) if walls else None, guessed[:1])


def joined(name: str, sets: list[Readings]) -> Readings:
    """One set of all these. Beside readings with places, those with none are at the centre."""
    places = None
    if any(each.places is not None for each in sets):
        places = np.vstack(
            [np.tile(CENTRE, (len(one), 1)) if one.places is None else one.places for one in sets]
        )
    rgb, XYZ = np.vstack([one.rgb for one in sets]), np.vstack([one.XYZ for one in sets])
    return Readings(name, rgb, XYZ, places)


def _positions(given: str, names: list[str]) -> list[int]:
    """The device of that name, else the one whose name it holds, as "left-after" holds "Left"."""
    if given in names:
        return [index for index, name in enumerate(names) if name == given]
    # A number that follows is part of the name: "Left 3" is not a reading of "Left".
    words, owns = _words(given), enumerate(map(_words, names))
    held = {i: own for i, own in owns if re.search(rf"{re.escape(own)}(?!\d{{1,3}} )", words)}
    return [
        index
        for index, own in held.items()
        if not any(own != other and own in other for other in held.values())
    ]


def _words(name: str) -> str:
    return " " + " ".join(re.findall(r"[^\W_]+", name.casefold())) + " "


def _stranger(given: str, matches: int, names: list[str]) -> OptionError:
    return OptionError(
        f"the readings named {given!r} match {matches or 'none'} of the result's devices "
        f"({some_names(names)}); name each file, or the device in it, after one of them, or leave "
        f"them out with --exclude. Readings with all devices on need the name {WHOLE_WALL!r}, and "
        "columns across and down"
    )
