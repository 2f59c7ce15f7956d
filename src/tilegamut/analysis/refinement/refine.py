"""Improve a result from readings that were taken through its corrections."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from tilegamut.analysis.refinement.case import Case
from tilegamut.analysis.refinement.history import earlier_results, wall_with, with_round
from tilegamut.analysis.refinement.keeping import with_gamut
from tilegamut.analysis.refinement.overlaps import parts_of
from tilegamut.analysis.refinement.remodel import remodelled
from tilegamut.analysis.refinement.routes import Route, possible_routes, signals_sent
from tilegamut.analysis.refinement.sightings import Unused, assigned, sightings
from tilegamut.analysis.refinement.suspicion import check_drift, check_unit, doubts, settled
from tilegamut.analysis.verification.naming import joined
from tilegamut.analysis.verification.subjects import Corrections
from tilegamut.common.arrays import Floats
from tilegamut.common.printable import counted
from tilegamut.correction.reference import Correction
from tilegamut.errors import OptionError
from tilegamut.model.finding import Finding, some_names
from tilegamut.model.readings import Readings
from tilegamut.result import Result
from tilegamut.result.json_format import MOST_LISTED, is_too_long_to_list
from tilegamut.result.refinement import DeviceChange, Refinement
from tilegamut.solvers.findings import warn

# The log of the odds that it takes to believe in a table, or in rounding.
_PLAINER = 2.0
_MOST_FOR_ROUTE = 80
_LARGE_GAIN, _LARGE_SHIFT = 0.15, 0.01


def refine(
    result: Result,
    readings: Readings | Iterable[Readings],
    *,
    through: str | None = None,
    bits: int | None = None,
    model: str | None = None,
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
    routes = possible_routes(result.export_options, through, bits)
    names = [result.wall.name(index) for index, _ in enumerate(result.wall.array)]
    given = assigned([readings] if isinstance(readings, Readings) else list(readings), names)
    signal: dict[str, Any] = {"source": source, "content_gamma": content_gamma, "range": range}
    corrections: Corrections = cache(partial(result.correction, **signal))
    unused: Unused = {}
    alone, overlaps = sightings(result, corrections, given, unused, trust=trust)
    cases = {index: Case(result, index, each) for index, each in alone.items()}
    route = _likeliest(routes, cases.values(), corrections)

    def send(correction: Correction, rgb: Floats, at: Floats | None) -> Floats:
        return next(signals_sent(correction, rgb, at, [route], result.export_options.cube_size))

    def sent_to(case: Case) -> Floats:
        return send(corrections(case.index), case.readings.rgb, case.at)

    sent = {index: sent_to(case) for index, case in cases.items()}
    if not trust:
        older = list(earlier_results(result))
        found = [
            doubts(
                case, sent[i], corrections(i), [one.correction(i, **signal) for one in older], send
            )
            for i, case in cases.items()
        ]
        sent |= settled(list(cases.values()), found)
        for index, case in cases.items():
            check_unit(case, sent[index])
    followed = {index: case.followed(sent[index]) for index, case in cases.items()}
    for index, (drift, rows, _) in () if trust else followed.items():
        XYZ = cases[index].seen(sent[index]).XYZ[rows]
        check_drift(cases[index], drift.matrix, cases[index].errors(XYZ, XYZ - drift.misses))

    if overlaps:
        drifts = {index: each.drift.matrix for index, each in followed.items()}
        for index, part in parts_of(result, overlaps, drifts, sent_to, unused).items():
            both = joined(part.name, [alone[index], part] if index in alone else [part])
            cases[index] = case = Case(result, index, both)
            sent[index] = sent_to(case)
            followed[index] = case.followed(sent[index])
    if not cases:
        raise OptionError(f"none of the readings can be used. {_on_unused(unused).message}")

    fitting: dict[str, Any] = {} if model is None else {"model": model}
    done = {
        i: remodelled(case, sent[i], followed[i], len(alone.get(i, ())), unused, **fitting)
        for i, case in sorted(cases.items())
    }
    changes = tuple(change for _, change in done.values())
    latest = Refinement(changes, *route, result.gamut, result.boost, result.brightness)
    wall = wall_with(result.wall, {index: device for index, (device, _) in done.items()})
    refined = with_gamut(result, wall, with_round(result, latest))
    findings = (*refined.findings, *_findings(changes, names, unused))
    warn(*(each for each in findings if each not in result.findings or each.code[:7] == "refined"))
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


def _likeliest(routes: list[Route], cases: Iterable[Case], corrections: Corrections) -> Route:
    """One player serves the whole wall, so all the devices' readings decide together."""
    odds = -_PLAINER * np.array([(way != "exact") + bool(depth) for way, depth in routes])
    for case in cases if len(routes) > 1 else ():
        size = case.result.export_options.cube_size
        signals = signals_sent(corrections(case.index), case.readings.rgb, case.at, routes, size)
        seen = [case.seen(sent) for sent in signals]
        rows = case.rows_to_compare(seen[0], _MOST_FOR_ROUTE)
        comparison = case.comparison(seen[0], rows)
        odds += [comparison.evidence(each.shown[rows])[1] for each in seen]
    return routes[int(odds.argmax())]


def _findings(
    changes: tuple[DeviceChange, ...], names: list[str], unused: Unused
) -> Iterator[Finding]:
    positions = {change.position for change in changes}
    groups = {
        "Fitted again": [change.name for change in changes if change.is_refitted],
        "Followed for drift": [change.name for change in changes if not change.is_refitted],
        "Not read, so unchanged": [name for at, name in enumerate(names) if at not in positions],
    }
    message = " ".join(f"{what}: {some_names(some)}." for what, some in groups.items() if some)
    remedy = "Load the new corrections before you measure again."
    yield Finding("refined", message, remedy, tuple(change.name for change in changes), True)
    if far := tuple(
        change.name
        for change in changes
        if abs(change.light) > _LARGE_GAIN or max(map(abs, change.shift)) > _LARGE_SHIFT
    ):
        message = f"The light of {some_names(far)} has changed by more than a lamp usually drifts."
        remedy = "If the lamp or a setting was changed, measure it afresh for `tilegamut optimize`."
        yield Finding("refined-far", message, remedy, far)
    if unused:
        yield _on_unused(unused)


def _on_unused(unused: Unused) -> Finding:
    message = " ".join(
        f"Not used: {counted(sum(counts.values()), 'reading')} of {some_names(list(counts))}, "
        f"as {reason}."
        for reason, counts in unused.items()
    )
    return Finding("refined-without", message, "`tilegamut verify` still checks them.")
