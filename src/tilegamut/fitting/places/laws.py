"""Every law of falloff, fitted to the brightness at a few places.

Nine places fix a surface's slopes and curvatures, but not how it runs between them and on to the
corners. A law that agrees with the readings does.
"""

import numpy as np

from tilegamut.common.arrays import Floats, Indices
from tilegamut.fitting.places.falloffs import LAWS
from tilegamut.fitting.places.surface import CHECKED, NODE_PLACES, Shapes

# A row for each law with each of its outlines. The parameters are: log(−log b); how wide the
# outline is; the hot spot's place; the logit of f; and a shear.
_ROWS = [(at, law, one) for at, law in enumerate(LAWS.values()) for one in law.outlines]
_LAW = np.array([at for at, _, _ in _ROWS])
_ODDS = np.log([law.odds * one.odds for _, law, one in _ROWS])
_ODDS -= np.log(np.exp(_ODDS).sum())
_MEANS = np.array([[-1.1, one.wide, 0, 0, 0, 0] for *_, one in _ROWS])
_DEVIATIONS = np.array(
    [[0.7, one.wide_by, one.across_by, one.down_by, 1, one.shear_by] for *_, one in _ROWS]
)
_COUNT = _MEANS.shape[1]
# In deviations: the step of a finite difference, the longest of the search, and its bounds.
_NUDGE, _STRIDE, _FURTHEST = 1e-5, 1.0, 4.0
_NUDGES = np.vstack([np.zeros(_COUNT), _NUDGE * np.eye(_COUNT)])
# How many fits are kept after each step: those that promise the most evidence.
_KEPT = (len(_ROWS), 36, 24, 16)
_NEGLIGIBLE = 1e-3
_DIMMEST = 1e-3  # a law that is tried far from the readings may go below zero
_TAILS = 2.0  # the degrees of freedom of Student's t


def fitted_laws(places: Floats, values: Floats, covariance: Floats) -> Shapes:
    """Fit the laws by Gauss-Newton steps, and return the best as linear models around their fits.

    `values` are logarithms of brightness, and `covariance` is that of whatever no law explains.
    """
    rows, scores = np.arange(len(_ODDS)), np.zeros_like(_MEANS)
    squares = np.square(2 * places - 1).sum(axis=1) / 2
    squares -= squares.mean()
    depth = -(squares @ values) / (squares @ squares + 1e-4)
    scores[:, 0] = (np.log(np.clip(depth, 0.03, 2)) - _MEANS[:, 0]) / _DEVIATIONS[:, 0]
    whiten, trust = np.linalg.cholesky(np.linalg.inv(covariance)), np.ones((len(rows), 1))
    for count in _KEPT:
        logs, slopes = _logs_and_slopes(rows, scores, places)
        gaps, slopes = (values - logs) @ whiten, slopes @ whiten
        trusted = trust[..., None] * slopes
        normals = trusted @ slopes.swapaxes(1, 2) + np.eye(_COUNT)
        steps = np.linalg.solve(normals, trusted @ gaps[..., None] - scores[..., None])[..., 0]
        # Student's t for the misses: a law must not twist itself to explain a blotch.
        misfits = np.square(gaps - (steps[:, None] @ slopes)[:, 0]).sum(axis=1, keepdims=True)
        trust = np.minimum((_TAILS + len(values)) / (_TAILS + misfits), 1)
        costs = np.square(scores + steps).sum(axis=1) + np.linalg.slogdet(normals)[1]
        costs += (_TAILS + len(values)) * np.log1p(misfits[:, 0] / _TAILS) - 2 * _ODDS[rows]
        steps /= np.maximum(np.abs(steps).max(axis=1, keepdims=True) / _STRIDE, 1)
        scores = np.clip(scores + steps, -_FURTHEST, _FURTHEST)
        kept = np.sort(costs.argsort()[:count])
        rows, scores, trust = rows[kept], scores[kept], trust[kept]

    def at_nodes(weights: Floats, amounts: Floats) -> Floats:
        steps = amounts - weights[:, None] * scores
        likely = weights > _NEGLIGIBLE
        ends = np.stack([scores, scores + _NUDGE * steps], axis=1)[likely]
        start, end = _logs(rows[likely], ends, NODE_PLACES).swapaxes(0, 1)
        return np.asarray(weights[likely] @ start + (end - start).sum(axis=0) / _NUDGE)

    logs, slopes = _logs_and_slopes(rows, scores, np.vstack([places, NODE_PLACES[CHECKED]]))
    return Shapes(logs - (scores[:, None] @ slopes)[:, 0], slopes, _ODDS[rows], at_nodes)


def _logs_and_slopes(rows: Indices, scores: Floats, places: Floats) -> tuple[Floats, Floats]:
    logs = _logs(rows, scores[:, None] + _NUDGES, places)
    return logs[:, 0], (logs[:, 1:] - logs[:, :1]) / _NUDGE


def _logs(rows: Indices, scores: Floats, places: Floats) -> Floats:
    """The log brightness at places, (rows, k, n), for parameters in deviations, (rows, k, 6)."""
    parameters = _MEANS[rows, None] + _DEVIATIONS[rows, None] * scores
    parameters = parameters.transpose(2, 0, 1)[..., None]
    depth, wide, _, _, form, _ = np.exp(parameters)
    spot, shear = parameters[2:4], parameters[5]
    far_x, far_y = 1 + np.sqrt(spot * spot + 4e-4)  # rounded off, to have a slope at zero
    reach = wide * (far_x + np.sqrt(shear * shear + 1e-4) * far_y) ** 2 + far_y**2
    x, y = 2 * places.T[:, None, None] - 1 - spot
    x = (x + shear * y) ** 2 * (wide / reach)
    s, b, f = x + y * y / reach, np.exp(-depth), form / (1 + form)
    ends = np.searchsorted(_LAW[rows], np.arange(len(LAWS) + 1)).tolist()
    lights = [
        law.light(s[start:end], x[start:end], b[start:end], f[start:end])
        for law, start, end in zip(LAWS.values(), ends, ends[1:], strict=False)
        if end > start
    ]
    return np.asarray(np.log(np.maximum(np.concatenate(lights), _DIMMEST)))
