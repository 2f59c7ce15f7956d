"""Solve a wall without its worst devices, which then get a clipped correction."""

import math
from collections.abc import Callable
from dataclasses import replace
from numbers import Integral, Real
from typing import Any, Literal

import numpy as np

from tilegamut.analysis.dropping.dropping import Dropping, DropStep
from tilegamut.analysis.dropping.search import Choice, searched_choices, trimmed_choices
from tilegamut.analysis.dropping.stand_ins import MendedWall, wall_with_stand_ins
from tilegamut.analysis.gain import Gain, gain_over
from tilegamut.analysis.reruns import for_reach, problem_of, problem_with_ends, subset_solver
from tilegamut.analysis.subsets import SubsetSolver
from tilegamut.common.arrays import Floats, Indices
from tilegamut.common.printable import counted, two_digits
from tilegamut.correction.clipping import clipping_errors
from tilegamut.errors import NoCommonGamutError, OptionError
from tilegamut.model.finding import Finding
from tilegamut.problem.options import is_average
from tilegamut.problem.reached import reached_wall
from tilegamut.problem.refusal import MOST_OUTLIERS, option_to_drop
from tilegamut.problem.room.reach import reach_of
from tilegamut.problem.room.room import Room
from tilegamut.problem.wall import Devices, Model, Wall
from tilegamut.result import Result
from tilegamut.solvers.findings import quietly, warn, warn_about_devices
from tilegamut.solvers.like import carried_over
from tilegamut.solvers.misfits import misfits
from tilegamut.solvers.modelling import NAMES_IN_FINDING, dim_devices
from tilegamut.solvers.registry import Facade
from tilegamut.solvers.seamless.setting import Setting, room_of
from tilegamut.solvers.volume.optimize import optimize_gamut

Figure = Literal["luminance", "contrast", "volume"]
_Choose = Callable[[SubsetSolver, int, str], list[Choice]]

_NAMES_IN_MESSAGE = 5


def drop_devices(
    devices: Devices,
    count: int,
    *,
    gain_in: Figure = "volume",
    solver: Facade = optimize_gamut,
    **options: Any,
) -> Dropping:
    """Leave out the `count` devices whose removal gains most, or fewer if more bring nothing.

    The choice is proven best up to a count of about five, and greedy beyond that.

    Args:
        devices: As for `optimize_gamut`. They may conflict, have dead or stuck channels, or be
            unread (NaN or masked), as long as dropping `count` of them mends that.
        count: The most devices to drop.
        gain_in: The figure to raise: "volume", "luminance" or "contrast".
        solver: The function that finds the gamut, such as `minimax_gamut`.
        **options: For `solver`. A white of "average" stays that of the whole wall. With a
            `layout`, a dropped device keeps its place in the blend.

    Raises:
        GamutError: The input is unusable, or the remaining devices have no gamut in common.

    >>> from tilegamut.synthetic import same_model_wall
    >>> devices = same_model_wall(12)
    >>> devices[[3, 8]] *= 0.5
    >>> dropping = drop_devices(devices, 2, white="D65")
    >>> dropping.result.dropped.tolist(), dropping.proven
    ([3, 8], True)
    """
    mended = wall_with_stand_ins(devices, options.get("threads"), options.get("black_floor"))
    wall = mended.wall
    if isinstance(count, bool) or not isinstance(count, Integral) or not 0 <= count < len(wall):
        raise OptionError(
            f"the number of devices to drop must be a whole number from 0 to {len(wall) - 1:,}, so "
            f"that one remains; got {count!r}"
        )
    return _dropping(mended, int(count), searched_choices, gain_in, solver, options)


def drop_outliers(
    devices: Devices,
    fraction: float,
    *,
    gain_in: Figure = "volume",
    solver: Facade = optimize_gamut,
    **options: Any,
) -> Dropping:
    """Leave out at most this fraction of the devices, the most extreme first, in linear time.

    This is for LED walls with up to millions of pixels. The choice is greedy, and the other
    arguments are those of `drop_devices`.

    >>> from tilegamut.synthetic import same_model_wall
    >>> len(drop_outliers(same_model_wall(10_000), 0.001, method="fast").result.dropped) <= 10
    True
    """
    if not (isinstance(fraction, Real) and 0 <= float(fraction) <= MOST_OUTLIERS):
        raise OptionError(
            "the fraction of outliers must be from 0 to 0.5, such as 0.001 for one device in a "
            f"thousand; got {fraction!r}"
        )
    mended = wall_with_stand_ins(devices, options.get("threads"), options.get("black_floor"))
    count = math.floor(round(float(fraction) * len(mended.wall), 6))  # 0.29 × 100 is 28.999…
    return _dropping(mended, count, trimmed_choices, gain_in, solver, options)


def _dropping(
    mended: MendedWall,
    count: int,
    choose: _Choose,
    gain_in: str,
    solver: Facade,
    options: dict[str, Any],
) -> Dropping:
    if gain_in not in Gain._fields:
        raise OptionError(f"gain_in must be one of {', '.join(Gain._fields)}, not {gain_in!r}")
    wall, faulty = mended.wall, mended.faults.positions
    if len(faulty) > count:
        raise mended.too_many_faults(count)
    floor = options.pop("black_floor", None)  # the wall's model has it already
    if is_average(options.get("white")):
        # The dropped devices stay on the wall, and a fixed white keeps the choices comparable.
        options["white"] = problem_of(wall.model.without(faulty), options).white

    room = _room(wall, options)
    reach = reach_of(room, bool(options.get("lift_black", True))) if room else reached_wall(wall)
    reach_options = for_reach(wall, options) if room else options

    def curve_without(certain: Indices) -> tuple[DropStep, ...]:
        subsets = subset_solver(reach.without(certain), solver, reach_options)
        choices = choose(subsets, count - len(certain), gain_in)
        return _curve(subsets, choices, certain, every_count=choose is searched_choices)

    curve, blamed = curve_without(faulty), faulty
    if not curve[-1].gamut:
        # While there is no gamut, no choice shows a gain, and a greedy one can miss the cause.
        found = misfits(problem_with_ends(reach, options))
        blamed = faulty if found is None else np.union1d(faulty, found)
        if len(faulty) < len(blamed) <= count:
            curve = tuple(replace(step, proven=False) for step in curve_without(blamed))
    dropped = curve[-1].dropped
    if room and options.get("layout") is not None:
        options["layout"] = Setting(room, dropped)
    are_dropped = bool(np.isin(mended.faults.dim, dropped).all())
    findings = warn_about_devices(wall) + warn(
        *mended.findings,
        *mended.unread(),
        *dim_devices(wall, mended.faults, are_dropped=are_dropped),
    )
    try:
        result = _solved_quietly(wall, dropped, solver, options)
    except NoCommonGamutError as error:
        message = f"dropping {_devices(count)} was not enough: {error}" if count else str(error)
        if len(blamed) > count and (option := option_to_drop(len(blamed), len(wall))):
            message += f". Allow {option}"
        raise NoCommonGamutError(message, error.devices) from None

    errors = clipping_errors(reach, dropped, result.gamut, lift_black=result.lift_black)
    findings += warn(*result.findings, _finding(mended, curve[-1], errors, gain_in))
    options = {**result.options, **({} if floor is None else {"black_floor": float(floor)})}
    result = replace(result, wall=wall, options=options, dropped=dropped, findings=findings)
    return Dropping(result, curve, errors)


def _room(wall: Wall, options: dict[str, Any]) -> Room | None:
    """The whole wall in its places, if it has maps. What `like` brings is added to the options."""
    if options.get("like") is not None:
        options |= carried_over(options["like"], wall, options.get("layout"), options.get("smooth"))
    layout, smooth = options.get("layout"), options.get("smooth")
    return room_of(wall, layout, smooth) if layout is not None or wall.has_fields else None


def _solved_quietly(
    wall: Wall, dropped: Indices, solver: Facade, options: dict[str, Any]
) -> Result:
    """The result for the kept devices, less the checks that the whole wall has had."""
    kept = Model.of(wall.model.without(dropped))
    with quietly():
        result, on_devices = solver(kept, **options), set(warn_about_devices(kept))
    return replace(result, findings=tuple(one for one in result.findings if one not in on_devices))


def _curve(
    subsets: SubsetSolver, choices: list[Choice], certain: Indices, *, every_count: bool
) -> tuple[DropStep, ...]:
    """The curve of the whole wall, from the choices among all but those `certain` to go."""
    others = np.delete(np.arange(len(subsets.samples) + len(certain)), certain)
    # While any of those stays, there is no real gamut.
    too_few = range(len(certain))[: None if every_count else 1]
    steps = [DropStep(count, certain[:count], None, None, True) for count in too_few]
    whole = None if steps else choices[0].answer.figures
    for count, answer, proven in choices:
        gain = gain_over(whole, answer.figures) if whole else None
        dropped = np.union1d(certain, others[subsets.missed(answer)])
        steps.append(DropStep(len(certain) + count, dropped, answer.gamut, gain, proven))
    return tuple(steps)


def _finding(mended: MendedWall, step: DropStep, errors: Floats, gain_in: str) -> Finding:
    wall = mended.wall
    if not len(errors):
        if step.count:
            cause = f"no gain in {gain_in} was found from dropping up to {_devices(step.count)}"
        else:
            cause = f"the limit allows none of the wall's {_devices(len(wall))}"
        return Finding("dropped", f"Nothing was dropped: {cause}.", "Allow more.", is_note=True)

    names = tuple(map(wall.name, step.dropped[np.argsort(-errors)[:NAMES_IN_FINDING]]))
    listed = ", ".join(names[:_NAMES_IN_MESSAGE]) + ", ..." * (len(names) > _NAMES_IN_MESSAGE)
    label = f"proven best for {gain_in}" if step.proven else "a greedy choice, not proven best"
    gain = f"Gain: {step.gain}." if step.gain else "With them the wall has no gamut."
    message = (
        f"Dropped {len(errors):,} of {_devices(len(wall))} ({listed}): {label}. {gain} Dropped "
        f"devices clip, and miss the wall's colours by up to ΔE2000 {two_digits(errors.max())}"
        + (f" (median {two_digits(float(np.median(errors)))})." if len(errors) > 2 else ".")
    )
    message += mended.what_was_done()
    return Finding("dropped", message, "Replace them, or put them where they show least.", names)


def _devices(count: int) -> str:
    return counted(count, "device")
