"""The gamut of a refined wall: the earlier one while it fits, and else the nearest to the first.

Each move aims at the gamut from before the first round, so that losses do not add up.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from tilegamut.analysis.refinement.fitting_in import misses
from tilegamut.common.arrays import Floats
from tilegamut.common.printable import two_digits
from tilegamut.errors import NoCommonGamutError
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.finding import Finding
from tilegamut.model.gamut import CORNER_NAMES
from tilegamut.problem.options import checked_options
from tilegamut.problem.reached import SHORTFALL
from tilegamut.problem.wall import Model, Wall
from tilegamut.result import Result
from tilegamut.result.refinement import Refinement
from tilegamut.solvers.findings import quietly, warn_about_devices
from tilegamut.solvers.like import FAR, solve_like
from tilegamut.solvers.residuals import finding_on_residuals
from tilegamut.solvers.seamless.setting import Setting, room_of

# These were said of the wall as it was read, or of the choice of devices, and still hold.
_LASTING = ("dropped", "unread", "black-floor", "black-noisy")
_NEARLY_ALL = 0.99
_AFRESH = "For the best gamut of the wall as it is now, run `tilegamut optimize` on result.json."


def with_gamut(earlier: Result, wall: Wall, rounds: tuple[Refinement, ...]) -> Result:
    """The result for the refined `wall`. Its findings have not been raised."""
    changed = sorted({change.position for each in rounds for change in each.changes})
    first = replace(
        earlier, gamut=rounds[0].gamut, boost=rounds[0].boost, brightness=rounds[0].brightness
    )
    is_first = (first.gamut, first.boost) == (earlier.gamut, earlier.boost)
    blank = replace(earlier, wall=wall, gap=None, max_contrast=None, refinements=rounds)

    @cache
    def nearest(*, to_first: bool, with_margin: bool) -> Result:
        return _nearest(first if to_first else earlier, blank, with_margin)

    def kept(*, to_first: bool) -> Result | None:
        # A margin is there to be used up. Whatever a fresh solve would miss as well is not held
        # against the earlier gamut.
        old, near = first if to_first else earlier, nearest(to_first=to_first, with_margin=False)
        allowed = misses(near, changed) + 1
        for brightness in (old.brightness, near.brightness)[: 1 + bool(old.brightness)]:
            tried = replace(near, gamut=old.gamut, boost=old.boost, brightness=brightness)
            if (misses(tried, changed) <= allowed).all():
                return tried
        return None

    chosen = kept(to_first=True)
    if chosen is None:
        chosen = nearest(to_first=True, with_margin=bool(earlier.options.get("margin")))
        gains = _moves(first, earlier).max() - _moves(first, chosen).max()
        if not is_first and gains <= SHORTFALL:
            chosen = kept(to_first=False) or chosen
    findings = [each for each in chosen.findings if each.code != "residual"]
    if chosen.shortfall:
        findings.append(finding_on_residuals(wall.model.without(chosen.dropped), chosen.shortfall))
    return replace(chosen, findings=(*findings, _on_gamut(first, earlier, chosen)))


def _nearest(like: Result, blank: Result, with_margin: bool) -> Result:
    """`blank` with the gamut that is nearest to that of `like`, and the findings on it."""
    given, wall, dropped = blank.options, blank.wall, blank.dropped
    layout, smooth = blank.layout, given.get("smooth")
    setting = layout and Setting(room_of(wall, layout, smooth), dropped)
    # The white is the gamut's own: "average" would move with the lamps.
    margin, keep_boost = given.get("margin") if with_margin else None, bool(like.boost)
    options = checked_options(None, blank.lift_black, margin, keep_boost, None, setting, smooth)
    part = Model.of(wall.model.without(dropped))
    with quietly():
        try:
            near = solve_like(part, like, options)
        except NoCommonGamutError as error:
            message = f"the refined devices have no gamut like the earlier one: {error}"
            raise NoCommonGamutError(message, error.devices) from None
        on_part, on_wall = set(warn_about_devices(part)), warn_about_devices(wall)
    own = [each for each in near.findings if each not in on_part and each.code != "like"]
    lasting = [each for each in blank.findings if each.code in _LASTING]
    return replace(
        blank,
        gamut=near.gamut,
        boost=near.boost,
        brightness=near.brightness,
        work=near.work,
        findings=(*on_wall, *lasting, *own),
    )


def _moves(first: Result, second: Result) -> Floats:
    corners = (np.vstack([each.gamut.corners[:-1], each.white]) for each in (first, second))
    return delta_E_2000(next(corners), next(corners), np.abs(first.white))


def _on_gamut(first: Result, earlier: Result, result: Result) -> Finding:
    if (result.gamut, result.boost) == (earlier.gamut, earlier.boost):
        message = f"The gamut still fits, to within ΔE2000 {SHORTFALL:g}, and is kept."
        if result.options.get("margin"):
            message += " Any drift has used up part of its margin."
        return Finding("refined-gamut", message, _AFRESH, is_note=True)
    if (result.gamut, result.boost) == (first.gamut, first.boost):
        message = "The gamut from before the first round fits again, and is restored."
        return Finding("refined-gamut", message, _AFRESH, is_note=True)
    moves, light = _moves(first, result), float(result.white[1] / first.white[1])
    message = (
        "The gamut is the nearest to the first one that fits. From that, "
        f"{CORNER_NAMES[moves.argmax()]} moves most, by ΔE2000 {two_digits(moves.max())}, and "
        f"white has {100 * light:.1f} % of its luminance."
    )
    remedy = "A gamut solved with --margin (margin=) fits for longer."
    is_fixed = "white_luminance" in result.options or np.size(result.options.get("white") or 0) == 3
    if is_missed := is_fixed and light < _NEARLY_ALL:
        message += " The luminance that was asked for is no longer reached."
    return Finding("refined-gamut", message, remedy, is_note=not (is_missed or moves.max() > FAR))
