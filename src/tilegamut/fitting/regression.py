"""Minimise the mean ΔE2000 of a response by Gauss-Newton steps that keep the curves monotone."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular
from scipy.optimize import nnls

from tilegamut.common.arrays import Floats, Indices
from tilegamut.fitting import response
from tilegamut.fitting.response import AMOUNTS, BOOST_LEVELS, GAMMAS, KNOTS, Response

# Errors count squared below this ΔE2000, which is about a meter's noise, and linearly above it.
_NOISE = 0.15
# What a curve pays, in ΔE2000 of one patch, for changing its slope by 1. Bends beyond `_KINK` are
# paid linearly, so that a curve can clip sharply while noise is still smoothed away.
_BEND_COST = 1.0
_KINK = 0.05
# A boost's law is only a guide between the readings, so bends away from it count for less.
_LAW_STIFFNESS = 0.3
# Just enough pull towards the starting values to settle whatever no patch determines.
_PULL = 1e-2
# Curves rise strictly, so that each has an inverse.
_LEAST_SLOPE = 1e-3
_LEAST_GAMMA, _MOST_GAMMA = 1.0, 4.0
_SETTLED = 1e-3
_ROUNDING = 1e-9
_MAX_STEPS = 40
_MAX_HALVINGS = 8


@dataclass(frozen=True)
class Limits:
    """Linear limits on the parameters: `rows` @ parameters ≥ `floors`."""

    rows: Floats
    floors: Floats

    def __add__(self, other: "Limits") -> "Limits":
        return Limits(np.vstack([self.rows, other.rows]), np.hstack([self.floors, other.floors]))


_UNIT = np.eye(response.SIZE)
_KNOT_SLOPES = np.diff(_UNIT[KNOTS], axis=1) * (response.KNOT_COUNT - 1)
_KNOT_BENDS = np.vstack(list(np.diff(_KNOT_SLOPES, axis=1)))
# A steep boost magnifies any error in which drive is least, so light greys' noise must bend little.
_STIFFER = np.where(np.linspace(0, 1, response.KNOT_COUNT)[1:-1] > 0.6, 4.0, 1.0)
_STIFF_KNOT_BENDS = np.tile(_STIFFER, 3)[:, None] * _KNOT_BENDS
_RISING = Limits(np.vstack(list(_KNOT_SLOPES)), np.full(KNOTS.size - 3, _LEAST_SLOPE))
_SANE_GAMMAS = Limits(_UNIT[GAMMAS], np.full(3, _LEAST_GAMMA)) + Limits(
    -_UNIT[GAMMAS], np.full(3, -_MOST_GAMMA)
)


@dataclass(frozen=True)
class Patches:
    """Signals, the colours read, their `local_metrics` and their weights."""

    rgb: Floats
    XYZ: Floats
    metrics: Floats
    weights: Floats

    def subset(self, indices: Indices) -> "Patches":
        return Patches(
            self.rgb[indices], self.XYZ[indices], self.metrics[indices], self.weights[indices]
        )


class Regression:
    """Fits the parameters at positions `free`, from a `start` that obeys the `limits`.

    With `levels` of its own, a boost starts as a law, and pays only for bending away from that.
    """

    def __init__(
        self, start: Floats, free: Indices, limits: Limits, levels: Floats | None = None
    ) -> None:
        self._levels = BOOST_LEVELS if levels is None else levels
        slopes = np.diff(_UNIT[AMOUNTS], axis=0) / np.diff(self._levels)[:, None]
        bends, law = np.diff(slopes, axis=0), np.zeros_like(start)
        knot_bends = _KNOT_BENDS
        if levels is not None:
            knot_bends = _STIFF_KNOT_BENDS
            bends *= _LAW_STIFFNESS * (1 - levels[1])  # as if the rise spanned all drives
            law[AMOUNTS] = start[AMOUNTS]
        self._all_bends = np.vstack([knot_bends, bends])
        self._law_bends = self._all_bends @ law
        limits = limits + _RISING + Limits(slopes, np.zeros(len(slopes))) + _SANE_GAMMAS
        movable = limits.rows[:, free].any(axis=1)
        self._start, self._free = start, free
        self._limits = Limits(limits.rows[movable], limits.floors[movable])
        self._bends = self._all_bends[:, free]

    def fit(self, patches: Patches) -> Floats:
        model, parameters = Response(patches.rgb, self._levels), self._start
        cost = self._cost(model, patches, parameters)
        for _ in range(_MAX_STEPS):
            step = self._step(model, patches, parameters)
            for _ in range(_MAX_HALVINGS):
                new_cost = self._cost(model, patches, parameters + step)
                if new_cost < cost:
                    break
                step /= 2
            else:
                break
            parameters = parameters + step
            if cost - new_cost < _SETTLED * new_cost:
                break
            cost = new_cost
        return parameters

    def allows(self, parameters: Floats) -> bool:
        """Whether parameters from elsewhere keep to the limits."""
        return bool(np.all(self._limits.rows @ parameters >= self._limits.floors - _ROUNDING))

    def cost(self, patches: Patches, parameters: Floats) -> float:
        """What `fit` minimises, in ΔE2000 of one patch."""
        return self._cost(Response(patches.rgb, self._levels), patches, parameters)

    def _bent(self, parameters: Floats) -> Floats:
        return np.asarray(self._all_bends @ parameters - self._law_bends)

    def _cost(self, model: Response, patches: Patches, parameters: Floats) -> float:
        errors = _softened(_residuals(model, patches, parameters))
        bends = np.hypot(self._bent(parameters), _KINK) - _KINK
        pull = np.sum((parameters - self._start) ** 2) / 2
        return float(patches.weights @ errors + _BEND_COST * bends.sum() + _PULL * pull)

    def _step(self, model: Response, patches: Patches, parameters: Floats) -> Floats:
        """Minimise a quadratic that touches the cost: reweighted least squares."""
        residuals = _residuals(model, patches, parameters)
        scales = np.sqrt(patches.weights / _softened(residuals))[:, None]
        jacobian = (scales[..., None] * patches.metrics) @ model.jacobian(parameters)
        jacobian = jacobian.reshape(-1, response.SIZE)[:, self._free]
        bends = self._bent(parameters)
        stiff_bends = self._bends.T * (_BEND_COST / np.hypot(bends, _KINK))

        hessian = jacobian.T @ jacobian + stiff_bends @ self._bends
        hessian += np.diag(_PULL + 1e-10 * np.diagonal(hessian))
        gradient = jacobian.T @ (scales * residuals).ravel() + stiff_bends @ bends
        gradient += _PULL * (parameters - self._start)[self._free]
        room = np.minimum(self._limits.floors - self._limits.rows @ parameters, 0)
        step = np.zeros_like(parameters)
        step[self._free] = _limited_minimum(
            hessian, gradient, Limits(self._limits.rows[:, self._free], room)
        )
        return step


def _residuals(model: Response, patches: Patches, parameters: Floats) -> Floats:
    return (patches.metrics @ (model.predict(parameters) - patches.XYZ)[..., None])[..., 0]


def _softened(residuals: Floats) -> Floats:
    return np.asarray(np.sqrt(np.sum(residuals**2, axis=1) + _NOISE**2))


def _limited_minimum(hessian: Floats, gradient: Floats, limits: Limits) -> Floats:
    """Minimise x·Hx/2 + g·x within limits that x = 0 obeys.

    In the coordinates where H is the identity this is a least-distance problem, which Lawson and
    Hanson reduce to non-negative least squares.
    """
    lower = np.linalg.cholesky(hessian)

    def divide(values: Floats, transposed: bool = False) -> Floats:
        solution = solve_triangular(lower, values, trans="T" if transposed else "N", lower=True)
        return np.asarray(solution, dtype=np.float64)

    unlimited = -divide(divide(gradient), transposed=True)
    shortfalls = limits.floors - limits.rows @ unlimited
    if (shortfalls <= 0).all():
        return unlimited
    system = np.vstack([divide(limits.rows.T), shortfalls])
    system /= np.linalg.norm(system, axis=0)
    target = np.eye(len(system))[-1]
    try:
        miss = system @ nnls(system, target)[0] - target
    except RuntimeError:  # out of iterations: stay where the limits are known to hold
        return np.zeros_like(gradient)
    return unlimited - divide(miss[:-1] / miss[-1], transposed=True)
