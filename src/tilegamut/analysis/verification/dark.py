"""Compare dark patches relative to their own level, as an eye does in a dark scene.

ΔE2000 is taken beside white, where a black twice as bright as its neighbour's is still under 2.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tilegamut.analysis.verification.differences import DarkCheck, DarkDifferences, WallCheck
from tilegamut.analysis.verification.subjects import Subject
from tilegamut.analysis.verification.verification import DEFAULT_TOLERANCE
from tilegamut.common.arrays import Floats, Indices
from tilegamut.model.finding import some_names
from tilegamut.model.places import describe_place

# As shares of the wall's white: the most light above black that is dark, and a meter's usual floor.
_DARK, _DEFAULT_FLOOR = 0.01, 1e-4
# The share of its level by which a patch may be off, at the default ΔE2000 tolerance or below.
_SHARE = 0.1
_NO_LIGHT = 1e-12


class Patches(NamedTuple):
    """Readings, with a row for each in every array. `black` is the target for black there."""

    name: str
    rgb: Floats
    measured: Floats
    target: Floats
    black: Floats
    is_black: NDArray[np.bool_]
    rounded_down: Floats
    rounded_up: Floats
    places: Floats | None

    def rows(self, chosen: Indices) -> "Patches":
        arrays = {key: one for key, one in self._asdict().items() if isinstance(one, np.ndarray)}
        cut: dict[str, Any] = {key: one[chosen] for key, one in arrays.items()}
        return self._replace(**cut)


def patches_of(subject: Subject) -> Patches:
    rgb, XYZ, places = subject.readings.rgb, subject.readings.XYZ, subject.readings.places
    targets = subject.target(rgb), subject.target(np.zeros_like(rgb))
    return Patches(subject.name, rgb, XYZ, *targets, subject.is_black, *subject.rounding(), places)


def is_dark(patches: Patches, white: Floats) -> NDArray[np.bool_]:
    return np.asarray((patches.target - patches.black <= _DARK * white).all(axis=1))


def dark_check(
    sets: Sequence[Patches], white: Floats, tolerance: float, meter_floor: float | None
) -> DarkCheck | None:
    """None if no patch is dark, or the floor is infinite."""
    floor = float(_DEFAULT_FLOOR * white[1] if meter_floor is None else meter_floor)
    if floor == math.inf:
        return None
    # Whoever allows more ΔE2000 than usual allows as much more here.
    share = _SHARE * max(float(tolerance) / DEFAULT_TOLERANCE, 1)
    darks = (each.rows(np.flatnonzero(is_dark(each, white))) for each in sets)
    judged = tuple(_differences(each, white, share, floor) for each in darks if len(each.rgb))
    return DarkCheck(share, floor, judged) if judged else None


def _differences(patches: Patches, white: Floats, share: float, floor: float) -> DarkDifferences:
    name, rgb, measured, target, black, is_black, least, most, places = patches
    if (black[:, 1] <= _NO_LIGHT * white[1]).all() and is_black.any():
        # No black was lifted to zero, and a zero often stands for a black that was never read.
        most = most + np.maximum(measured[is_black].mean(axis=0), 0)

    # The greatest of X, Y and Z is the level, or the Z of a dark red would be held to nothing.
    levels = np.maximum(target.max(axis=1), max(floor, 1e-9 * white[1]))[:, None]
    misses = measured - target
    room = share * levels + floor + np.where(misses > 0, most, -least)
    worst = np.arange(len(rgb)), (np.abs(misses) / room).argmax(axis=1)
    errors, allowed = (misses / levels)[worst], (room / levels)[worst]
    return DarkDifferences(name, rgb, measured[:, 1], target[:, 1], errors, allowed, places)


def dark_note(check: DarkCheck, explained: set[str]) -> str | None:
    """Say what is wrong with the dark patches of the devices that have no other known fault."""
    failed = [each for each in check.devices if not each.passed and each.name not in explained]
    if not failed:
        return None
    worst = max(failed, key=lambda each: each.excess.max())
    where = f"on {worst.name}"
    if worst.places is not None:
        where += f" at {describe_place(worst.places[worst.worst_patch])}"
    black_passes = worst.excess[~worst.rgb.any(axis=1)].max(initial=0) <= 1
    table = (
        "A .cube is coarse near black: use the CLF, or a greater --cube-size. "
        if black_passes
        else ""
    )
    return (
        f"Dark scenes will not match on {some_names([each.name for each in failed])}: "
        f"{_fault(check, worst, where)}. {table}Keep stray light off the screen, {_remedy(check)}"
    )


def dark_note_on_wall(check: DarkCheck, wall: WallCheck) -> str | None:
    """Name the place where the wall is worst in the dark, if it fails there."""
    # Those against the target come first, because they say more plainly what is wrong.
    on_wall = [each for each in check.devices if each.name in {one.name for one in wall.parts}]
    worst = next((each for each in on_wall if not each.passed), None)
    if worst is None or worst.places is None:
        return None
    where = f"at {wall.describe(worst.places[worst.worst_patch])},"
    return (
        f"Dark scenes will not be even: {_fault(check, worst, where)}. See that the lift maps are "
        f"loaded and the pictures in line, keep stray light off the screen, {_remedy(check)}"
    )


def _fault(check: DarkCheck, worst: DarkDifferences, where: str) -> str:
    patch = worst.worst_patch
    codes = ", ".join(f"{255 * value:.0f}" for value in worst.rgb[patch])
    measured, target = worst.measured_Y[patch], worst.target_Y[patch]
    fault = "has the wrong tint"
    if target <= 0:
        fault = "is not dark"
    elif abs(measured / target - 1) > check.tolerance:
        way = "bright" if measured > target else "dark"
        fault = f"is {100 * abs(measured / target - 1):,.0f} % too {way}"
    colour = f"RGB {codes}" if worst.rgb[patch].any() else "black"
    return f"{colour} {where} {fault} (Y {measured:.3g} for a target of {target:.3g})"


def _remedy(check: DarkCheck) -> str:
    return (
        "measure the list from `tilegamut patches`, which has greys near black, and correct again. "
        f"If the meter can be off by more than {check.meter_floor:.2g} in the dark, raise "
        "--meter-floor (meter_floor=)."
    )
