"""Decide which of a device's readings are wrong."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from tilegamut.errors import DeviceError
from tilegamut.fitting.wrong.excuses import Excuses
from tilegamut.fitting.wrong.plain import (
    LEAST_MISS,
    Screened,
    odd_repeats,
    plainly_screened,
    without,
)
from tilegamut.fitting.wrong.sketch import sketch
from tilegamut.fitting.wrong.suspects import suspects
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.device import Device
from tilegamut.model.readings import Readings

# If more than this share seem wrong, it is the model that does not suit the device.
_MOST_WRONG = 1 / 3
_NEAR_BLACK = 0.04


def screened(readings: Readings, fit: Callable[[Readings], Device]) -> Screened:
    """`fit` gives the additive model of some of the readings."""
    rgb, XYZ = readings.rgb, readings.XYZ
    plainly, confirmed = plainly_screened(readings), odd_repeats(readings)[1]
    wrong = plainly.wrong.copy()
    is_black = ~rgb.any(axis=1)
    if not (darkest := is_black & ~wrong).any():
        darkest = (rgb.max(axis=1) <= _NEAR_BLACK) & ~is_black
    rows = np.flatnonzero(~wrong & ~is_black)
    black = np.median(XYZ[darkest], axis=0) if darkest.any() else np.zeros(3)
    if not (rough := sketch(rgb[rows], XYZ[rows], black)):
        return plainly

    found = suspects(rough, rgb[rows], XYZ[rows])
    excuses = Excuses(rough.gamut, rgb[rows], XYZ[rows], found)
    expected = XYZ.copy()
    expected[rows] = found.expected
    wrong[rows] = found.far & ~(excuses.unwitnessed() | excuses.corroborated() | confirmed[rows])
    if (on_trial := wrong[rows] & excuses.sharp()).any():
        # The additive model can follow a sharp bend, but not one reading against its neighbours.
        tried = rows[on_trial]
        wrong[tried] = False
        with suppress(DeviceError):
            shown = fit(without(readings, wrong, expected).sound).signal_to_XYZ(rgb[tried])
            allowed = np.maximum(LEAST_MISS, found.misses[on_trial] / 2)
            wrong[tried] = delta_E_2000(shown, XYZ[tried], rough.white) > allowed
    return without(readings, wrong, expected) if wrong.mean() <= _MOST_WRONG else plainly
