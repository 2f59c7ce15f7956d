"""The ways in which a picture is expected to fall off, as a few thousand examples.

Nine places fix a surface's slopes and curvatures, but not how it goes on to the corners. The
examples that agree with the readings do.
"""

from functools import cache

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.common.grids import nodes

NODES = 33
_EXAMPLES = 2048
# One irrational step for each parameter spreads the examples evenly, the same on every run.
_STEPS = np.sqrt([2, 3, 5, 7, 11, 13, 17]) % 1


def falloffs(places: Floats) -> Floats:
    """The logarithm of each example's brightness at places (n, 2), shape (examples, n)."""
    draws = (np.arange(1, _EXAMPLES + 1)[:, None] * _STEPS % 1).T[:, :, None].astype(np.float32)
    kind, depth, wide, spread, across, down, form = draws
    x, y = (2 * places - 1).T.astype(np.float32)
    depth = 0.02 + 0.55 * depth
    # The share of the falloff that runs across: a half in the picture, 0.76 on a 16:9 screen.
    wide = 0.35 + 0.5 * wide
    # A lens is shifted further up or down than sideways.
    xx = wide * (x - spread * 0.5 * (2 * across - 1)) ** 2
    yy = (1 - wide) * (y - spread * (2 * down - 1)) ** 2
    squares = xx + yy
    reach = wide * (1 + spread * 0.5 * abs(2 * across - 1)) ** 2
    reach = reach + (1 - wide) * (1 + spread * abs(2 * down - 1)) ** 2
    xx, yy, squares = xx / reach, yy / reach, squares / reach
    logs = np.empty_like(squares)
    laws = (
        (0.25, lambda s, d, f, *_: -2 * np.log1p(((1 - d) ** -0.5 - 1) * s)),  # cos⁴
        (0.40, lambda s, d, f, *_: np.log1p(-d) * s),  # Gaussian
        (0.55, lambda s, d, f, *_: np.log1p(-d * s)),  # r²
        (0.75, lambda s, d, f, *_: np.log1p(-d * s * (1 + np.minimum(1.3 * f, 1) * (s - 1)))),
        (
            0.92,
            lambda s, d, f, *_: np.log1p(
                -d * np.expm1(-(0.3 + 4 * f) * s) / np.expm1(-(0.3 + 4 * f))
            ),
        ),
        (1.00, lambda s, d, f, a, b: np.log1p(-d * a) + np.log1p(-d * b)),
    )
    low = 0.0
    for high, law in laws:
        chosen = (kind[:, 0] >= low) & (kind[:, 0] < high)
        logs[chosen] = law(*(one[chosen] for one in (squares, depth, form, xx, yy)))
        low = high
    return logs.astype(np.float64)


@cache
def falloffs_at_nodes() -> Floats:
    """`falloffs` at the nodes of a fitted field."""
    return falloffs(nodes(NODES, NODES).reshape(-1, 2))
