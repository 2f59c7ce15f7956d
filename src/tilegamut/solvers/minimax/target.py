"""Where each corner would ideally be."""

from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.errors import NoCommonGamutError, OptionError
from tilegamut.model.arrays import Floats
from tilegamut.model.gamut import CORNER_NAMES, CORNER_RGB, Gamut
from tilegamut.model.shapes.geometry import finite_floats, is_flat
from tilegamut.model.solution import Work
from tilegamut.model.spaces import Chromaticity, colour_space
from tilegamut.solvers.black_white import Ends, contrast_rule
from tilegamut.solvers.wall import Wall
from tilegamut.solvers.working_set import solve_on_working_set

Target = str | Gamut | ArrayLike


def wall_ends(wall: Wall, white: Chromaticity | None, work: Work) -> Ends:
    """The brightest white of this chromaticity, or of any, with its black and the best contrast."""
    rule = contrast_rule(white, 1.0)

    def solve(part: Wall) -> tuple[Ends, ArrayLike]:
        ends = rule(part, part.kernel_slabs(), work)
        return ends, [ends.black, ends.white, *ends.witnesses]

    return solve_on_working_set(wall, solve, work)


def ideal_corners(
    wall: Wall, target: Target, luminance: float | None, white: Chromaticity | None, work: Work
) -> Floats:
    """The target's eight corners in the unit of the readings, shape (8, 3)."""
    if isinstance(target, str):
        return _fitted_space(wall, target, luminance, white, work)
    corners = explicit_corners(target)
    return corners if luminance is None else corners * (luminance / corners[-1, 1])


def explicit_corners(target: Gamut | ArrayLike) -> Floats:
    """All eight corners, from a gamut, from the four that define one, or as they are given."""
    given = finite_floats(
        target.array if isinstance(target, Gamut) else target, (None, 3), "target"
    )
    if len(given) not in (4, 8):
        raise OptionError(
            f"target has {len(given)} corners; give the XYZ of black, red, green and blue, or of "
            f"all of {', '.join(CORNER_NAMES)}"
        )
    corners = Gamut(*given).corners if len(given) == 4 else given
    if is_flat(corners[1:4] - corners[0]) or (corners[-1] <= 0).any():
        raise OptionError("target must have a volume, and a white whose X, Y and Z are positive")
    return corners


def checked_luminance(luminance: Any) -> float | None:
    if luminance is None:
        return None
    if not (isinstance(luminance, Real) and 0 < float(luminance) < np.inf):
        raise OptionError(f"target_luminance must be a positive number, not {luminance!r}")
    return float(luminance)


def _fitted_space(
    wall: Wall, name: str, luminance: float | None, white: Chromaticity | None, work: Work
) -> Floats:
    """The space from the darkest grey that the wall shows to the brightest, or to `luminance`."""
    space = colour_space(name)
    unit = replace(space, white=white or space.white).gamut()
    if unit.edges[:, 1].min() <= 0:
        raise OptionError(f"the white {white} is outside {space.name}; choose one inside it")
    try:
        darkest, brightest = (end[1] for end in wall_ends(wall, white or space.white, work)[:2])
    except NoCommonGamutError:
        darkest, brightest = 0.0, wall_ends(wall, None, work).white[1]
    top = luminance or brightest
    if top <= darkest:
        raise OptionError(
            f"a target luminance of {top:g} is not above the wall's black, {darkest:.3g}; give it "
            f"in the unit of the readings, in which the brightest white is {brightest:.4g}"
        )
    return np.asarray(darkest * unit.white + (top - darkest) * unit.rgb_to_XYZ(CORNER_RGB))
