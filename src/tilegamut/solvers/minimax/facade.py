"""The gamut that comes nearest to a target."""

from collections.abc import Mapping, Sequence

from numpy.typing import ArrayLike

from tilegamut.common.arrays import Floats
from tilegamut.errors import OptionError
from tilegamut.geometry.work import Work
from tilegamut.model.gamut import CORNER_NAMES
from tilegamut.model.layout.layout import Layout
from tilegamut.problem.options import checked_options
from tilegamut.problem.problem import build_problem
from tilegamut.problem.wall import Devices
from tilegamut.result import Result
from tilegamut.solvers.minimax.nearest import NearestToTarget
from tilegamut.solvers.minimax.objective import (
    CornerQuality,
    corner_qualities,
    corner_weights,
    goals_for,
)
from tilegamut.solvers.minimax.qualities import costs_of
from tilegamut.solvers.minimax.target import (
    Target,
    ideal_corners,
)
from tilegamut.solvers.pipeline import solve


def minimax_gamut(
    devices: Devices,
    target: Target = "sRGB",
    *,
    target_luminance: float | None = None,
    quality: CornerQuality | Mapping[str, CornerQuality] = "perceptual",
    weights: Mapping[str, float] | ArrayLike | None = None,
    white: str | Sequence[float] | None = None,
    common_chromaticity: bool = False,
    lift_black: bool = True,
    margin: float | Sequence[float] | None = None,
    keep_boost: bool = False,
    black_floor: float | None = None,
    layout: Layout | None = None,
    smooth: float | None = None,
    threads: int | None = None,
) -> Result:
    """Find the gamut that every device can show whose worst corner is nearest to `target`.

    Black is then made as dark as that allows, then the second worst corner as good as it can be,
    and so on. `result.gap` bounds how far the worst cost is from the least possible; it is None if
    a quality is a function. Black is not lifted where that would cost over a quarter of the
    contrast for next to no gain. A note then says so, and the gap is for that black.

    Args:
        devices: As for `optimize_gamut`.
        target: A space such as "sRGB", "Display P3", "DCI-P3", "Adobe RGB" or "Rec. 2020", which
            is taken to start from the darkest grey that the wall can show. Or explicit corners in
            the unit of the readings: a `Gamut`, its array, or all eight in `Gamut.corners` order.
        target_luminance: The luminance of the target's white. By default a named space is as
            bright as the wall can show its white, and explicit corners stay as they are.
        quality: What a corner costs: "perceptual" (a distance scaled like CIEDE2000), "euclidean"
            (in XYZ), "direction" (the shortfall from the reddest red and so on), a direction in
            XYZ to go far along, or a quasiconvex function of one XYZ, lower being better. One for
            all corners, or a mapping from corner names, where the rest are "perceptual".
        weights: Factors on the costs, by corner name or all eight in order. Those not named are 10
            for black, 3 for white and 1 for the others. A corner of weight 0 comes last.
        white: Give black and white exactly this chromaticity: an (x, y) pair, a name such as "D65",
            or "average". A named target is balanced to it.
        common_chromaticity: Give black and white one chromaticity, freely chosen. This problem is
            not convex, so see `result.gap` for what was proven.
        lift_black, margin, keep_boost, black_floor: As for `optimize_gamut`.
        layout, smooth, threads: Likewise.

    Raises:
        GamutError: The input is unusable, or the devices have no gamut in common.

    >>> from tilegamut.synthetic import same_model_wall
    >>> minimax_gamut(same_model_wall(12), "sRGB", white="D65").gap < 1e-6
    True
    """
    solver = NearestToTarget(target, target_luminance, quality, weights, common_chromaticity)
    options = checked_options(white, lift_black, margin, keep_boost, black_floor, layout, smooth)
    return solve(devices, solver, options, threads)


def target_corners(result: Result) -> Floats:
    """The corners that a result of `minimax_gamut` aimed at, in XYZ, shape (8, 3)."""
    if result.method != "minimax":
        raise OptionError(f"only a minimax result has a target; this one is {result.method!r}")
    given = result.options
    options = checked_options(given["white"], result.lift_black, given.get("margin"))
    white = build_problem(result.wall.model.without(result.dropped), options).white
    samples = build_problem(result.reach.without(result.dropped), options).samples
    return ideal_corners(samples, given["target"], given["target_luminance"], white, Work())


def corner_costs(result: Result) -> dict[str, float]:
    """The weighted cost of each corner in a result of `minimax_gamut`, by name.

    Corners of weight 0 are left out, and so are those that the caller's own function judged.
    """
    ideals, weights = target_corners(result), corner_weights(result.options["weights"])
    quality = result.options["quality"]
    named = quality if isinstance(quality, Mapping) else dict.fromkeys(CORNER_NAMES, quality)
    known = {name: one for name, one in named.items() if one is not None}
    goals, _ = goals_for(ideals, corner_qualities(known), weights)
    costs = costs_of(goals, result.gamut.corners)
    return {CORNER_NAMES[c]: cost for c, cost in costs.items() if CORNER_NAMES[c] in known}
