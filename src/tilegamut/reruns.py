"""Repeat any solver's call with some of the devices left out."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.errors import GamutError, NoCommonGamutError, OptionError
from tilegamut.findings import quietly
from tilegamut.model.arrays import Indices
from tilegamut.optimize import optimize_gamut
from tilegamut.result import Result
from tilegamut.solvers.black_white import contrast_rule, white_chromaticity
from tilegamut.solvers.margin import checked_margin, with_margin
from tilegamut.solvers.rules import DEFAULT_SLACK, ends_rule
from tilegamut.solvers.subsets import Answer, SubsetSolver, SupportSolver, geometry_of, largest
from tilegamut.solvers.volume import METHODS
from tilegamut.solvers.wall import Wall
from tilegamut.wall_options import usable_wall

Solver = Callable[..., Result]

# Where nothing proves which devices matter, all are tried on a wall of up to this many.
EVERY_DEVICE_UP_TO = 64

_OTHER_METHODS = ("approximate", "minimax", "stone")
_SUPPORTED_OPTIONS = {"white", "contrast_slack", "margin", "lift_black", "method", "threads"}


def solver_of(method: str) -> Solver:
    """The function that gives results of this method."""
    if method in METHODS:
        return optimize_gamut
    if method not in _OTHER_METHODS:
        raise OptionError(f"this release has no method {method!r}")
    solver: Solver = getattr(import_module(f"tilegamut.{method}"), f"{method}_gamut")
    return solver


def fitted_wall(wall: Wall, options: Mapping[str, Any]) -> Wall:
    """The wall that a gamut solved with these options has to fit."""
    lowered, _ = usable_wall(wall, options.get("lift_black", True), None, None)
    return with_margin(lowered, checked_margin(options.get("margin")), strict=False)


def follows_average(options: Mapping[str, Any]) -> bool:
    """Whether white is the mean of the devices' own, and so moves when any of them leaves."""
    white = options.get("white")
    return isinstance(white, str) and white.strip().lower() == "average"


def subset_solver(wall: Wall, solver: Solver, options: Mapping[str, Any]) -> SubsetSolver:
    """The quickest way to what `solver(subset, **options)` gives, for many subsets of the wall."""
    given = {name: value for name, value in options.items() if value is not None}
    if solver is not optimize_gamut:
        return _Reruns(wall, solver, options)
    if given.get("rule") == "contrast":
        del given["rule"]
    white = given.get("white")
    is_XYZ = isinstance(white, list | tuple | np.ndarray) and len(white) == 3
    if given.keys() - _SUPPORTED_OPTIONS or is_XYZ or follows_average(given):
        return _Reruns(wall, solver, {**options, "method": "fast"})
    slack = given.get("contrast_slack", DEFAULT_SLACK)
    rule, _ = ends_rule(wall, "contrast", white, slack, None, None)
    return SupportSolver(fitted_wall(wall, given), rule)


class _Reruns(SubsetSolver):
    """Calls the solver itself, whose answer may depend on any device."""

    def __init__(self, wall: Wall, solver: Solver, options: Mapping[str, Any]) -> None:
        self._readings = geometry_of(wall)
        self.wall = fitted_wall(self._readings, options)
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
        return Answer(absent, result.gamut, result.max_contrast)

    def suspects(self, answer: Answer) -> list[int]:
        present = np.delete(np.arange(len(self.wall)), answer.absent)
        if self.proves_suspects:
            return list(present.tolist())
        # Guess: the devices nearest to each corner, and those that the usual rule depends on.
        white = self._options.get("white")
        is_named = isinstance(white, str)
        rule = contrast_rule(
            white_chromaticity(white if is_named else None, self.wall), DEFAULT_SLACK
        )
        usual = SupportSolver(self.wall, rule)
        found = {*answer.culprits, *usual.suspects(usual.without(answer.absent))}
        for corner in answer.gamut.corners if answer.gamut else ():
            found.update(largest(self.wall.excess(corner), present, 2).tolist())
        return sorted(found)

    def restricted_to(self, devices: Indices) -> SubsetSolver:
        return _Reruns(self._readings.subset(devices), self._solver, self._options)
