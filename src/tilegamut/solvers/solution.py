"""What the pipeline asks of a solver."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, NamedTuple

from tilegamut.common.arrays import Floats
from tilegamut.geometry.work import Work
from tilegamut.model.finding import Finding
from tilegamut.model.gamut import Gamut
from tilegamut.problem.problem import Problem

if TYPE_CHECKING:
    from tilegamut.model.shared_boost import SharedBoost


class Solution(NamedTuple):
    """A gamut, with the best contrast that the wall allows and the proven gap, where known."""

    gamut: Gamut
    max_contrast: float | None
    gap: float | None
    work: Work
    findings: tuple[Finding, ...] = ()
    boost: SharedBoost | None = None
    cost: float = 0.0  # what a solver that aims at a target made least

    def noting(self, *findings: Finding) -> Solution:
        return self._replace(findings=self.findings + findings)


class Solver(ABC):
    """A method with its own settings, which its constructor checks."""

    name: str
    settings: dict[str, Any]  # under the facade's keywords, as plain data
    aims_at_target = False  # if so, a white far from the devices' own is no surprise
    # What its own settings ask of white, which decides whether white boosts are needed.
    asked_luminance: float | None = None
    asked_white: Floats | None = None
    boost_to_keep: SharedBoost | None = None
    boost_may_tint_white = False  # although the options or a target fix the gamut's white

    @abstractmethod
    def solve(self, problem: Problem) -> Solution:
        """Find a gamut that fits every sample, or raise NoCommonGamutError."""

    def at_any_luminance(self) -> Solver:
        """The same solver, asking for no luminance."""
        return self
