"""Simulated faults of a meter or its operator. Each returns readings and the rows it spoilt."""

import numpy as np


def one_too_low(XYZ, rows, random):
    """One of X, Y and Z is far too low."""
    XYZ = XYZ.copy()
    XYZ[rows, random.integers(3, size=len(rows))] *= random.uniform(0, 0.6, len(rows))
    return XYZ, rows


def swapped(XYZ, rows, random):
    """Each changes places with the next."""
    XYZ, after = XYZ.copy(), (rows + 1) % len(XYZ)
    XYZ[rows], XYZ[after] = XYZ[after], XYZ[rows]
    return XYZ, np.union1d(rows, after)


def stale(XYZ, rows, random):
    """The picture froze for up to four patches."""
    XYZ, spoilt = XYZ.copy(), []
    for row in rows:
        spoilt += (run := list(range(row, min(row + random.integers(1, 5), len(XYZ)))))
        XYZ[run] = XYZ[row - 1] * random.normal(1, 0.002, (len(run), 3))
    return XYZ, np.unique(spoilt)


def shaded(XYZ, rows, random):
    """Someone walked through the beam."""
    XYZ = XYZ.copy()
    XYZ[rows] *= random.uniform(0.2, 0.6, (len(rows), 1))
    return XYZ, rows


FAULTS = {"one too low": one_too_low, "swapped": swapped, "stale": stale, "shaded": shaded}
