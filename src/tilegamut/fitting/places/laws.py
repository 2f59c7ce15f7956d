"""The laws by which pictures fall off, each fitted to the brightness at a few places.

Nine places fix a surface's slopes and curvatures, but not how it runs between them and on to the
corners. A law that agrees with the readings does.
"""

from collections.abc import Callable
from itertools import compress

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.fitting.places.surface import NODE_PLACES, Shapes

# Each law gives the brightness from s, the squared distance from the hot spot, which is 1 at the
# furthest corner; x, the part of s that runs across; the brightness b at that corner; and a form f
# in 0–1. Before it stand its odds.
_Law = Callable[[Floats, Floats, Floats, Floats], Floats]
_LAWS: dict[str, tuple[float, _Law]] = {
    "cos⁴": (3.0, lambda s, x, b, f: 1 / (1 + (b**-0.5 - 1) * s) ** 2),
    "Gaussian": (1.5, lambda s, x, b, f: np.exp(np.log(b) * s)),
    "r²": (2.0, lambda s, x, b, f: 1 - (1 - b) * s),
    "r⁴": (0.7, lambda s, x, b, f: 1 - (1 - b) * s * s),
    "r² and r⁴": (0.7, lambda s, x, b, f: 1 - (1 - b) * s * (1 - f + f * s)),
    "a power of r": (0.4, lambda s, x, b, f: 1 - (1 - b) * s ** (0.9 + 1.2 * f)),
    "flat-topped Gaussian": (0.15, lambda s, x, b, f: np.exp(np.log(b) * s ** (1 + f))),
    "1 / (1 + r²)": (0.5, lambda s, x, b, f: 1 / (1 + (1 / b - 1) * s)),
    "spot on a floor": (
        1.5,
        lambda s, x, b, f: 1 - (1 - b) * np.expm1(-5 * f * s) / np.expm1(-5 * f),
    ),
    "separable": (1.3, lambda s, x, b, f: (1 - (1 - b**0.9) * x) * (1 - (1 - b**0.9) * (s - x))),
}
# The parameters, with their means and deviations beforehand: log(−log b); the logit of the share of
# the falloff that runs across; the hot spot's place, in half pictures; the logit of f; and a shear.
# Each law is tried with its hot spot square and near the centre, and anyhow.
_MEANS = np.array([-1.1, 0.4, 0.0, 0.0, 0.0, 0.0])
_DEVIATIONS = np.array([[0.7, 0.8, 0.04, 0.04, 1.0, 0.005], [0.7, 0.8, 0.2, 0.35, 1.0, 0.1]])
_FORMULAS = [law for _, law in _LAWS.values()]
_ODDS = np.log([[odds] * len(_DEVIATIONS) for odds, _ in _LAWS.values()]).ravel()
# In deviations: the step of a finite difference, the longest of the search, and its bounds.
_NUDGE, _STRIDE, _FURTHEST = 1e-5, 1.0, 4.0
_NUDGES = np.vstack([np.zeros(len(_MEANS)), _NUDGE * np.eye(len(_MEANS))])
_ITERATIONS = 6
_NEGLIGIBLE = 1e-4


def fitted_laws(places: Floats, values: Floats, covariance: Floats) -> Shapes:
    """Fit every law by Gauss-Newton steps, and return each as a linear model around its fit.

    `values` are logarithms of brightness, and `covariance` is that of whatever no law explains.
    """
    precision = np.linalg.inv(covariance)
    scores = np.zeros((len(_ODDS), len(_MEANS)))
    squares = np.square(2 * places - 1).sum(axis=1) / 2
    squares -= squares.mean()
    depth = -(squares @ values) / (squares @ squares + 1e-4)
    scores[:, 0] = (np.log(np.clip(depth, 0.03, 2)) - _MEANS[0]) / _DEVIATIONS[0, 0]
    for remaining in reversed(range(_ITERATIONS)):
        logs = _logs(scores[:, None] + _NUDGES, places, _FORMULAS)
        slopes = (logs[:, 1:] - logs[:, :1]) / _NUDGE
        if remaining:
            pulled = slopes @ precision
            normals = pulled @ slopes.transpose(0, 2, 1) + np.eye(len(_MEANS))
            pulls = pulled @ (values - logs[:, 0])[..., None] - scores[..., None]
            steps = np.linalg.solve(normals, pulls)[..., 0]
            steps /= np.maximum(np.abs(steps).max(axis=1, keepdims=True) / _STRIDE, 1)
            scores = np.clip(scores + steps, -_FURTHEST, _FURTHEST)

    def at_nodes(weights: Floats, amounts: Floats) -> Floats:
        steps = amounts - weights[:, None] * scores
        likely = weights.reshape(len(_LAWS), -1).sum(axis=1) > _NEGLIGIBLE
        rows = likely.repeat(len(_DEVIATIONS))
        ends = np.stack([scores, scores + _NUDGE * steps], axis=1)[rows]
        start, end = _logs(ends, NODE_PLACES, list(compress(_FORMULAS, likely))).swapaxes(0, 1)
        return np.asarray(weights[rows] @ start + (end - start).sum(axis=0) / _NUDGE)

    return Shapes(logs[:, 0] - (scores[:, None] @ slopes)[:, 0], slopes, _ODDS, at_nodes)


def _logs(scores: Floats, places: Floats, laws: list[_Law]) -> Floats:
    """The log brightness at places, (fits, k, n), for parameters in deviations, (fits, k, 6)."""
    by_law = scores.reshape(len(laws), len(_DEVIATIONS), -1, len(_MEANS))
    parameters = (_MEANS + _DEVIATIONS[:, None] * by_law).transpose(3, 0, 1, 2)[..., None]
    depth, wide, _, _, form, _ = np.exp(parameters)
    spot, shear = parameters[2:4], parameters[5]
    far_x, far_y = 1 + np.sqrt(spot * spot + 4e-4)  # rounded off, to have a slope at zero
    reach = wide * (far_x + np.sqrt(shear * shear + 1e-4) * far_y) ** 2 + far_y**2
    x, y = 2 * places.T[:, None, None, None] - 1 - spot
    x = (x + shear * y) ** 2 * (wide / reach)
    arguments = zip(x + y * y / reach, x, np.exp(-depth), form / (1 + form), strict=True)
    lights = [law(*some) for law, some in zip(laws, arguments, strict=True)]
    return np.asarray(np.log(lights).reshape(len(scores), -1, len(places)))
