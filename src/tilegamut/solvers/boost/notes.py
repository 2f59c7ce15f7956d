"""What the caller is told about white boosts."""

import math

import numpy as np

from tilegamut.common.printable import counted
from tilegamut.errors import NoCommonGamutError
from tilegamut.model.colour import XYZ_to_xy, delta_E_2000
from tilegamut.model.coverage import coverage
from tilegamut.model.finding import Finding
from tilegamut.model.gamut import Gamut
from tilegamut.model.shared_boost import SharedBoost
from tilegamut.problem.boosts import beyond_their_boxes, plain_boxes
from tilegamut.problem.samples import Samples
from tilegamut.solvers.ends.fixed import at_most

# A wall that keeps less than this share of its devices' own coverage looks washed out.
PALE = 0.9

_MID_GREY = 0.18
_UNSEEN = 0.1  # in ΔE2000
_KEEP_IT = "--keep-boost (keep_boost=True)"
NO_BOOST = Finding(
    "boost-none",
    "No device has a white boost, so there is none to keep.",
    "To fit one, measure greys as well as the corners; `tilegamut patches` lists them.",
    is_note=True,
)
BOOST_NOT_NEEDED = Finding(
    "boost-unused",
    "The white that was asked for is within reach without the white boost.",
    "Ask for no luminance to get the brightest white.",
    is_note=True,
)


def boost_unused(wall: Samples) -> Finding:
    boosted = beyond_their_boxes(wall)
    least = min(wall.shapes[i].white[1] / wall.shapes[i].gamut.white[1] for i in boosted)
    message = (
        f"The white boost of {counted(len(boosted), 'device')}, which adds at least "
        f"{100 * max(least - 1, 0):.0f} % to white, is left unused so that colours stay saturated."
    )
    remedy = f"With {_KEEP_IT} the wall shares as much of it as every device reaches."
    return Finding("boost-unused", message, remedy, tuple(map(wall.name, boosted)), is_note=True)


def boost_used(wall: Samples, gamut: Gamut, plain: Gamut | None) -> Finding:
    """`plain` is the brightest gamut without the boosts, if there is one."""
    message = (
        f"A white of Y = {gamut.white[1]:.4g} needs the white boost, which makes colours paler: "
        f"the wall covers {_covered(gamut)} of sRGB, "
    )
    if plain:
        message += f"against {_covered(plain)} at Y = {plain.white[1]:.4g} without the boost."
    else:
        message += f"where the average device covers {_covered(Gamut(*wall.mean))}."
    remedy = f"Ask for less light, or use {_KEEP_IT} to brighten white and keep the colours."
    return Finding("boost-used", message, remedy, tuple(map(wall.name, beyond_their_boxes(wall))))


def paled_by_shapes(wall: Samples, gamut: Gamut) -> tuple[Finding, ...]:
    """Further primaries brighten white too, and then cost colour just as a boost does."""
    bright = [i for i in beyond_their_boxes(wall) if wall.shapes[i].gamut.white[1] < gamut.white[1]]
    own = Gamut(*wall.mean)
    if not bright or coverage(gamut, "sRGB") >= PALE * coverage(own, "sRGB"):
        return ()
    message = (
        f"White (Y = {gamut.white[1]:.4g}) is brighter than the red, green and blue of "
        f"{counted(len(bright), 'device')} add up to, which makes colours paler: the wall covers "
        f"{_covered(gamut)} of sRGB, where the average device covers {_covered(own)}."
    )
    remedy = f"Use {_KEEP_IT} to keep the colours, or ask for less light."
    return (Finding("boost-used", message, remedy, tuple(map(wall.name, bright))),)


def boost_shared(wall: Samples, gamut: Gamut, boost: SharedBoost | None) -> Finding:
    if boost:
        message = (
            f"The wall shares a white boost: white is {boost.gain:.2f} times as bright as its red, "
            "green and blue add up to, so full colours look darker beside it."
        )
        mid_grey = _MID_GREY + float(np.interp(_MID_GREY, boost.knots[0], boost.lifts))
        if (kept := mid_grey / (boost.gain * _MID_GREY)) < 0.97:
            message += (
                f" So does mid grey, by {100 * (1 - kept):.0f} %, as the devices boost only "
                "lighter greys."
            )
        message += _change_of_tint(gamut, boost)
        remedy = "For accurate colours and greys, leave out --keep-boost (keep_boost=)."
        return Finding("boost-shared", message, remedy, is_note=True)
    limiting = wall.name(int(plain_boxes(wall).excess(gamut.white * 1.001).argmax()))
    message = (
        f"The wall can share no white boost, as {limiting} can show no brighter white of this tint "
        "without a break in the greys."
    )
    remedy = (
        "See whether its boost is switched off. A boost that sets in only near full white needs "
        "devices that are much alike, and a white near their own: try --white average (white=)."
    )
    return Finding("boost-none", message, remedy, (limiting,))


def lost_to_white(luminance: float, at_average: float, *, is_given: bool) -> Finding:
    """A white that the caller chose gets a note; one that came with a target, a warning."""
    message = (
        f"The {'white that was given' if is_given else 'white of the target'} has another tint "
        f"than the devices' boosted white, so it reaches only Y = {luminance:.4g}, against "
        f"{at_average:.4g} at their average white."
    )
    remedy = 'To keep that light, use --white average (white="average").'
    return Finding("boost-lost", message, remedy, is_note=is_given)


def _change_of_tint(gamut: Gamut, boost: SharedBoost) -> str:
    if not boost.tints:
        return ""
    levels, added = boost.knots
    white, greys = gamut.rgb_to_XYZ(boost.white_rgb), gamut.rgb_to_XYZ(levels[:, None] + added)
    neutral = gamut.rgb_to_XYZ(np.outer(levels + boost.lifts, np.ones(3)))
    errors = delta_E_2000(greys, neutral, neutral[-1])
    if errors.max() < _UNSEEN:
        return ""
    first, worst = int((errors > _UNSEEN / 10).argmax()), int(errors.argmax())
    x, y = XYZ_to_xy(greys[worst]) - XYZ_to_xy(neutral[worst])
    message = (
        f" Greys above {math.floor(100 * levels[first - 1])} % of full drive change tint on the "
        f"way to white, by up to ΔE2000 {errors[worst]:.1f} (x {x:+.3f}, y {y:+.3f}), as no "
        "neutral grey leads far into the devices' boost."
    )
    if errors[-1] < _UNSEEN:
        return f"{message} White has the tint of the darker greys again."
    x, y = XYZ_to_xy(white) - XYZ_to_xy(neutral[-1])
    return f"{message} White ends ΔE2000 {errors[-1]:.1f} (x {x:+.3f}, y {y:+.3f}) from their tint."


def out_of_reach(asked: float, brightest: float) -> NoCommonGamutError:
    return NoCommonGamutError(
        f"a white luminance of {asked:.6g} is out of reach, even with the white boost. Ask for at "
        f"most {at_most(brightest, digits=4)}"
    )


def _covered(gamut: Gamut) -> str:
    return f"{100 * coverage(gamut, 'sRGB'):.0f} %"
