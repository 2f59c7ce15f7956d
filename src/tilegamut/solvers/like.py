"""Keep an earlier gamut if it still fits, and else come as near to it as the wall can."""

import os
from dataclasses import replace
from typing import Any

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.common.printable import two_digits
from tilegamut.errors import OptionError
from tilegamut.geometry.work import Work
from tilegamut.model.colour import XYZ_to_xy, delta_E_2000, xy_to_XYZ
from tilegamut.model.coverage import coverage
from tilegamut.model.finding import Finding
from tilegamut.model.gamut import CORNER_NAMES, Gamut
from tilegamut.model.shared_boost import SharedBoost
from tilegamut.model.spaces import Chromaticity
from tilegamut.problem.boosts import plain_boxes
from tilegamut.problem.options import Options, checked_chromaticity, checked_options
from tilegamut.problem.problem import Problem, build_problem
from tilegamut.problem.wall import Model, Wall
from tilegamut.result import Result
from tilegamut.solvers.ends.fixed import FITS, range_on_ray, too_bright
from tilegamut.solvers.findings import quietly, warn
from tilegamut.solvers.minimax.nearest import NearestToTarget
from tilegamut.solvers.pipeline import solve
from tilegamut.solvers.solution import Solution, Solver

# In ΔE2000. A corner that moves further than this, unasked, draws a warning.
FAR = 3.0

_SAME = 1e-6  # in x and y, or as a share of a luminance
# A luminance that was asked for comes before the other corners.
_WHITE_FIRST = {"white": 1e4}


def solve_like(wall: Wall, like: Any, options: Options) -> Result:
    """The earlier gamut takes the place of the rule."""
    earlier = _earlier(like)
    if options.black is not None or options.white_XYZ is not None:
        raise OptionError("like brings its own black and white, so leave out any given as X, Y, Z")
    lift_black = options.lift_black and earlier.lift_black
    gamut = earlier.gamut if lift_black else Gamut(*earlier.gamut.array - earlier.gamut.black)
    luminance, keep_boost = options.white_luminance, options.keep_boost or bool(earlier.boost)
    kept = options.white_name, options.white, lift_black, options.margin
    placing = {"layout": options.layout, "smooth": options.smooth}
    if not isinstance(wall, Model):  # whoever solves a part of a wall has seen to that
        placing = carried_over(earlier, wall, **placing)
    options = Options(*kept, keep_boost=keep_boost, black_floor=options.black_floor, **placing)

    target = gamut
    if white := build_problem(wall, options).white:
        target = _with_white(gamut, white)
    elif earlier.options.get("white") is not None and _has_one_tint(gamut):
        # Left free, a chosen white would take on a tint for the sake of a little more light.
        options = options._replace(white=checked_chromaticity(XYZ_to_xy(gamut.white)))
    is_pale = _used_boosts(earlier)
    solver = _LikeEarlier(target, luminance, earlier.boost, may_use_boosts=is_pale)
    solver.boost_may_tint_white = not white and _left_white_open(earlier)
    with quietly():
        result = solve(wall, solver, options, None)

    findings = [each for each in result.findings if each.code != "target-missed"]
    if is_pale and not luminance:
        findings = [_still_pale(result) if each.code == "boost-used" else each for each in findings]
    was_asked = target is not gamut or not _same(luminance or earlier.white[1], earlier.white[1])
    findings.append(_change(replace(earlier, gamut=gamut), result, was_asked))
    return replace(result, findings=warn(*findings))


def _earlier(like: Any) -> Result:
    if isinstance(like, str | os.PathLike):
        return Result.load(like)
    if isinstance(like, Gamut):
        return Result(like, Wall([like]), "")
    if not isinstance(like, Result):
        raise OptionError(
            f"like takes a Result, the path of a result.json, or a Gamut; got {type(like).__name__}"
        )
    return like


def carried_over(like: Any, wall: Wall, layout: Any, smooth: Any) -> dict[str, Any]:
    """The `layout` and `smooth` that were given, or else the earlier ones."""
    earlier = _earlier(like)
    if layout is None and (layout := earlier.layout) and earlier.wall.objects and wall.objects:
        # The same devices keep their places, in whatever order they were read this time.
        names = tuple(device.name for device in earlier.wall.objects)
        if sorted(names) == sorted(device.name for device in wall.objects):
            layout = replace(layout, names=names)
    return {"layout": layout, "smooth": earlier.options.get("smooth") if smooth is None else smooth}


def _same(first: float, second: float) -> bool:
    return bool(abs(first - second) <= _SAME * second)


def _has_one_tint(gamut: Gamut) -> bool:
    tints = XYZ_to_xy([gamut.white, gamut.black if gamut.black.any() else gamut.white])
    return bool(np.ptp(tints, axis=0).max() < _SAME and tints.min() > 0 and tints.max() < 1)


def _with_white(gamut: Gamut, white: Chromaticity) -> Gamut:
    """The same primaries, each dimmed no more than this white needs."""
    if np.abs(XYZ_to_xy(gamut.white) - white).max() < _SAME:
        return gamut
    shares = xy_to_XYZ(white) @ np.linalg.inv(gamut.edges)
    if shares.min() <= 0:
        raise OptionError("that white lies outside the earlier gamut; leave out it or like")
    black = xy_to_XYZ(white, gamut.black[1])
    return Gamut(black, *(black + gamut.edges * shares[:, None] / shares.max()))


def _left_white_open(result: Result) -> bool:
    """Whether nobody chose the chromaticity of its boosted white."""
    if not result.boost or result.boost.is_simple:
        return False
    is_tinted = np.abs(XYZ_to_xy(result.white) - XYZ_to_xy(result.gamut.white)).max() > _SAME
    return bool(is_tinted) or result.options.get("white") in (None, "average")


def _used_boosts(result: Result) -> bool:
    wall = result.reach.without(result.dropped)
    if not result.lift_black or result.refinements:  # a refined gamut may stand a little proud
        return any(finding.code == "boost-used" for finding in result.findings)
    boxes = plain_boxes(wall)
    return boxes is not wall and bool(boxes.excess(result.gamut.white).max() > FITS)


class _LikeEarlier(NearestToTarget):
    def __init__(
        self,
        gamut: Gamut,
        luminance: float | None,
        boost: SharedBoost | None,
        *,
        may_use_boosts: bool,
    ) -> None:
        self._earlier = self._gamut = gamut
        self._is_fixed = luminance is not None
        if luminance and not _same(luminance, gamut.white[1]):
            if luminance <= gamut.black[1]:
                raise OptionError(f"white_luminance must be above black, {gamut.black[1]:.6g}")
            scale = (luminance - gamut.black[1]) / gamut.edges[:, 1].sum()
            self._gamut = Gamut(gamut.black, *gamut.rgb_to_XYZ(scale * np.eye(3)))
        super().__init__(
            self._gamut, None, "perceptual", _WHITE_FIRST if luminance else None, False
        )
        self.boost_to_keep = None if luminance else boost
        # Pale colours are not worth keeping a luminance for, unless the earlier wall had them too.
        if not (luminance or may_use_boosts):
            self.asked_luminance = None

    def at_any_luminance(self) -> Solver:
        return _LikeEarlier(self._earlier, None, None, may_use_boosts=False)

    def solve(self, problem: Problem) -> Solution:
        gamut, samples = self._gamut, problem.samples
        if samples.excess(gamut.corners).max() <= FITS:
            return Solution(gamut, None, 0.0, Work())
        if self._is_fixed:
            brightest = range_on_ray(samples, gamut.white, Work())[1]
            if gamut.white[1] > brightest[1] * (1 + FITS):
                raise too_bright(samples, brightest, float(gamut.white[1]))
        return super().solve(problem)


def _corners(result: Result) -> Floats:
    return np.vstack([result.gamut.corners[:-1], result.white])


def _change(earlier: Result, result: Result, was_asked: bool) -> Finding:
    if result.gamut == earlier.gamut and result.boost == earlier.boost:
        message = "The earlier gamut still fits every device, and is kept."
        remedy = "Leave out --like (like=) to get the best gamut for these readings."
        return Finding("like", message, remedy, is_note=True)
    moves = delta_E_2000(_corners(result), _corners(earlier), earlier.white)
    if was_asked:
        cause = "The earlier gamut was changed to the white that was asked for"
    elif result.gamut == earlier.gamut:
        cause = "The earlier gamut still fits, but its white boost has changed"
    else:
        options = checked_options(None, result.lift_black, result.options.get("margin"))
        samples = build_problem(result.reach, options).samples
        worst = samples.name(int(samples.excess(earlier.gamut.corners).argmax()))
        cause = f"The earlier gamut no longer fits {worst}, so this is the nearest that does"
    message = (
        f"{cause}. {CORNER_NAMES[moves.argmax()].capitalize()} moves most, by ΔE2000 "
        f"{two_digits(moves.max())}, and white has "
        f"{100 * result.white[1] / earlier.white[1]:.1f} % of its earlier luminance."
    )
    if moves.max() > FAR and not was_asked:
        remedy = "Check that the unit of the readings is the same, or leave out --like (like=)."
        return Finding("like", message, remedy)
    remedy = "A gamut solved with --margin (margin=) fits for longer."
    return Finding("like", message, remedy, is_note=True)


def _still_pale(result: Result) -> Finding:
    message = (
        "The earlier gamut takes its brightness from the white boost, which makes colours paler: "
        f"the wall covers {100 * coverage(result.gamut, 'sRGB'):.0f} % of sRGB."
    )
    return Finding("boost-used", message, "For saturated colours, leave out --like (like=).")
