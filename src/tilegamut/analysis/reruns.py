"""Repeat any solver's call with some of the devices left out."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.analysis.subsets import Answer, SubsetSolver, SupportSolver
from tilegamut.common.arrays import Indices
from tilegamut.errors import GamutError, NoCommonGamutError
from tilegamut.geometry.working_set import largest
from tilegamut.problem.options import (
    DEFAULT_SLACK,
    checked_options,
    checked_rule_options,
    is_average,
)
from tilegamut.problem.problem import Problem, build_problem
from tilegamut.problem.reached import reached_wall
from tilegamut.problem.wall import Model, Wall
from tilegamut.solvers.ends.contrast import contrast_rule
from tilegamut.solvers.ends.rules import ends_rule
from tilegamut.solvers.findings import quietly
from tilegamut.solvers.registry import Facade
from tilegamut.solvers.volume.optimize import optimize_gamut

# Where nothing proves which devices matter, all are tried on a wall of up to this many.
EVERY_DEVICE_UP_TO = 64

_SUPPORTED_OPTIONS = {"white", "contrast_slack", "margin", "lift_black", "method", "threads"}


def problem_of(wall: Wall, given: Mapping[str, Any]) -> Problem:
    """What any solver sees under these keywords, and their white if that is a name."""
    white = given.get("white")
    options = checked_options(
        white if isinstance(white, str) else None,
        given.get("lift_black", True),
        given.get("margin"),
    )
    return build_problem(wall, options, strict=False)


def problem_with_ends(wall: Wall, given: Mapping[str, Any]) -> Problem:
    """The same with all that these keywords say of black and white."""
    names = given.keys() & {"white", "lift_black", "margin", "black", "white_luminance"}
    options = checked_rule_options(**{name: given[name] for name in names})
    return build_problem(wall, options, strict=False)


def for_reach(wall: Wall, given: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords that give the same gamut on what the devices reach at all their places.

    A device that is left out stays on the wall, with its share of the light and its black.
    """
    options = {name: value for name, value in given.items() if name not in ("layout", "smooth")}
    if is_average(given.get("white")):
        options["white"] = problem_of(wall, given).white
    return options


def subset_solver(wall: Wall, solver: Facade, options: Mapping[str, Any]) -> SubsetSolver:
    """The quickest way to what `solver(subset, **options)` gives, for many subsets of the wall.

    Every subset keeps the wall's model, so the floor under its blacks is not applied again.
    """
    wall, options = wall.model, {k: v for k, v in options.items() if k != "black_floor"}
    if not is_average(options.get("white")):  # which is that of the devices themselves
        wall = reached_wall(wall)
    if solver is not optimize_gamut:
        return _Reruns(wall, solver, options)
    given = {name: value for name, value in options.items() if value is not None}
    if given.get("rule") == "contrast":
        del given["rule"]
    if given.keys() <= _SUPPORTED_OPTIONS and not is_average(given.get("white")):
        checked = checked_rule_options(
            **{k: given[k] for k in given.keys() - {"method", "threads"}}
        )
        if not checked.fixes_an_end:
            problem = build_problem(wall, checked, strict=False)
            return SupportSolver(problem.samples, ends_rule(problem))
    return _Reruns(wall, solver, {**options, "method": "fast"})


class _Reruns(SubsetSolver):
    """Calls the solver itself, whose answer may depend on any device."""

    def __init__(self, wall: Wall, solver: Facade, options: Mapping[str, Any]) -> None:
        # Numbered from 0, and without the objects that make subsets slow.
        self._readings = Model(wall.array if wall.is_boxes else wall.devices, wall.threads)
        self.samples, self._white, _ = problem_of(reached_wall(self._readings), options)
        self.proves_suspects = len(wall) <= EVERY_DEVICE_UP_TO
        self.solve_cost = (3 if solver is optimize_gamut else 20) + len(wall) / 1000
        self._solver, self._options = solver, options

    def without(self, absent: ArrayLike) -> Answer:
        self.solves += 1
        absent = np.asarray(absent, dtype=np.intp)
        part = self._readings.without(absent)
        try:
            with quietly():
                result = self._solver(part, **self._options)
        except GamutError as error:
            if not (error.devices or isinstance(error, NoCommonGamutError)):
                raise
            return Answer(absent, None, error=error.with_traceback(None))
        self.exact_rounds += result.work.exact_rounds
        return Answer(absent, result.gamut, result.max_contrast, boost=result.boost)

    def suspects(self, answer: Answer) -> list[int]:
        present = np.delete(np.arange(len(self.samples)), answer.absent)
        if self.proves_suspects:
            return list(present.tolist())
        # Guess: the devices nearest to each corner, and those that the usual rule depends on.
        usual = SupportSolver(self.samples, contrast_rule(self._white, DEFAULT_SLACK))
        found = {*answer.culprits, *usual.suspects(usual.without(answer.absent))}
        for corner in answer.gamut.corners if answer.gamut else ():
            found.update(largest(self.samples.excess(corner), present, 2).tolist())
        return sorted(found)

    def restricted_to(self, devices: Indices) -> SubsetSolver:
        return _Reruns(self._readings.subset(devices), self._solver, self._options)
