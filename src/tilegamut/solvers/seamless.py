"""The steps that a wall with a layout or with hot spots adds to the pipeline."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from tilegamut.common.arrays import Indices
from tilegamut.common.grids import pixel_centres
from tilegamut.errors import GamutError, OptionError
from tilegamut.geometry.work import Work
from tilegamut.model.brightness import Brightness
from tilegamut.model.colour import XYZ_to_xy
from tilegamut.model.finding import Finding, some_names
from tilegamut.model.gamut import Gamut
from tilegamut.model.layout.layout import Layout
from tilegamut.problem.options import NO_MARGIN, Options, checked_chromaticity
from tilegamut.problem.problem import build_problem
from tilegamut.problem.room.limits import tightest_place
from tilegamut.problem.room.reach import reach_of
from tilegamut.problem.room.room import Room
from tilegamut.problem.wall import Wall
from tilegamut.result.black_mismatch import black_mismatch_in
from tilegamut.result.summary.text import ratio
from tilegamut.solvers.ends.fixed import choose_ends
from tilegamut.solvers.ends.rules import ends_rule
from tilegamut.solvers.solution import Solution

# Blacks within this ratio are even.
EVEN_BLACK = 1.03
# Where this share of the wall has two projectors or more, they are meant to add their light.
_STACKED = 0.75


class Setting(NamedTuple):
    """A room whose `dropped` devices are on the wall, but need not fit the gamut."""

    room: Room
    dropped: Indices

    def reach(self, lift_black: bool) -> Wall:
        return reach_of(self.room, lift_black).without(self.dropped)


def setting_of(wall: Wall, options: Options) -> Setting:
    if isinstance(options.layout, Setting):
        return options.layout
    return Setting(room_of(wall, options.layout, options.smooth), np.empty(0, dtype=np.intp))


def room_of(wall: Wall, layout: object, smooth: object) -> Room:
    if not (layout is None or isinstance(layout, Layout)):
        raise OptionError(
            "layout takes a Layout, such as Layout.grid(3, 2, overlap=0.15) or "
            f"read_layout(path); got {layout!r}"
        )
    if smooth and layout is None:
        raise OptionError(
            "--smooth (smooth=) needs to know which pictures are neighbours. Add --grid or "
            "--layout (layout=); tiles that abut are a grid with no overlap"
        )
    return Room(wall, layout)


def with_real_average(wall: Wall, options: Options) -> Options:
    """The average white is that of the devices, not of what they reach at their worst places."""
    return options._replace(white=build_problem(wall, options._replace(margin=NO_MARGIN)).white)


def result_fields(room: Room, solution: Solution, options: Options) -> dict[str, object]:
    """What a result holds beyond that of a flat wall. It need not survey its room again."""
    layout = None if options.layout is None else room.layout
    return {"layout": layout, "brightness": _brightness(room, solution, options), "room": room}


def _brightness(room: Room, solution: Solution, options: Options) -> Brightness | None:
    if not options.smooth:
        return None
    from tilegamut.problem.room.headroom import headroom
    from tilegamut.problem.room.smoothing import smooth_brightness

    factors = headroom(room, solution.gamut, solution.boost, options)
    return smooth_brightness(room, factors, options.smooth)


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
    yield from _stack_held_back(setting, options, solution.gamut)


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


def _stack_held_back(setting: Setting, options: Options, gamut: Gamut) -> Iterator[Finding]:
    room = setting.room
    counts = np.bincount(room.blend.cover(pixel_centres(97, 61).reshape(-1, 2)).place)
    if not (counts > 1).sum() > _STACKED * (counts > 0).sum():
        return
    samples = build_problem(setting.reach(options.lift_black), options).samples
    index = samples.owner(int(samples.excess(gamut.white * 1.001).argmax()))
    place, name = tightest_place(room, index, gamut.white[None], options.lift_black), room.wall.name
    if not place.shared_with:
        message = (
            f"Most of the wall has the light of several projectors, but {name(index)} is alone at "
            f"{place}, and the whole wall is as dim as that."
        )
        remedy = 'If no content falls there, give the layout a "screen" that leaves it out.'
        yield Finding("stack-held-back", message, remedy, (name(index),), is_note=True)
