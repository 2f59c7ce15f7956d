"""Carry a device, and what was read of it, over a drift."""

from dataclasses import replace

import numpy as np

from tilegamut.analysis.refinement.laws import uneven_gains
from tilegamut.common.arrays import Floats
from tilegamut.common.grids import nodes
from tilegamut.errors import DeviceError
from tilegamut.model.device import Device
from tilegamut.model.field import Field
from tilegamut.model.gamut import Gamut
from tilegamut.model.readings import Readings
from tilegamut.model.shape import Shape
from tilegamut.model.shapes.white_boost import WhiteBoost
from tilegamut.model.shapes.zonotope import Zonotope

_LEAST_NODES = 17
_MOST_UNEVEN = 0.5


def can_drift(device: Device) -> bool:
    try:
        return bool(carried(device, np.eye(3), 0.0))
    except DeviceError:
        return False


def possible_drift(device: Device, matrix: Floats) -> Floats:
    """The drift itself, or only its gain for a shape that can do no more than be scaled."""
    if device.shape is None or isinstance(device.shape, WhiteBoost | Zonotope):
        return matrix
    return np.asarray(np.eye(3) * (device.white @ matrix)[1] / device.white[1])


def carried(device: Device, matrix: Floats, floor: float) -> Device:
    """The device after a `possible_drift`. What is within `floor` of zero is noise, and stays.

    Curves, residual and field are in the device's own RGB, which a linear change leaves alone.
    """
    gamut = Gamut(*_carried(device.gamut.array, matrix, floor))
    return replace(
        device,
        gamut=gamut,
        shape=device.shape and _shape(device.shape, matrix, floor),
        readings=device.readings and carried_readings(device.readings, matrix, floor),
        place_readings=device.place_readings
        and carried_readings(device.place_readings, matrix, floor),
    )


def carried_readings(readings: Readings, matrix: Floats, floor: float) -> Readings:
    XYZ = _carried(readings.XYZ, matrix, floor)
    return Readings(readings.name, readings.rgb, XYZ, readings.places)


def _carried(XYZ: Floats, matrix: Floats, floor: float) -> Floats:
    return np.where((np.abs(XYZ) <= floor).all(axis=1, keepdims=True), XYZ, XYZ @ matrix)


def _shape(shape: Shape, matrix: Floats, floor: float) -> Shape:
    gamut = Gamut(*_carried(shape.gamut.array, matrix, floor))
    if isinstance(shape, WhiteBoost):
        return WhiteBoost(gamut, shape.extra @ matrix, shape.levels, shape.amounts)
    if isinstance(shape, Zonotope):
        return Zonotope(gamut.black, shape.primaries @ matrix)
    return shape.scaled(float(matrix[1, 1]))


def place_gains(places: Floats, reference: Floats, amounts: Floats) -> Floats:
    """The factor on each channel at places in the picture, shape (m, 3)."""
    return 1 + np.clip(uneven_gains(places, reference) @ amounts, -_MOST_UNEVEN, _MOST_UNEVEN)


def with_evenness(field: Field | None, reference: Floats, amounts: Floats) -> tuple[Field, float]:
    """The field with these amounts of `uneven_gains`, and the greatest share that it changes by."""
    field = field or Field(np.ones((2, 2, 3)))
    # Whole multiples of the cells, so that the finer grid holds the coarse one exactly.
    cells = np.subtract(field.gains.shape[:2], 1)
    rows, columns = (cells * -(-(_LEAST_NODES - 1) // cells) + 1).tolist()
    at = nodes(columns, rows)
    factors = np.array([place_gains(row, reference, amounts) for row in at])
    return replace(field, gains=field.gains_at(at) * factors), float(np.abs(factors - 1).max())
