"""From a wall and its options to the samples that a gamut must fit."""

from typing import NamedTuple

from tilegamut.model.spaces import Chromaticity
from tilegamut.problem.boosts import plain_boxes
from tilegamut.problem.options import NO_MARGIN, Options, checked_chromaticity
from tilegamut.problem.own_black import above_own_black
from tilegamut.problem.samples import Samples


class Problem(NamedTuple):
    """All that a solver is given. `white` is the chromaticity asked for, if any."""

    samples: Samples
    white: Chromaticity | None
    options: Options


def build_problem(
    wall: Samples, options: Options, *, strict: bool = True, samples: Samples | None = None
) -> Problem:
    """Without `strict`, a device that the margin leaves no colours stays whole, to be dropped.

    `samples` stand for the wall's where a solver is to have some of its white boosts.
    """
    wall = wall.model
    if samples is None:
        samples = plain_boxes(wall, every_shape=options.keep_boost) if wall.shapes else wall
    if not options.lift_black:
        samples = above_own_black(samples)
    white = options.white
    if options.white_name and not white:
        # Of the real devices: a margin shrinks the channels unequally, and a boost has a tint.
        real = wall if options.lift_black else above_own_black(wall) if wall.shapes else samples
        white = checked_chromaticity(real.average_white)
    if options.margin != NO_MARGIN:
        from tilegamut.problem.margin import with_margin

        samples = with_margin(samples, options.margin, strict=strict)
    return Problem(samples, white, options)


def with_real_average(wall: Samples, options: Options) -> Options:
    """The average white is that of the devices, not of what they are sure to reach."""
    return options._replace(white=build_problem(wall, options._replace(margin=NO_MARGIN)).white)
