"""Turn the caller's options for black and white into a rule."""

import math
from collections.abc import Callable, Sized
from numbers import Real
from typing import Any, Literal

import numpy as np

from tilegamut._kernels.slabs import Slabs
from tilegamut.errors import OptionError
from tilegamut.model.arrays import Floats, frozen_floats
from tilegamut.model.colour import xy_to_XYZ
from tilegamut.model.solution import Work
from tilegamut.solvers.black_white import (
    Ends,
    EndsRule,
    checked_slack,
    contrast_rule,
    white_chromaticity,
)
from tilegamut.solvers.wall import Wall

Rule = Literal["contrast", "difference", "independent", "overlay"]
RULES = ("contrast", "difference", "independent", "overlay")
DEFAULT_SLACK = 0.05


def ends_rule(
    wall: Wall, rule: str, white: Any, contrast_slack: Any, black: Any, white_luminance: Any
) -> tuple[EndsRule, dict[str, Any]]:
    """Return the rule for this wall, and those of the options that apply, as plain data."""
    white_is_XYZ = white is not None and _is_triple(white)
    chromaticity = None if white_is_XYZ else white_chromaticity(white, wall)
    if chromaticity and not isinstance(white, str):
        white = list(chromaticity)
    slack = checked_slack(contrast_slack)
    options = {"white": white, "contrast_slack": slack}
    free_rule = contrast_rule(chromaticity, slack)
    if rule == "contrast" and black is None and white_luminance is None and not white_is_XYZ:
        return free_rule, options

    # Imported here, so that the usual rule does not pay for them.
    from tilegamut.solvers.fixed_ends import FixedEnds
    from tilegamut.solvers.overlay import overlay_rule
    from tilegamut.solvers.slack_search import greatest_difference

    given = {"white": white, "black": black, "white_luminance": white_luminance}
    _check_combination(
        rule, slack, [name for name in given if given[name] is not None], white_is_XYZ
    )
    if rule != "contrast":
        options = {"white": white, "rule": rule}
    if rule == "overlay":
        return overlay_rule, options
    if rule == "difference" and chromaticity is None:
        free_rule = greatest_difference
    if rule != "independent" and black is None and white_luminance is None and not white_is_XYZ:
        return free_rule, options

    fixed = FixedEnds(
        free_rule,
        independent=rule == "independent",
        black=None if black is None else _checked_colour(black, "black"),
        white=_checked_colour(white, "white") if white_is_XYZ else None,
        white_ray=xy_to_XYZ(chromaticity) if chromaticity else None,
        white_luminance=None if white_luminance is None else _checked_luminance(white_luminance),
    )
    for name in ("white", "black", "white_luminance"):
        if (value := getattr(fixed, name)) is not None:
            options[name] = np.asarray(value).tolist()
    return _chosen_once(fixed.choose, wall), options


def _chosen_once(choose: Callable[[Wall, Work], Ends], wall: Wall) -> EndsRule:
    """A rule that answers for the whole wall, also when it is asked about a working set.

    Dimming is no relaxation: a luminance that a few devices refuse may suit the white of them all.
    """
    chosen: list[Ends] = []

    def rule(part: Wall, slabs: Slabs, work: Work) -> Ends:
        if not chosen:
            chosen.append(choose(wall, work))
        return chosen[0]

    return rule


def _check_combination(rule: str, slack: float, given: list[str], white_is_XYZ: bool) -> None:
    if rule not in RULES:
        raise OptionError(f"rule must be one of {', '.join(RULES)}, not {rule!r}")
    if rule != "contrast" and slack != DEFAULT_SLACK:
        raise OptionError(f"rule {rule!r} has no contrast slack; leave one of the two out")
    if rule == "overlay" and given:
        raise OptionError(
            f"rule 'overlay' chooses black and white itself; leave out {' and '.join(given)}, or "
            "use rule 'contrast'"
        )
    if white_is_XYZ and "white_luminance" in given:
        raise OptionError(
            "a white given as X, Y, Z has its luminance already; give it as x, y or leave out "
            "the white luminance"
        )


def _is_triple(white: Any) -> bool:
    return (
        not isinstance(white, str)
        and np.iterable(white)
        and isinstance(white, Sized)
        and len(white) == 3
    )


def _checked_colour(value: Any, what: str) -> Floats:
    colour = frozen_floats(value, (3,), f"{what}, as X, Y, Z,")
    is_light = colour[1] > 0 and colour.sum() > 0 if np.isfinite(colour).all() else False
    if not (is_light or (what == "black" and not colour.any())):
        raise OptionError(
            f"{what} must be the X, Y, Z of a light, in the unit of the readings; got {value!r}"
        )
    return colour


def _checked_luminance(value: Any) -> float:
    if isinstance(value, bool) or not (isinstance(value, Real) and 0 < float(value) < math.inf):
        raise OptionError(
            f"white_luminance must be a positive number in the unit of the readings; got {value!r}"
        )
    return float(value)
