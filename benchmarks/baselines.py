"""What a user would write without tilegamut: HiGHS, then Qhull, then SCIP or SLSQP.

Each gets its best shot: a well-scaled frame, one LP row for each face, the halving of the 36n
halfspaces, the 2×2 form of the volume, symmetry breaking, and the quickest settings we found.
The tests use the same code as an independent check.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyscipopt import SCIP_PARAMSETTING, Model, quicksum
from scipy.optimize import linprog, milp, minimize
from scipy.spatial import ConvexHull

Floats = NDArray[np.float64]


class Slabs(NamedTuple):
    """0 ≤ normals·x + offsets ≤ 1, for colours x·frame."""

    normals: Floats
    offsets: Floats
    frame: Floats


def device_slabs(devices: Floats) -> Slabs:
    frame = devices[0, 1:] - devices[0, 0]
    local = devices @ np.linalg.inv(frame)
    normals = np.linalg.inv(local[:, 1:] - local[:, :1]).transpose(0, 2, 1)
    offsets = -np.einsum("nij,nj->ni", normals, local[:, 0])
    return Slabs(normals.reshape(-1, 3), offsets.ravel(), frame)


def highs_black_and_white(
    slabs: Slabs, contrast_slack: float = 0.05, *, precise: bool = False
) -> tuple[Floats, Floats, float]:
    """Return black and white in the slabs' frame, and the best contrast."""
    rows = np.vstack([-slabs.normals, slabs.normals])
    limits = np.append(slabs.offsets, 1 - slabs.offsets)
    hiding, leak = np.minimum(limits, 0), -limits.min()

    def solve(objective: Floats, left: Floats, right: Floats) -> Floats:
        options = {"presolve": False}
        if precise:
            tight = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
            found = linprog(-objective, left, right, bounds=(None, None), options=options | tight)
        # At those tolerances HiGHS gives up on some nearly identical devices.
        if not precise or not found.success:
            rows_below = (left, -np.inf, right)
            # The thinnest of SciPy's wrappers around HiGHS.
            found = milp(
                -objective, constraints=rows_below, bounds=(-np.inf, np.inf), options=options
            )
        return np.asarray(found.x, dtype=np.float64)

    best, contrast = np.inf, 1.0
    if leak > 0:
        with_contrast = np.column_stack([rows, -hiding / leak])
        best = solve(np.eye(4)[3], with_contrast, limits - hiding)[3] / leak
        contrast = max(1, (1 - contrast_slack) * best)
    luminance = slabs.frame[:, 1] / np.abs(slabs.frame[:, 1]).max()
    white = solve(luminance, rows, limits + (contrast - 1) * hiding)
    darkest = (limits[limits < 0] / (rows[limits < 0] @ white)).max(initial=0)
    return darkest * white, white, best


def qhull_faces(slabs: Slabs, black: Floats, white: Floats) -> tuple[Floats, Floats, float]:
    """Return the irredundant faces n·y ≤ 1 of the primaries' range, centred on mid-grey and made
    round; the half of white minus black in that frame; and the frame's unit of volume."""
    middle = slabs.normals @ (black + white) / 2 + slabs.offsets
    normals = slabs.normals / np.minimum(middle, 1 - middle)[:, None]
    axes = np.eye(3)
    if np.abs(normals).max() > 10:
        orthonormal, triangle = np.linalg.qr(normals)
        axes = np.linalg.inv(triangle) / np.abs(orthonormal).max()
        normals = normals @ axes
    normals = np.vstack([normals, -normals])
    unit = abs(np.linalg.det(axes) * np.linalg.det(slabs.frame))
    return normals[ConvexHull(normals).vertices], np.linalg.solve(axes, (white - black) / 2), unit


def scip_volume(faces: Floats, half: Floats, unit: float, *, precise: bool = False) -> float:
    """The greatest volume, to a gap of 1e-7 within SCIP's feasibility tolerance.

    `precise` tightens that tolerance. SCIP then cannot close the gap on a flat ridge, and returns
    the best volume that it finds in three seconds.
    """
    model = Model()
    model.hideOutput()
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    model.setParam("limits/gap", 1e-7)
    if precise:
        model.setParam("numerics/feastol", 1e-7)
        model.setParam("limits/time", 3)
    else:
        model.setPresolve(SCIP_PARAMSETTING.OFF)
        model.setSeparating(SCIP_PARAMSETTING.OFF)

    reach = float(np.sqrt(len(faces)) / np.linalg.svd(faces, compute_uv=False)[-1])
    red, blue = ([model.addVar(lb=-reach, ub=reach) for _ in range(3)] for _ in range(2))
    for face, green_limit in zip(faces.tolist(), (1 + faces @ half).tolist(), strict=True):
        on_red, on_blue = (face[0] * p[0] + face[1] * p[1] + face[2] * p[2] for p in (red, blue))
        model.addCons(on_red <= 1)
        model.addCons(on_blue <= 1)
        model.addCons(on_red + on_blue >= -green_limit)

    # Project along white, where the volume is a 2×2 determinant.
    tall = int(np.abs(half).argmax())
    plane = np.delete(np.eye(3) - np.outer(half / half[tall], np.eye(3)[tall]), tall, axis=0)
    zoom = 10 if precise else 1  # the tolerance on the determinant is absolute
    plane *= zoom
    r0, r1, b0, b1 = shadows = [model.addVar(lb=None) for _ in range(4)]
    projections = [(primary, axis) for primary in (red, blue) for axis in plane.tolist()]
    for shadow, (primary, axis) in zip(shadows, projections, strict=True):
        model.addCons(shadow == quicksum(a * p for a, p in zip(axis, primary, strict=True) if a))
    model.addCons(r0 >= b0)
    model.addCons(2 * r0 + b0 >= 0)
    area = model.addVar()
    model.addCons(area <= r0 * b1 - r1 * b0)
    model.setObjective(area, "maximize")
    model.optimize()
    return float(model.getObjVal() * 2 * abs(half[tall]) * unit / zoom**2)


def slsqp_volume(faces: Floats, half: Floats, unit: float) -> float:
    """A locally greatest volume, from one start near the devices' own primaries."""
    zero = np.zeros_like(faces)
    rows = np.block([[-faces, zero], [zero, -faces], [faces, faces]])
    limits = np.concatenate([np.ones(2 * len(faces)), 1 + faces @ half])
    twist = np.cross(np.eye(3), 2 * half)
    form = np.block([[np.zeros((3, 3)), twist], [twist.T, np.zeros((3, 3))]])
    start = np.concatenate([half * [1, -1, -1], half * [-1, -1, 1]])
    form *= -np.sign(start @ form @ start)
    found = minimize(
        lambda x: (x @ form @ x / 2, form @ x),
        start,
        jac=True,
        method="SLSQP",
        constraints={"type": "ineq", "fun": lambda x: rows @ x + limits, "jac": lambda _: rows},
    )
    return float(-found.fun * unit)


def highs_qhull_scip(devices: Floats) -> float:
    slabs = device_slabs(devices)
    return scip_volume(*qhull_faces(slabs, *highs_black_and_white(slabs)[:2]))


def highs_qhull_slsqp(devices: Floats) -> float:
    slabs = device_slabs(devices)
    return slsqp_volume(*qhull_faces(slabs, *highs_black_and_white(slabs)[:2]))
