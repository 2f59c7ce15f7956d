"""Improve a result from readings that were taken through its corrections."""

from collections.abc import Iterable
from dataclasses import replace

from tilegamut.analysis.refinement.case import Case, Followed
from tilegamut.analysis.refinement.findings import on_round, on_unused
from tilegamut.analysis.refinement.history import earlier_results, wall_with, with_round
from tilegamut.analysis.refinement.keeping import with_gamut
from tilegamut.analysis.refinement.overlaps import parts_of
from tilegamut.analysis.refinement.player import Player
from tilegamut.analysis.refinement.remodel import remodelled
from tilegamut.analysis.refinement.routes import possible_routes
from tilegamut.analysis.refinement.sightings import Unused, assigned, sightings
from tilegamut.analysis.refinement.suspicion import check_drift, check_unit, doubts, settled
from tilegamut.analysis.verification.naming import joined
from tilegamut.common.arrays import Floats
from tilegamut.common.tables import Table, as_readings
from tilegamut.errors import OptionError
from tilegamut.fitting.whole import check_model
from tilegamut.model.readings import Readings
from tilegamut.result import Result
from tilegamut.result.json_format import MOST_LISTED, is_too_long_to_list
from tilegamut.result.refinement import Refinement
from tilegamut.solvers.findings import warn


def refine(
    result: Result,
    readings: Readings | Iterable[Readings] | Table,
    *,
    through: str | None = None,
    bits: int | None = None,
    model: str = "auto",
    trust: bool = False,
    source: str | None = None,
    content_gamma: float | None = None,
    range: str | None = None,
) -> Result:
    """Improve each device's model from readings that were taken through its correction.

    A few patches follow a lamp's drift. More, such as those of `patches_for`, also teach the model
    what it missed. The gamut is kept while it fits, and so are all options. The new result's
    `refinements[-1]` says what changed for each device.

    Args:
        readings: As for `verify`. Devices that have none stay as they are.
        through: How the corrections were played: "exact" (CLF, OCIO, GLSL or `apply`), "cube" (the
            .cube file, tetrahedrally) or "trilinear". By default the readings decide.
        bits: The depth to which the corrected signal was rounded. By default the readings decide
            between 8, 10 and no rounding.
        model: As for `fit_device`.
        trust: Take the readings as new, and as read through this result's corrections, whatever
            they look like.
        source, content_gamma, range: The signal that the readings were taken with, if it was not
            the one in `result.export_options`. The new result keeps the stored one.

    Raises:
        OptionError: The readings were taken without the correction or through an older one, are
            in another range or unit, or have been used before.
    """
    _check_result(result)
    check_model(model)
    routes = possible_routes(result.export_options, through, bits)
    names = [result.wall.name(index) for index, _ in enumerate(result.wall.array)]
    read = as_readings(readings)
    given = assigned([read] if isinstance(read, Readings) else list(read), names)
    player = Player(result, source, content_gamma, range)
    unused: Unused = {}
    alone, overlaps = sightings(result, player.correction, given, unused, trust=trust)
    cases = [Case(result, index, each) for index, each in alone.items()]
    player.choose(routes, cases)
    done = _followed(result, cases, player, trust=trust)
    if overlaps:
        drifts = {index: each.drift.matrix for index, each in done.items()}
        for index, part in parts_of(result, overlaps, drifts, player.sent, unused).items():
            own = [alone[index]] if index in alone else []
            case = Case(result, index, joined(part.name, [*own, part]))
            done[index] = case.followed(player.sent(case))
    if not done:
        raise OptionError(f"none of the readings can be used. {on_unused(unused).message}")

    devices, changes = {}, []
    for index, followed in sorted(done.items()):
        devices[index], change = remodelled(followed, len(alone.get(index, ())), unused, model)
        changes.append(change)
    latest = Refinement(
        tuple(changes), *player.route, result.gamut, result.boost, result.brightness
    )
    refined = with_gamut(result, wall_with(result.wall, devices), with_round(result, latest))
    findings = (*refined.findings, *on_round(latest.changes, names, unused))
    said = {each for each in result.findings if not each.code.startswith("refined")}
    warn(*(each for each in findings if each not in said))
    return replace(refined, findings=findings)


def _check_result(result: object) -> None:
    if not isinstance(result, Result):
        raise OptionError(
            f"refine takes a Result, such as Result.load(folder); got {type(result).__name__}"
        )
    if is_too_long_to_list(result):
        raise OptionError(
            f"a wall of over {MOST_LISTED:,} devices keeps only their corners, so it cannot be "
            "refined. Read the corners again, and solve with --like (like=)"
        )
    if not (result.white > 0).all():
        raise OptionError("the wall's white is no real colour, so ΔE2000 has no meaning for it")


def _followed(
    result: Result, cases: list[Case], player: Player, *, trust: bool
) -> dict[int, Followed]:
    """Each device's drift, unless its readings cannot be what they are said to be."""
    sent: dict[int, Floats] = {case.index: player.sent(case) for case in cases}
    if trust:
        return {case.index: case.followed(sent[case.index]) for case in cases}
    older = list(earlier_results(result))
    sent |= settled(cases, [doubts(case, sent[case.index], player, older) for case in cases])
    done = {}
    for case in cases:
        check_unit(case, sent[case.index])
        done[case.index] = case.followed(sent[case.index])
        check_drift(done[case.index])
    return done
