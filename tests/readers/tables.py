"""One synthetic device, to be written as tables in many ways."""

import numpy as np

from tests.readers.samples import LEFT, table, xyY

FL = 3.4262591
NAMES = ["Black", "Red", "Green", "Blue", "White"]
RGB = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]])


def light(rgb, gamma=2.2):
    return LEFT[0] + np.power(rgb, gamma) @ (LEFT[1:] - LEFT[0])


XYZ = light(RGB)


def uv(colour, v_weight=9):
    return np.multiply(colour[:2], [4, v_weight]) / (colour @ [1, 15, 3])


def named(headings="X,Y,Z", cells=list, factor=1.0, delimiter=","):
    """A row for each of the five patches. `cells` writes a colour."""
    rows = ([name, *cells(one / factor)] for name, one in zip(NAMES, XYZ, strict=True))
    return table([["Patch", *headings.split(",")], *rows], delimiter)


def in_xyY(headings, factor=1.0):
    return named(headings, xyY, factor)


def sets(headings, *labelled):
    """The five patches for each (labels, factor)."""
    rows = [
        [*str(labels).split(","), name, *one * factor]
        for labels, factor in labelled
        for name, one in zip(NAMES, XYZ, strict=True)
    ]
    return table([[*headings.split(","), "Patch", *"XYZ"], *rows])


def warned(devices):
    return {one.code for device in devices for one in device.findings if not one.is_note}


def said(devices):
    return " ".join(str(one) for device in devices for one in device.findings)


def assert_left(device, factor=1.0, rtol=1e-6):
    np.testing.assert_allclose(device.gamut.array, factor * LEFT, rtol=rtol)
