"""Fit a device's field to its readings at places."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tilegamut.common.arrays import Floats
from tilegamut.common.grids import interpolated
from tilegamut.fitting.corners import patch_name
from tilegamut.fitting.places.blacks import with_blacks
from tilegamut.fitting.places.findings import (
    Disagreement,
    coverage,
    disagreement,
    on_doubt,
    on_unread_blacks,
)
from tilegamut.fitting.places.gains import (
    Gains,
    Patches,
    consistent_gains,
    group_means,
    has_channels,
    place_gains,
    tinted,
)
from tilegamut.fitting.places.nodes import field_from_logs
from tilegamut.fitting.places.surface_choice import LEAST_TO_SPARE, noise_odds, smoothed
from tilegamut.model.field import Field
from tilegamut.model.finding import Finding
from tilegamut.model.gamut import Gamut
from tilegamut.model.places import distinct_places
from tilegamut.model.readings import Readings, distinct_signals

# Dimmer signals say more of the black and the meter than of the gains.
_LEAST_SIGNAL = 0.2
# Other places steady a patch only as far as noise could have moved it: a share of its own light.
_MOST_STEADYING = 0.01


@dataclass(frozen=True)
class Survey:
    """What readings at places show of a device.

    `steadied` holds patches of the reference place again, with less noise: each is estimated from
    all the places, once the field is taken out.
    """

    field: Field | None = None
    steadied: Readings | None = None
    findings: tuple[Finding, ...] = ()


def survey(readings: Readings, gamut: Gamut, predict: Callable[[Floats], Floats]) -> Survey:
    """Fit the field of a device with roughly this gamut.

    `predict` gives the colours of signals at the reference place. It is asked only if some place
    shares no patch with that one.
    """
    name, at_reference = readings.name, readings.is_at_reference()
    if readings.places is None or at_reference.all():
        return Survey()
    if not has_channels(gamut):
        return Survey()  # the checks and the solver name such a device
    places, signals, patches, shared = _lit_patches(readings, at_reference, predict)
    if len(places) < 2:
        return Survey(findings=tuple(coverage(name, places)))

    gains, sound = consistent_gains(patches, gamut.edges)
    axes = _axes(gains.covariances[sound])
    variances = np.einsum("ac,pcd,ad->pa", axes, gains.covariances[sound], axes)
    odds = noise_odds(gains.noise, gains.freedom)
    smooth = smoothed(places[sound], gains.logs[sound] @ axes.T, variances, odds)
    misses = smooth.misses[~smooth.wrong, 0]
    held_out = float(np.sqrt(np.mean(misses**2))) if len(misses) >= LEAST_TO_SPARE else None
    sound[sound] = ~smooth.wrong

    # The gains so far multiply colours that are of no place in particular. Pin both to the
    # reference place: the flat model then describes it, and the field is 1 there.
    logs = smooth.nodes @ np.linalg.inv(axes).T
    reference = readings.places[at_reference][0]
    level = interpolated(logs, reference)
    colours = tinted(gains.colours, np.exp(level), gamut.edges)
    steadied = np.abs(colours - patches.colours).max(axis=1) < _MOST_STEADYING * colours.max(axis=1)
    if not steadied[shared].all():  # the flat model stays as read, and the field makes up for it
        level = _level(gains, patches, gamut)
        colours = tinted(gains.colours, np.exp(level), gamut.edges)
    field = field_from_logs(logs - level, held_out)
    chosen = shared & steadied[shared].all()

    expected = tinted(colours[patches.signal], field.gains_at(places)[patches.place], gamut.edges)
    wrong = _worst_readings(patches, expected, signals, places, ~sound)
    field, black, strays = with_blacks(field, readings, gamut, places[~sound])
    rgb, XYZ = signals[chosen], colours[chosen]
    if black is not None:
        rgb, XYZ = np.vstack([rgb, np.zeros(3)]), np.vstack([XYZ, black])
    findings = disagreement(name, wrong + strays)
    findings += coverage(name, places) or on_doubt(name, len(places), smooth.doubt)
    if gamut.black[1] > 0:
        findings += on_unread_blacks(name, int((~readings.rgb[~at_reference].any(axis=1)).sum()))
    return Survey(field, Readings(name, rgb, XYZ), tuple(findings))


def _lit_patches(
    readings: Readings, at_reference: NDArray[np.bool_], predict: Callable[[Floats], Floats]
) -> tuple[Floats, Floats, Patches, NDArray[np.bool_]]:
    """The places, the signals and the patches that compare places; and which signals are shared."""
    assert readings.places is not None
    places, place = distinct_places(readings.places)
    signals, signal = distinct_signals(readings.rgb)
    counts = np.bincount(signal[at_reference], minlength=len(signals))
    lit, shared = readings.rgb.max(axis=1) >= _LEAST_SIGNAL, counts[signal] > 0
    linked = np.bincount(place, lit & shared) > 0
    used = lit & (shared | ~linked[place])
    used &= np.isin(signal, signal[used & ~at_reference])
    colours = group_means(readings.XYZ[at_reference], signal[at_reference], len(signals))
    XYZ, signal, own, place = readings.XYZ[used], signal[used], place[at_reference][0], place[used]
    if (unread := np.unique(signal[counts[signal] == 0])).size:
        colours[unread] = predict(signals[unread])
        XYZ, signal = np.vstack([XYZ, colours[unread]]), np.append(signal, unread)
        place = np.append(place, np.full(len(unread), own))
    (some_places, place), (some, signal) = (
        np.unique(one, return_inverse=True) for one in (place, signal)
    )
    patches = Patches(XYZ, signal, place, colours[some], len(some_places))
    return places[some_places], signals[some], patches, counts[some] > 0


def _axes(covariances: Floats) -> Floats:
    """Rows that turn log gains into the brightness with the least noise, and two tints."""
    shares = np.maximum(np.linalg.inv(covariances).sum(axis=(0, 2)), 0) + 1e-9
    return np.array([shares / shares.sum(), [0.5, 0, -0.5], [-1 / 3, 2 / 3, -1 / 3]])


def _level(gains: Gains, patches: Patches, gamut: Gamut) -> Floats:
    """The log gains that take the fitted colours closest to the reference place's own readings."""
    count = len(patches.colours)
    own = Patches(patches.colours, np.arange(count), np.zeros(count, np.intp), gains.colours, 1)
    return np.asarray(place_gains(own, gamut.edges, rounds=1).logs[0])


def _worst_readings(
    patches: Patches, expected: Floats, signals: Floats, places: Floats, wrong: NDArray[np.bool_]
) -> list[Disagreement]:
    """The reading at each wrong place that is furthest from what was expected."""
    gaps = np.abs(patches.XYZ - expected).sum(axis=1)
    rows = (np.flatnonzero(patches.place == place) for place in np.flatnonzero(wrong))
    return [
        Disagreement(
            places[patches.place[row]],
            patch_name(signals[patches.signal[row]]),
            patches.XYZ[row],
            expected[row],
        )
        for row in (some[gaps[some].argmax()] for some in rows)
    ]
