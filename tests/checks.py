"""Checks on a result that share no code with the solver."""

import numpy as np
from scipy.optimize import linprog

from benchmarks import baselines

MOST_EXCESS = 1e-9


def worst_excess(devices, colours):
    """How far any colour leaves any device, in drive, in extended precision."""
    wide = np.asarray(devices, dtype=np.longdouble)
    edges = wide[:, 1:] - wide[:, :1]
    targets = np.asarray(colours, dtype=np.longdouble) - wide[:, :1]
    inverse = np.linalg.inv(edges.astype(np.float64)).astype(np.longdouble)
    drives = targets @ inverse
    drives += (targets - drives @ edges) @ inverse
    return float(max(-drives.min(), drives.max() - 1))


def assert_fits(devices, gamut):
    assert gamut.volume > 0
    assert worst_excess(devices, gamut.corners) <= MOST_EXCESS


def assert_same_gamut(first, second, tolerance=1e-7):
    assert np.abs(first - second).max() <= tolerance * np.abs(second).max()


def overlap_depth(devices, direction=None):
    """By HiGHS: how deep, in drive, a colour (on the ray of `direction`) can lie in all devices."""
    normals, offsets, frame = baselines.device_slabs(np.asarray(devices, dtype=np.float64))
    bounds = [(None, None)] * 3
    if direction is not None:
        slopes = normals @ np.linalg.solve(frame.T, direction)
        normals, bounds = (slopes / np.abs(slopes).max())[:, None], [(0, None)]
    rows = np.column_stack([np.vstack([-normals, normals]), np.ones(2 * len(normals))])
    found = linprog(
        -np.eye(rows.shape[1])[-1],
        rows,
        np.append(offsets, 1 - offsets),
        bounds=[*bounds, (None, None)],
        options={"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10},
    )
    return found.x[-1]


def scip_volume(devices, gamut):
    """The greatest volume that SCIP finds between the gamut's black and white."""
    slabs = baselines.device_slabs(np.asarray(devices, dtype=np.float64))
    black, white = np.linalg.solve(slabs.frame.T, np.transpose([gamut.black, gamut.white])).T
    return baselines.scip_volume(*baselines.qhull_faces(slabs, black, white), precise=True)
