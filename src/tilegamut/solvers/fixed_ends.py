"""Black and white when the caller fixes part of them, or frees them from one chromaticity."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tilegamut._kernels.ends import ends_on_ray
from tilegamut.errors import NoCommonGamutError, OptionError
from tilegamut.model.arrays import Floats
from tilegamut.model.solution import Work
from tilegamut.solvers.black_white import Ends, EndsRule
from tilegamut.solvers.conflicts import unreachable_white
from tilegamut.solvers.extremes import brightest_colour, darkest_colour
from tilegamut.solvers.slack_search import at_least
from tilegamut.solvers.wall import Wall
from tilegamut.solvers.working_set import solve_on_working_set

# In drive, or as a share of a luminance: a colour from an earlier result must count as inside.
FITS = 1e-10


@dataclass(frozen=True)
class FixedEnds:
    """What the caller fixed, as XYZ. `free_rule` chooses white if nothing here settles it."""

    free_rule: EndsRule
    independent: bool
    black: Floats | None
    white: Floats | None
    white_ray: Floats | None
    white_luminance: float | None

    def choose(self, wall: Wall, work: Work) -> Ends:
        if self.black is not None:
            _check_fits(wall, self.black, "black")
        white = self._white(wall, work)
        if self.black is not None:
            black = self.black
        elif self.independent:
            black = darkest_colour(wall, work)
        else:
            black = range_on_ray(wall, white, work)[0]
        if not white[1] > black[1]:
            raise OptionError(
                f"white (Y = {white[1]:.6g}) must be brighter than black (Y = {black[1]:.6g}). "
                "Raise the white or lower the black"
            )
        _check_fits(wall, white, "white")
        contrast = float(white[1] / black[1]) if black[1] > 0 else math.inf
        return Ends(tuple(black.tolist()), tuple(white.tolist()), contrast)

    def _white(self, wall: Wall, work: Work) -> Floats:
        wanted = self.white_luminance
        if self.white is not None:
            _check_fits(wall, self.white, "white")
            return self.white
        if self.white_ray is not None:
            white = range_on_ray(wall, self.white_ray, work)[1]
        elif self.independent or (self.black is not None and not self.black.any()):
            white = brightest_colour(wall, work)
        elif self.black is not None:
            white = range_on_ray(wall, self.black, work)[1]
        else:
            white = np.array(choose_ends(wall, self.free_rule, work).white)
            if wanted and wanted > white[1]:
                white = np.array(choose_ends(wall, at_least(wanted), work).white)
        if wanted is None:
            return white
        if wanted > white[1] * (1 + FITS):
            raise _too_bright(wall, white, wanted)
        return white * min(wanted / float(white[1]), 1.0)


def choose_ends(wall: Wall, rule: EndsRule, work: Work) -> Ends:
    """Apply a rule to a wall of any size."""

    def solve(part: Wall) -> tuple[Ends, ArrayLike]:
        ends = rule(part, part.kernel_slabs(), work)
        return ends, [ends.black, ends.white, *ends.witnesses]

    return solve_on_working_set(wall, solve, work)


def range_on_ray(wall: Wall, colour: Floats, work: Work) -> tuple[Floats, Floats]:
    """The darkest and the brightest colour of this one's chromaticity that every device shows."""
    x, y, z = (colour / colour.sum()).tolist()

    def solve(part: Wall) -> tuple[Floats, Floats]:
        found = ends_on_ray(part.kernel_slabs(), (x, y, z))
        if found is None:
            raise unreachable_white(part, (x, y))
        return np.array(found[:2]), np.array(found[:2])

    darkest, brightest = solve_on_working_set(wall, solve, work)
    return darkest, brightest


def _check_fits(wall: Wall, colour: Floats, what: str) -> None:
    excess = wall.excess(colour)
    worst = int(excess.argmax())
    if excess[worst] > FITS:
        X, Y, Z = colour
        raise NoCommonGamutError(
            f"{wall.name(worst)} cannot show the {what} X = {X:.6g}, Y = {Y:.6g}, Z = {Z:.6g}: it "
            f"is {100 * excess[worst]:.2g} % of full drive out of range. Choose a {what} nearer to "
            f"mid-grey, in the unit of the readings, or leave the {what} free",
            [wall.position(worst)],
        )


def _too_bright(wall: Wall, brightest: Floats, wanted: float) -> NoCommonGamutError:
    worst = int(wall.excess(brightest * (1 + 1e-6)).argmax())
    step = 10 ** (math.floor(math.log10(abs(brightest[1]) or 1)) - 5)  # so that the advice works
    return NoCommonGamutError(
        f"a white luminance of {wanted:.6g} is out of reach: {wall.name(worst)} limits it. Ask for "
        f"at most {math.floor(brightest[1] / step) * step:.6g}, or leave that device out",
        [wall.position(worst)],
    )
