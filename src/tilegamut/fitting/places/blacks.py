"""Black over the picture, where its readings clearly do not follow the gains."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from tilegamut.common.arrays import Floats
from tilegamut.common.grids import interpolated
from tilegamut.fitting.places.findings import Disagreement
from tilegamut.fitting.places.gains import group_means
from tilegamut.fitting.places.nodes import following_black
from tilegamut.fitting.places.surface import NOISES, Freedom, Shapes, Surface
from tilegamut.fitting.places.surface_choice import LEAST_TO_SPARE, MOST_SPARSE
from tilegamut.model.field import Field
from tilegamut.model.gamut import Gamut
from tilegamut.model.places import distinct_places
from tilegamut.model.readings import Readings

# Brightness and two tints, from the logarithms of X, Y and Z.
_AXES = np.array([[1 / 3, 1 / 3, 1 / 3], [0.5, 0, -0.5], [-1 / 3, 2 / 3, -1 / 3]])
_FOLLOWS = (Freedom(1, 0, 0, 0, 0),)
_DEPARTS = (
    Freedom(0.4, 0.003, 0.003, 0.001, 0.001),
    Freedom(0.3, 0.1, 0.03, 0.01, 0.003),
    Freedom(0.2, 0.15, 0.15, 0.05, 0.02),
    Freedom(0.1, 0.2, 0.2, 0.1, 0.15, 0.6),
)
# Black is read this many times less well than a lit patch.
_NOISIER = 8.0
# "Clearly" is log odds of this much, for a departure of at least this share.
_CLEAR, _LEAST_DEPARTURE = 4.0, 0.01
# One black is stray if it is this many times further off than is usual, and by this much.
_STRAY_TIMES, _LEAST_STRAY = 10.0, 0.4


def with_blacks(
    field: Field, readings: Readings, gamut: Gamut, left_out: Floats
) -> tuple[Field, Floats | None, list[Disagreement]]:
    """Return the field, the reference's black from all places if that is surer, and stray ones."""
    assert readings.places is not None
    which = distinct_places(np.vstack([left_out, readings.places]))[1]
    dark = ~readings.rgb.any(axis=1) & ~np.isin(which[len(left_out) :], which[: len(left_out)])
    if gamut.black.min() <= 0 or not dark.any():
        return field, None, []
    places, which = distinct_places(readings.places[dark])
    XYZ = group_means(readings.XYZ[dark], which, len(places))
    seen = XYZ.min(axis=1) > 0
    places, XYZ = places[seen], XYZ[seen]
    if len(places) < 2 or seen.mean() < 0.9:  # the meter is at its floor
        return field, None, []
    following = following_black(field, gamut)
    expected = gamut.black * interpolated(following, places)
    ratios = XYZ / expected
    stray = _stray_blacks(ratios)
    level = ratios[~stray].mean(axis=0)
    strays = [
        Disagreement(places[at], "black", XYZ[at], level * expected[at])
        for at in np.flatnonzero(stray)
    ]
    if (factors := departure(places[~stray], ratios[~stray], following)) is not None:
        return replace(field, blacks=following * factors), None, strays
    return field, (level * gamut.black if len(places) >= LEAST_TO_SPARE else None), strays


def _stray_blacks(ratios: Floats) -> NDArray[np.bool_]:
    """Which places' blacks stand alone, given each as a multiple of what the gains predict."""
    gaps = np.abs(np.log(ratios[:, 1] / np.median(ratios[:, 1])))
    far = gaps > max(_STRAY_TIMES * float(np.median(gaps)), _LEAST_STRAY)
    are_few = len(ratios) >= LEAST_TO_SPARE and far.sum() <= max(1, len(ratios) // 100)
    return np.asarray(far & are_few)


def departure(places: Floats, ratios: Floats, following: Floats) -> Floats | None:
    """Black's nodes as a multiple of `following`, or None if noise and one factor explain `ratios`.

    `following` holds the nodes of a black that follows the gains, as a multiple of the device's.
    """
    values = np.log(ratios) @ _AXES.T
    fit = _dense if len(places) > MOST_SPARSE else _sparse
    nodes, clear = fit(places, values, following)
    clear &= np.ptp(nodes, axis=(0, 1)) > _LEAST_DEPARTURE
    if not clear.any():
        return None
    return np.asarray(np.exp(np.where(clear, nodes, values.mean(axis=0)) @ np.linalg.inv(_AXES).T))


def _sparse(places: Floats, values: Floats, following: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    nodes, clear = np.zeros_like(following), np.zeros(3, dtype=np.bool_)
    variances, odds = np.full(len(places), _NOISIER**2 / 3), np.zeros(len(NOISES))
    # Some of black may be light that is even over the picture, such as the room's.
    evened = -np.log(following) @ _AXES.T
    for axis, column in enumerate(values.T):
        if np.ptp(column) > _LEAST_DEPARTURE:
            follows = Surface(places, column, variances, _FOLLOWS, odds)
            shapes = _some_of(evened[..., axis], places)
            departs = Surface(places, column, variances, _DEPARTS, odds, shapes)
            if departs.evidence - follows.evidence > _CLEAR:
                clear[axis], nodes[..., axis] = True, departs.at_nodes()
    return nodes, clear


def _some_of(nodes: Floats, places: Floats) -> Shapes:
    """A shape that is expected to be anything from none of these nodes to all of them."""
    half = interpolated(nodes[..., None], places).T / 2
    return Shapes(half, half[None], np.zeros(1), lambda _, more: nodes.ravel() * (1 + more[0]) / 2)


def _dense(places: Floats, values: Floats, following: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    from tilegamut.fitting.places.dense import dense_surfaces  # SciPy is slow to import

    nodes, misses = dense_surfaces(places, values, np.ones(len(places)), len(following))
    gained = np.abs(values - np.median(values, axis=0)) - np.abs(misses)
    return nodes, gained.mean(axis=0) > _CLEAR * gained.std(axis=0) / np.sqrt(len(places))
