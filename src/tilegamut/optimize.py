"""The main entry point."""

from collections.abc import Sequence
from typing import Literal

from tilegamut.findings import warn_about_devices, warn_about_white
from tilegamut.result import Result
from tilegamut.solvers.black_white import checked_slack, contrast_rule, white_chromaticity
from tilegamut.solvers.volume import largest_gamut
from tilegamut.solvers.wall import Devices, as_wall


def optimize_gamut(
    devices: Devices,
    *,
    white: str | Sequence[float] | None = None,
    contrast_slack: float = 0.05,
    method: Literal["exact", "fast", "exhaustive"] = "exact",
    threads: int | None = None,
) -> Result:
    """Find the best gamut that every device can show, and the correction for each.

    White is the brightest colour whose contrast is within `contrast_slack` of the best, and black
    the darkest colour of the same chromaticity. The primaries then give the greatest volume.

    Args:
        devices: A sequence of `Device`, or an array of shape (n, 4, 3): the CIE XYZ of each
            device's black, red, green and blue as a meter reads them, in any one unit. Large
            float32, float64 and memory-mapped arrays are not copied, so leave them unchanged
            while you use the result.
        white: The chromaticity of white: an (x, y) pair, a name such as "D65", "average" for the
            mean of the devices' own, or None to choose it freely.
        contrast_slack: The share of the best contrast to give up for a brighter white. The paper's
            objective is 0, which tends to give a dim, blue white.
        method: "exact" proves the optimum by enumeration in rational arithmetic. "fast" stops once
            its search has proven a gap of 1e-9. "exhaustive" is the paper's algorithm as written,
            for small walls.
        threads: The most threads to use on a large wall; None for one to a core.

    Raises:
        GamutError: The input is unusable, or the devices have no gamut in common.

    >>> from tilegamut.synthetic import same_model_wall
    >>> result = optimize_gamut(same_model_wall(12), white="D65")
    >>> result.matrices.shape
    (12, 4, 4)
    """
    wall = as_wall(devices, threads)
    findings = warn_about_devices(wall)
    chromaticity = white_chromaticity(white, wall)
    slack = checked_slack(contrast_slack)

    gamut, max_contrast, gap, work = largest_gamut(wall, contrast_rule(chromaticity, slack), method)

    findings += warn_about_white(wall, gamut, chosen_freely=white is None)
    if chromaticity and not isinstance(white, str):
        white = list(chromaticity)
    options = {"white": white, "contrast_slack": slack, "method": method}
    return Result(gamut, wall, method, options, max_contrast, gap, work, findings)
