"""Say which devices hold a wall back, and what doing without each would bring."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.analysis.advice.advice import Advice, LimitingDevice
from tilegamut.analysis.advice.headroom import boosted_white_room, headroom, limiting_place
from tilegamut.analysis.advice.swaps import swapper
from tilegamut.analysis.gain import Gain, figures, gain_over, relative_change
from tilegamut.analysis.reruns import for_reach, subset_solver
from tilegamut.analysis.subsets import Answer, SubsetSolver
from tilegamut.common.arrays import Floats
from tilegamut.correction.clipping import clipping_errors
from tilegamut.errors import OptionError
from tilegamut.model.device import Device
from tilegamut.model.gamut import Gamut
from tilegamut.problem.boosts import boosts_of, reaching
from tilegamut.problem.options import checked_options, is_average
from tilegamut.problem.problem import build_problem
from tilegamut.problem.wall import Wall
from tilegamut.result import Result
from tilegamut.solvers.registry import method_named

# A device with less headroom than this limits the wall. Minimax stops a little short of a face.
NO_HEADROOM = 2e-5
NEARLY_NO_HEADROOM = 5e-3
# Identical devices all tie. `Advice.limits` holds them all, and `limiting` this many.
MOST_TIES_LISTED = 16
# Shares of luminance, contrast or volume.
SAME_GAMUT = 1e-6
NOTABLE_LOSS = 5e-4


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
    solved = result.reach if result.has_maps else result.wall.model
    wall, options = solved.without(result.dropped), _options(result)
    positions = kept.nonzero()[0]

    room = _headroom(result)
    limits = {name: ((share <= NO_HEADROOM) & kept).nonzero()[0] for name, share in room.items()}

    errors = clipping_errors(
        result.reach, result.dropped, result.gamut, lift_black=result.lift_black
    )
    touching = sorted({at for some in limits.values() for at in some[:MOST_TIES_LISTED].tolist()})

    try:
        solver, whole = _solved_again(result, wall, options)
    except OptionError as error:
        untried = tuple(_described(result, room, at, None) for at in touching)
        return Advice(untried, limits, room, False, errors, (f"There are no gains: {error}.",))

    if result.refinements and whole.gamut:
        # It keeps to an earlier gamut, so its own is no measure of what one device holds back.
        result = replace(
            result, gamut=whole.gamut, boost=whole.boost, max_contrast=whole.max_contrast
        )
    limiting = []
    suspects = {int(positions[index]): index for index in solver.suspects(whole)}
    for position, index in suspects.items():
        answer = solver.without([index]) if len(wall) > 1 else Answer(positions, None)
        gain = _gain(result, answer)
        if position in touching or not gain or max(map(abs, gain)) > SAME_GAMUT:
            limiting.append(_described(result, room, position, gain, answer.max_contrast))
    if solver.proves_suspects:
        ties = [at for at in touching if at not in suspects][:MOST_TIES_LISTED]
        limiting += [_described(result, room, at, Gain()) for at in ties]
    limiting.sort(key=_most_gain_first)

    if replacement is not None:
        swap = swapper(result, options, replacement)
        limiting = [
            replace(device, replacement_gain=_gain(result, swap(device.position)))
            for device in limiting
        ]
    notes = _notes(result, options, solver, limiting)
    return Advice(tuple(limiting), limits, room, solver.proves_suspects, errors, notes)


def _options(result: Result) -> Mapping[str, Any]:
    kept = result.wall.model.without(result.dropped) if result.has_maps else None
    options = dict(result.options)
    if result.refinements and options.get("white_luminance", 0) > result.white[1] * (
        1 + SAME_GAMUT
    ):
        del options["white_luminance"]  # the lamps have dimmed below it
    return for_reach(kept, options) if kept else options


def _gain(result: Result, answer: Answer) -> Gain | None:
    return gain_over(figures(result.gamut, result.boost), answer.figures)


def _headroom(result: Result) -> dict[str, Floats]:
    """In the sets that the solver was given. A white that uses boosts has all of them to spare."""
    wall, white = result.reach, result.white
    options = checked_options(None, result.lift_black, result.options.get("margin"))
    given = reaching(wall, result.gamut.white, result.lift_black, options.margin)
    samples = build_problem(wall, options, strict=False, samples=given).samples
    room, boosts = headroom(samples, result.gamut, white), boosts_of(wall)
    if result.boost or any(index in given.shapes for index in boosts):
        for index, boost in boosts.items():
            room["white"][index] = boosted_white_room(
                wall.shapes[index].gamut, boost, white, options
            )
        # A shared boost stops a little short of the device that limits it.
        room["white"][np.abs(room["white"]) < NEARLY_NO_HEADROOM] = 0
    return room


def _solved_again(
    result: Result, wall: Wall, options: Mapping[str, Any]
) -> tuple[SubsetSolver, Answer]:
    """A solver for the result's problem, and its answer. OptionError says why there is none."""
    repeat = method_named(result.method).facade
    try:
        solver = subset_solver(wall, repeat, options)
        whole = solver.without([])
    except (OptionError, TypeError):
        raise OptionError("the result does not hold all that it takes to solve it again") from None
    change = _gain(result, whole)
    if not change or (max(map(abs, change)) > SAME_GAMUT and not result.refinements):
        raise OptionError("the result's options give another gamut")
    return solver, whole


def _described(
    result: Result,
    room: Mapping[str, Floats],
    position: int,
    gain: Gain | None,
    max_contrast_without: float | None = None,
) -> LimitingDevice:
    aspects = [name for name, share in room.items() if share[position] <= NO_HEADROOM]
    places = {name: limiting_place(result, position, name) for name in aspects if result.has_maps}
    is_explained = gain == Gain() or "black" in aspects or "white" in aspects
    if not is_explained and _raises_best_contrast(result, max_contrast_without):
        aspects.append("best contrast")
    name = result.wall.name(position)
    return LimitingDevice(position, name, tuple(aspects or ["choice of gamut"]), gain, None, places)


def _raises_best_contrast(result: Result, after: float | None) -> bool:
    before = result.max_contrast
    if result.options.get("white") is not None or before is None or after is None:
        return False
    return relative_change(before, after) > 0


def _most_gain_first(device: LimitingDevice) -> tuple[float, ...]:
    luminance, contrast, volume = device.gain or Gain()
    return device.gain is None, -volume, -luminance, -contrast, device.position


def _notes(
    result: Result, options: Mapping[str, Any], solver: SubsetSolver, limiting: list[LimitingDevice]
) -> tuple[str, ...]:
    gains = [device.gain for device in limiting if device.gain]
    notes = []
    if len(solver.samples) == 1:
        notes.append("The gamut is that of one device, so there is none to leave out.")
    if not solver.proves_suspects:
        notes.append(
            "Only the devices nearest to limiting were tried. With this method and these options, "
            "leaving out another can change the result too."
        )
    if any(min(gain) < -NOTABLE_LOSS for gain in gains):
        notes.append(
            "A gain can be negative: without a device, the solver may give up some of one figure "
            "for more of another."
        )
    if Gain() in gains:
        notes.append("A limiting device that gains nothing ties with others: try dropping several.")
    if gains and is_average(options.get("white")):
        notes.append("White is the devices' average, so leaving out any of them also moves it.")
    if gains and (caveat := method_named(result.method).caveat):
        notes.append(caveat)
    if gains and result.layout:
        notes.append(
            "A device that is left out stays on the wall, and its black still adds to that of its "
            "overlaps. Give a replacement to see what a deeper black would bring."
        )
    if gains and result.refinements:
        notes.append(
            "This result was refined, and keeps to an earlier gamut. The gains compare gamuts that "
            "are solved afresh for the devices as they are now."
        )
    if result.options.get("margin"):
        notes.append("Headroom is what remains beyond the margin.")
    return tuple(notes)
