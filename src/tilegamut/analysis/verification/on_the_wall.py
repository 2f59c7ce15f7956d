"""Judge readings at places on the wall, against their target and against each other."""

from collections.abc import Iterator

import numpy as np

from tilegamut.analysis.verification.between import coded
from tilegamut.analysis.verification.dark import Patches, is_dark, patches_of
from tilegamut.analysis.verification.differences import (
    BETWEEN_PLACES,
    PlaceDifferences,
    WallCheck,
)
from tilegamut.analysis.verification.subjects import WholeWall, knows_places
from tilegamut.common.arrays import Floats, Indices
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.finding import some_names
from tilegamut.result import Result
from tilegamut.result.summary.survey import has_overlaps


def wall_check(result: Result, wall: WholeWall, noise: float) -> tuple[WallCheck, list[Patches]]:
    """The ΔE2000 of the readings, and the same readings for the check of dark patches."""
    named = knows_places(result)
    lit_by = [tuple(map(result.wall.name, some)) if named else () for some in wall.lit_by]

    def differences(patches: Patches, rows: Indices) -> PlaceDifferences:
        measured, target = patches.measured, patches.target
        # On white, 0.2 % of noise in X and Y is up to ΔE2000 1, and many places are read.
        doubt = noise * np.abs(measured)
        nearest = measured + np.clip(target - measured, -doubt, doubt)
        delta_E, beyond = (delta_E_2000(each, target, result.white) for each in (measured, nearest))
        where = wall.places[rows], tuple(lit_by[row] for row in rows)
        return PlaceDifferences(
            patches.rgb,
            delta_E,
            patches.name,
            measured,
            target,
            *where,
            np.minimum(beyond, delta_E),
        )

    patches = patches_of(wall)
    to_target = differences(patches, np.arange(len(patches.rgb)))
    rows, usual = _usual_misses(patches, np.flatnonzero(~wall.is_clipped))
    if not len(rows):
        return WallCheck(noise, to_target), [patches]
    others = patches.rows(rows)
    others = others._replace(name=BETWEEN_PLACES, target=others.target + usual)
    return WallCheck(noise, to_target, differences(others, rows)), [patches, others]


def _usual_misses(patches: Patches, among: Indices) -> tuple[Indices, Floats]:
    """The rows whose patch was also read elsewhere, and the median miss at those other places."""
    misses, usual = patches.measured - patches.target, np.full(patches.measured.shape, np.nan)
    groups: dict[tuple[float, ...], list[int]] = {}
    for row, rgb in zip(among.tolist(), coded(patches.rgb[among]).tolist(), strict=True):
        groups.setdefault(tuple(rgb), []).append(row)
    for group in groups.values():
        if len(group) > 1:
            usual[group] = _medians_of_the_others(misses[group])
    rows = np.flatnonzero(~np.isnan(usual[:, 0]))
    return rows, usual[rows]


def _medians_of_the_others(values: Floats) -> Floats:
    ranks, ordered = values.argsort(axis=0).argsort(axis=0), np.sort(values, axis=0)
    middles = (len(values) - 2) // 2, (len(values) - 1) // 2
    low, high = (np.take_along_axis(ordered, at + (at >= ranks), axis=0) for at in middles)
    return np.asarray((low + high) / 2)


def wall_scope(
    result: Result, wall: WholeWall, check: WallCheck, patches: Patches
) -> Iterator[str]:
    """Say what the readings of the wall do not cover."""
    if not knows_places(result):
        yield "The result has no layout, so it is not known which device lights a place."
    elif max(map(len, wall.lit_by)) == 1 and has_overlaps(result):
        yield "No place in an overlap was read, so the blend was not checked."
    if not is_dark(patches, result.white).any():
        yield "No dark patch was read on the wall, so bands in black were not checked."
    seen = {index for some in wall.lit_by for index in some}
    if dropped := [result.wall.name(at) for at in result.dropped.tolist() if at in seen]:
        yield f"Dropped, so their places are held only to clipped colours: {some_names(dropped)}."
    if result.layout and result.layout.trim and wall.is_clipped.any():
        yield "Any place in the trimmed rim is held only to the colours that it can reach."
    if check.between is None:
        yield "No patch was read at two places, so the places were not compared with each other."
