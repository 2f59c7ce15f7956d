"""Choices of black and white that lie somewhere on the trade-off of contrast against brightness.

The brightest white with contrast at least t is the value of an LP with t on the right-hand side,
so its luminance g(t) is concave and never rises. The contrast slack moves t along that curve.
"""

import math

from tilegamut._kernels.slabs import Slabs
from tilegamut.model.solution import Work
from tilegamut.solvers.black_white import Ends, EndsRule, contrast_rule
from tilegamut.solvers.wall import Wall

_SLACK_RESOLUTION = 1e-13
_GOLDEN_SECTION = (3 - math.sqrt(5)) / 2


def greatest_difference(wall: Wall, slabs: Slabs, work: Work) -> Ends:
    """The rule for the black and white of one chromaticity whose luminances differ most.

    The difference g(t)·(1 − 1/t) is a product of concave functions, so it has one peak.
    """

    def difference(slack: float) -> float:
        ends = contrast_rule(None, slack)(wall, slabs, work)
        return ends.white[1] * (1 - 1 / ((1 - slack) * ends.max_contrast))

    strictest = contrast_rule(None, 0)(wall, slabs, work)
    if strictest.max_contrast == math.inf:
        return strictest
    near, far = 0.0, 1 - 1 / strictest.max_contrast
    best = far * _GOLDEN_SECTION
    greatest = difference(best)
    while abs(far - near) > _SLACK_RESOLUTION:
        trial = best + (far - best) * _GOLDEN_SECTION
        if (found := difference(trial)) > greatest:
            near, best, greatest = best, trial, found
        else:
            near, far = trial, near
    return contrast_rule(None, best)(wall, slabs, work)


def at_least(luminance: float) -> EndsRule:
    """Return the rule for the best contrast with a white this bright, or else the brightest."""

    def rule(wall: Wall, slabs: Slabs, work: Work) -> Ends:
        too_dim, bright_enough = 0.0, 1.0
        while bright_enough - too_dim > _SLACK_RESOLUTION:
            middle = (too_dim + bright_enough) / 2
            if contrast_rule(None, middle)(wall, slabs, work).white[1] < luminance:
                too_dim = middle
            else:
                bright_enough = middle
        return contrast_rule(None, bright_enough)(wall, slabs, work)

    return rule
