"""The gamut that comes nearest to a target."""

from collections.abc import Mapping, Sequence

from numpy.typing import ArrayLike

from tilegamut.errors import OptionError
from tilegamut.findings import warn_about_blacks, warn_about_devices
from tilegamut.model.arrays import Floats
from tilegamut.model.colour import delta_E_2000, xy_to_XYZ
from tilegamut.model.finding import Finding
from tilegamut.model.gamut import CORNER_NAMES, Gamut
from tilegamut.model.solution import Work
from tilegamut.result import Result
from tilegamut.solvers.black_white import white_chromaticity
from tilegamut.solvers.minimax.objective import (
    CornerQuality,
    corner_qualities,
    corner_weights,
    goals_for,
    plain_qualities,
)
from tilegamut.solvers.minimax.qualities import costs_of
from tilegamut.solvers.minimax.solve import Problem, solve_minimax
from tilegamut.solvers.minimax.target import (
    Target,
    checked_luminance,
    explicit_corners,
    ideal_corners,
    wall_ends,
)
from tilegamut.solvers.wall import Devices, as_wall
from tilegamut.wall_options import usable_wall

_VISIBLE_DELTA_E = 1.0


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
    threads: int | None = None,
) -> Result:
    """Find the gamut that every device can show whose worst corner is nearest to `target`.

    The second worst corner is then made as good as it can be, and so on. `result.gap` bounds how
    far the worst cost is from the least possible; it is None if a quality is a function.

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
        lift_black, margin, threads: As for `optimize_gamut`.

    Raises:
        GamutError: The input is unusable, or the devices have no gamut in common.

    >>> from tilegamut.synthetic import same_model_wall
    >>> minimax_gamut(same_model_wall(12), "sRGB", white="D65").gap < 1e-6
    True
    """
    wall, work = as_wall(devices, threads), Work()
    findings = warn_about_devices(wall)
    usable, wall_options = usable_wall(wall, lift_black, None, margin)
    chromaticity, luminance = white_chromaticity(white, usable), checked_luminance(target_luminance)
    qualities, factors = corner_qualities(quality), corner_weights(weights)
    common = bool(common_chromaticity) or chromaticity is not None

    max_contrast = wall_ends(usable, chromaticity, work).max_contrast
    ideals = ideal_corners(usable, target, luminance, chromaticity, work)
    ray = None if chromaticity is None else xy_to_XYZ(chromaticity)
    problem = Problem(*goals_for(ideals, qualities, factors), ray, common, max_contrast)
    gamut, gap = solve_minimax(usable, problem, work)

    options = {
        "target": target if isinstance(target, str) else explicit_corners(target).tolist(),
        "target_luminance": luminance,
        "quality": plain_qualities(qualities),
        "weights": dict(zip(CORNER_NAMES, factors.tolist(), strict=True)),
        "white": list(chromaticity) if chromaticity and not isinstance(white, str) else white,
        "common_chromaticity": bool(common_chromaticity),
        **wall_options,
    }
    findings += _note_on_miss(gamut, ideals)
    if not lift_black:
        findings += warn_about_blacks(wall, gamut)
    best = max_contrast if common else None
    return Result(
        gamut, wall, "minimax", options, best, gap, work, findings, lift_black=bool(lift_black)
    )


def target_corners(result: Result) -> Floats:
    """The corners that a result of `minimax_gamut` aimed at, in XYZ, shape (8, 3)."""
    if result.method != "minimax":
        raise OptionError(f"only a minimax result has a target; this one is {result.method!r}")
    options, wall = result.options, result.wall.without(result.dropped)
    wall, _ = usable_wall(wall, result.lift_black, None, options.get("margin"))
    white = white_chromaticity(options["white"], wall)
    return ideal_corners(wall, options["target"], options["target_luminance"], white, Work())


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


def _note_on_miss(gamut: Gamut, ideals: Floats) -> tuple[Finding, ...]:
    misses = delta_E_2000(gamut.corners, ideals, ideals[-1])
    if misses.max() < _VISIBLE_DELTA_E:
        return ()
    message = (
        f"The corner furthest from the target is {CORNER_NAMES[misses.argmax()]}, at ΔE2000 "
        f"{misses.max():.1f}; the target's white has a luminance of {ideals[-1, 1]:.4g}."
    )
    remedy = "A dimmer or narrower target is easier to meet, and weights move the miss elsewhere."
    return (Finding("target-missed", message, remedy, is_note=True),)
