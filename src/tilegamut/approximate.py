"""The paper's approximation scheme for the volume."""

from collections.abc import Sequence
from numbers import Real

from numpy.typing import ArrayLike

from tilegamut.errors import OptionError
from tilegamut.findings import warn_about_blacks, warn_about_devices, warn_about_white
from tilegamut.result import Result
from tilegamut.solvers.dudley import nearly_largest_gamut
from tilegamut.solvers.rules import DEFAULT_SLACK, Rule, ends_rule
from tilegamut.solvers.wall import Devices, as_wall
from tilegamut.wall_options import usable_wall

DEFAULT_EPSILON = 0.01
_LEAST_EPSILON = 1e-9


def approximate_gamut(
    devices: Devices,
    *,
    epsilon: float = DEFAULT_EPSILON,
    white: str | ArrayLike | None = None,
    contrast_slack: float = DEFAULT_SLACK,
    rule: Rule = "contrast",
    black: ArrayLike | None = None,
    white_luminance: float | None = None,
    lift_black: bool = True,
    margin: float | Sequence[float] | None = None,
    threads: int | None = None,
) -> Result:
    """Find a gamut with at least 1 − `epsilon` of the volume that `optimize_gamut` finds.

    The other options mean the same as there, and give the same black and white. `result.gap` is
    the proven loss, at most `epsilon`. This is Dudley's scheme, from the paper. It is seldom worth
    using: `optimize_gamut(method="fast")` is usually quicker, and loses nothing.

    Raises:
        GamutError: The input is unusable, or the devices have no gamut in common.

    >>> from tilegamut.synthetic import same_model_wall
    >>> approximate_gamut(same_model_wall(12), epsilon=0.05, white="D65").gap <= 0.05
    True
    """
    if not (isinstance(epsilon, Real) and _LEAST_EPSILON <= float(epsilon) < 1):
        raise OptionError(
            f"epsilon is the share of the volume that may be lost, from {_LEAST_EPSILON:g} to "
            f"under 1, such as 0.01; got {epsilon!r}"
        )
    wall = as_wall(devices, threads)
    findings = warn_about_devices(wall)
    usable, wall_options = usable_wall(wall, lift_black, black, margin)
    choose_ends, options = ends_rule(usable, rule, white, contrast_slack, black, white_luminance)

    gamut, max_contrast, gap, work = nearly_largest_gamut(usable, choose_ends, float(epsilon))

    findings += warn_about_white(wall, gamut, chosen_freely=white is None)
    if not lift_black:
        findings += warn_about_blacks(wall, gamut)
    options.update(wall_options, epsilon=float(epsilon))
    return Result(
        gamut,
        wall,
        "approximate",
        options,
        max_contrast,
        gap,
        work,
        findings,
        lift_black=bool(lift_black),
    )
