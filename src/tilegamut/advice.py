"""Say which devices hold a wall back, and what doing without each would bring."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.errors import DeviceError, OptionError
from tilegamut.model.advice import Advice, Gain, LimitingDevice, figures, relative_change
from tilegamut.model.arrays import Floats, Indices
from tilegamut.model.device import Device
from tilegamut.model.gamut import Gamut
from tilegamut.reruns import fitted_wall, follows_average, solver_of, subset_solver
from tilegamut.result import Result
from tilegamut.solvers.clipping import clipping_errors
from tilegamut.solvers.headroom import headroom
from tilegamut.solvers.subsets import Answer, SubsetSolver
from tilegamut.solvers.wall import Wall

# A device with less headroom than this limits the wall.
NO_HEADROOM = 1e-6
# Identical devices all tie. `Advice.limits` holds them all, and `limiting` this many.
MOST_TIES_LISTED = 16


def advise(result: Result, *, replacement: Device | Gamut | ArrayLike | None = None) -> Advice:
    """Find the limiting devices, every device's headroom, and the gain from leaving each out.

    Each gain equals solving again without that device, by the same method and options. It is also
    the gain from replacing the device by a unit that limits nothing. Devices that the result
    dropped stay out.

    Args:
        result: The result of any solver.
        replacement: A measured spare, as a `Device` or its (4, 3) readings. Each limiting device
            then also gets the gain from swapping it for this one.

    >>> from tilegamut import optimize_gamut
    >>> from tilegamut.synthetic import same_model_wall
    >>> devices = same_model_wall(12)
    >>> devices[5] *= 0.5
    >>> advise(optimize_gamut(devices)).limiting[0].name
    'device 5'
    """
    if not isinstance(result, Result):
        raise OptionError(
            f"advise takes a Result, such as optimize_gamut(devices); got {type(result).__name__}"
        )
    kept = np.ones(len(result.wall), dtype=bool)
    kept[result.dropped] = False
    wall = result.wall.subset(kept) if len(result.dropped) else result.wall
    positions = kept.nonzero()[0]

    options = {**result.options, "lift_black": result.lift_black}
    room = headroom(fitted_wall(result.wall, options), result.gamut)
    limits = {name: ((share <= NO_HEADROOM) & kept).nonzero()[0] for name, share in room.items()}

    answers, complete, notes = _answers_without_each(result, wall)
    limiting = _limiting_devices(result, room, limits, positions, answers, complete)
    if replacement is not None:
        limiting = _with_replacement(result, wall, positions, limiting, replacement)
    errors = clipping_errors(
        result.wall, result.dropped, result.gamut, lift_black=result.lift_black
    )
    return Advice(
        tuple(limiting), limits, room, complete, errors, (*notes, *_notes(result, limiting))
    )


def _repeater(result: Result, wall: Wall) -> SubsetSolver:
    return subset_solver(wall, solver_of(result.method), result.options)


def _answers_without_each(result: Result, wall: Wall) -> tuple[dict[int, Answer], bool, list[str]]:
    """The answer without each suspect, whether no other device matters, and the notes on that."""
    if len(wall) == 1:
        return {}, True, ["The wall has one device, so there is none to leave out."]
    try:
        solver = _repeater(result, wall)
        whole = solver.without([])
    except (OptionError, TypeError) as error:
        return {}, False, [f"There are no gains, as this result cannot be solved again: {error}."]
    if not whole.gamut or max(map(abs, Gain.between(result.gamut, whole.gamut))) > NO_HEADROOM:
        return {}, False, ["There are no gains, as this result's options give another gamut."]
    answers = {index: solver.without([index]) for index in solver.suspects(whole)}
    if solver.proves_suspects:
        return answers, True, []
    note = (
        f"Only the {len(answers)} devices nearest to limiting were tried. With this method and "
        "these options, leaving out another can change the result too."
    )
    return answers, False, [note]


def _limiting_devices(
    result: Result,
    room: Mapping[str, Floats],
    limits: Mapping[str, Indices],
    positions: Indices,
    answers: Mapping[int, Answer],
    complete: bool,
) -> list[LimitingDevice]:
    before = figures(result.gamut)
    tried = {int(positions[index]): answer for index, answer in answers.items()}
    touching = {
        position for some in limits.values() for position in some[:MOST_TIES_LISTED].tolist()
    }
    found = []
    for position in sorted({*tried, *sorted(touching - tried.keys())[:MOST_TIES_LISTED]}):
        aspects = [name for name, share in room.items() if share[position] <= NO_HEADROOM]
        gain = Gain() if complete and answers else None
        if answer := tried.get(position):
            gain = answer.gamut and Gain.of_figures(before, figures(answer.gamut))
            if not {"black", "white"} & {*aspects} and _raises_best_contrast(result, answer):
                aspects.append("best contrast")
        if aspects or gain != Gain():
            name = result.wall.name(position)
            found.append(
                LimitingDevice(position, name, tuple(aspects or ["choice of gamut"]), gain)
            )
    return sorted(found, key=_most_gain_first)


def _raises_best_contrast(result: Result, answer: Answer) -> bool:
    before, after = result.max_contrast, answer.max_contrast
    if result.options.get("white") is not None or before is None or after is None:
        return False
    return relative_change(before, after) > 0


def _most_gain_first(device: LimitingDevice) -> tuple[bool, float, float, float]:
    luminance, contrast, volume = device.gain or Gain()
    return device.gain is None, -volume, -luminance, -contrast


def _with_replacement(
    result: Result,
    wall: Wall,
    positions: Indices,
    limiting: list[LimitingDevice],
    replacement: Device | Gamut | ArrayLike,
) -> list[LimitingDevice]:
    try:
        spare = Wall([replacement])
    except DeviceError as error:
        raise DeviceError(f"the replacement must be one usable device: {error}") from None
    if wall.shapes or spare.shapes:
        stocked = Wall([*wall.devices, *spare.devices], wall.threads)
    else:
        stocked = Wall(np.concatenate([wall.array, spare.array]), wall.threads)
    solver = _repeater(result, stocked)

    def swapped(device: LimitingDevice) -> LimitingDevice:
        gamut = solver.without([np.searchsorted(positions, device.position)]).gamut
        return replace(device, replacement_gain=gamut and Gain.between(result.gamut, gamut))

    return [swapped(device) for device in limiting]


def _notes(result: Result, limiting: list[LimitingDevice]) -> list[str]:
    gains = [device.gain for device in limiting if device.gain]
    notes = []
    if any(min(gain) < -0.0005 for gain in gains):
        notes.append(
            "A gain can be negative: without a device, the solver may give up some of one figure "
            "for more of another."
        )
    if Gain() in gains:
        notes.append("A device that gains nothing ties with others. Try dropping several at once.")
    if gains and follows_average(result.options):
        notes.append("White is the devices' average, so leaving out any of them also moves it.")
    if gains and result.method == "approximate":
        notes.append("Gains in volume are only as exact as the approximation.")
    if result.options.get("margin"):
        notes.append("Headroom is what remains beyond the margin.")
    return notes
