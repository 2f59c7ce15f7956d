"""The paper's approximation scheme for the volume."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from tilegamut.model.layout.layout import Layout
from tilegamut.problem.options import DEFAULT_SLACK, Rule, checked_rule_options
from tilegamut.problem.wall import Devices
from tilegamut.result import Result
from tilegamut.solvers.pipeline import solve
from tilegamut.solvers.volume.dudley import NearlyLargestVolume

DEFAULT_EPSILON = 0.01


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
    keep_boost: bool = False,
    black_floor: float | None = None,
    layout: Layout | None = None,
    smooth: float | None = None,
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
    options = checked_rule_options(
        white,
        lift_black,
        margin,
        rule,
        contrast_slack,
        black,
        white_luminance,
        keep_boost,
        black_floor,
        layout,
        smooth,
    )
    return solve(devices, NearlyLargestVolume(epsilon), options, threads)
