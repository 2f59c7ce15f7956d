"""Synthetic devices with residuals that are written down, not fitted."""

from dataclasses import replace

import numpy as np

from tilegamut import Device, Residual, WhiteBoost
from tilegamut.synthetic import same_model_wall


def sagging(light):
    """A power supply that sags: mixtures lose light, and each channel leaks into the next."""
    others = light.sum(axis=-1, keepdims=True) - light
    return -0.03 * light * others + 0.04 * np.roll(light * (1 - light), 1, axis=-1)


def dented(light):
    """A channel loses light while the others are half on. The corners stay where they were."""
    return -0.1 * light * np.roll(light * (1 - light), 1, axis=-1)


def bent(device, law=sagging, size=17):
    top = device.gamut.XYZ_to_rgb(device.white)
    return replace(device, residual=Residual(law(Residual.nodes(size)), top))


def bent_wall(count=4, law=sagging, boost=0.0):
    devices = []
    for index, corners in enumerate(same_model_wall(count)):
        device = Device(f"p{index}", corners, gamma=2.1 + 0.05 * index)
        if boost:
            extra = boost * device.gamut.edges.sum(axis=0)
            device = replace(device, shape=WhiteBoost(device.gamut, extra, [0, 0.3, 1], [0, 0, 1]))
        devices.append(bent(device, lambda light, i=index: law(light) * (1 - 0.2 * i)))
    return devices
