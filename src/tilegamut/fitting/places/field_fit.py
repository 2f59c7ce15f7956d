"""Fit a device's field to its readings at places."""

import numpy as np

from tilegamut.fitting.places.gains import Patches, place_gains
from tilegamut.fitting.places.surface import BRIGHTNESS, NOISES, TINT, Surface
from tilegamut.model.device import Device
from tilegamut.model.field import Field
from tilegamut.model.places import distinct_places
from tilegamut.model.readings import Readings


def field_of(device: Device, readings: Readings) -> Field | None:
    """The field that readings at places show, or None if they are all at one place."""
    assert readings.places is not None
    lit = readings.rgb.max(axis=1) >= 0.5
    places, place = distinct_places(readings.places[lit])
    if len(places) < 2:
        return None
    signals, signal = np.unique(readings.rgb[lit], axis=0, return_inverse=True)
    flat = readings.reference()
    colours = [
        device.signal_to_XYZ(one) if flat.at(one) is None else flat.at(one) for one in signals
    ]
    patches = Patches(readings.XYZ[lit], signal.ravel(), place, np.array(colours), len(places))
    gains = place_gains(patches, device.gamut.edges)
    axes = np.array([[1 / 3, 1 / 3, 1 / 3], [0.5, 0, -0.5], [-1 / 3, 2 / 3, -1 / 3]])
    variances = np.einsum("ac,pcd,ad->ap", axes, gains.covariances, axes)
    odds = -np.square(np.log(NOISES / 0.002)) / 2
    surfaces = [
        Surface(places, values, variance, prior, odds).at_nodes()
        for values, variance, prior in zip(
            axes @ gains.logs.T, variances, (BRIGHTNESS, TINT, TINT), strict=True
        )
    ]
    return Field(np.exp(np.stack(surfaces, axis=-1) @ np.linalg.inv(axes).T))
