"""What the caller is told about overlaps, hot spots and the wall's rim."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from tilegamut.common.grids import pixel_centres
from tilegamut.errors import GamutError
from tilegamut.geometry.work import Work
from tilegamut.model.colour import XYZ_to_xy
from tilegamut.model.finding import Finding, some_names
from tilegamut.model.gamut import Gamut
from tilegamut.problem.options import Options, checked_chromaticity
from tilegamut.problem.problem import build_problem
from tilegamut.problem.room.room import Room
from tilegamut.problem.room.tightest import dimmest_place
from tilegamut.result.black_mismatch import black_mismatch_in
from tilegamut.result.summary.text import ratio
from tilegamut.solvers.ends.fixed import choose_ends, range_on_ray
from tilegamut.solvers.ends.rules import ends_rule
from tilegamut.solvers.seamless.setting import Setting
from tilegamut.solvers.solution import Solution

# Blacks within this ratio are even.
EVEN_BLACK = 1.03
# Where this share of the wall has two projectors or more, they are meant to add their light.
_STACKED = 0.75
# Trimming this share of a picture gains about 3 % at an ordinary corner.
_RIM, _WORTH_A_RIM = 0.02, 0.06


def on_black_step(room: Room, gamut: Gamut) -> tuple[Finding, ...]:
    """Say what is left uneven by a gamut that sits above the wall's own black."""
    delta_E, devices, darkest, brightest = black_mismatch_in(room, gamut)
    if not delta_E > 0:
        return ()
    step = f", {brightest / darkest:.1f} times as much" if darkest > 0 else ""
    message = (
        f"Black is left as it is, from Y = {darkest:.3g} where it is darkest to {brightest:.3g} "
        f"where it is brightest{step}. Beside white that is ΔE2000 {delta_E:.2g}, and overlaps "
        "and hot spots show more in dark scenes."
    )
    names = tuple(dict.fromkeys(map(room.wall.name, devices)))
    return (Finding("black-mismatch", message, "If they do, let the blacks be lifted.", names),)


def notes_on_room(setting: Setting, options: Options, solution: Solution) -> Iterator[Finding]:
    room = setting.room
    if unread := [room.wall.name(i) for i, field in enumerate(room.fields) if field is None]:
        message = (
            f"No places were read for {some_names(unread)}, so evenness is unknown: such a "
            "picture is taken as flat, and any hot spot will stay."
        )
        remedy = "Measure the list from `tilegamut patches --places 9`."
        yield Finding("evenness-unknown", message, remedy, tuple(unread), is_note=True)
    with suppress(GamutError), np.errstate(all="ignore"):
        yield from _contrast_the_other_way(setting, options, solution)
        if options.layout is not None and not options.fixes_an_end:
            yield from _held_back(setting, options, solution.gamut)


def _contrast_the_other_way(
    setting: Setting, options: Options, solution: Solution
) -> Iterator[Finding]:
    blacks = setting.room.probed.black[setting.room.counted, 1]
    darkest, brightest = blacks.min(), blacks.max()
    if not 0 < EVEN_BLACK * darkest < brightest:
        return
    gamut, lift_black = solution.gamut, not options.lift_black
    white = checked_chromaticity(XYZ_to_xy(gamut.white))
    other = Options(None, white, lift_black, options.margin, "contrast")
    other = other._replace(rule="independent") if options.rule == "independent" else other
    problem = build_problem(setting.reach(lift_black), other)
    ends = choose_ends(problem.samples, ends_rule(problem), Work())
    light = (ends.white[1] - ends.black[1]) * (solution.boost.gain if solution.boost else 1)
    if options.white_luminance or options.white_XYZ is not None:
        light = min(light, gamut.edges[:, 1].sum())
    if lift_black:
        message = f"An even black would give a contrast of {ratio(1 + light / ends.black[1])}."
        remedy = "For that, leave out --no-lift-black (lift_black=False)."
    else:
        message = (
            "Black is raised everywhere to match the place where it is brightest. Left alone, it "
            f"would give a contrast of {ratio(1 + light / brightest)} there and up to "
            f"{ratio(1 + light / darkest)} elsewhere, a step of {brightest / darkest:.1f} times."
        )
        remedy = "If depth matters more than an even black, use --no-lift-black (lift_black=False)."
    yield Finding("black-level", message, remedy, is_note=True)


def _held_back(setting: Setting, options: Options, gamut: Gamut) -> Iterator[Finding]:
    """Remark on a small part of the wall, lit by one projector alone, that dims all the rest."""
    room, white = setting.room, gamut.white
    samples = build_problem(setting.reach(options.lift_black), options).samples
    name, place = dimmest_place(room, samples, white * 1.001, options.lift_black)
    counts = np.bincount(room.blend.cover(pixel_centres(97, 61).reshape(-1, 2)).place)
    if (counts > 1).sum() > _STACKED * (counts > 0).sum() and not place.shared_with:
        message = (
            f"Most of the wall has the light of several projectors, but {name} is alone at "
            f"{place}, and the whole wall is as dim as that."
        )
        remedy = 'If no content falls there, give the layout a "screen" that leaves it out.'
        yield Finding("stack-held-back", message, remedy, (name,), is_note=True)
    elif room.layout.trim < _RIM:
        trimmed = Setting(Room(room.wall, room.layout.trimmed(_RIM)), setting.dropped)
        before, after = (
            range_on_ray(
                build_problem(each.reach(options.lift_black), options).samples, white, Work()
            )
            for each in (setting, trimmed)
        )
        if (gain := after[1][1] / before[1][1] - 1) > _WORTH_A_RIM:
            message = f"The wall's light is set by its very rim: by {name}, at {place}."
            remedy = (
                f"If the rim may be a little dim, --trim {100 * _RIM:g}% (Layout.trimmed) gains "
                f"{100 * gain:.0f} %."
            )
            yield Finding("rim-held-back", message, remedy, (name,), is_note=True)
