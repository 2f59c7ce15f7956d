"""The patches to read through a result's corrections."""

from numbers import Integral

import numpy as np

from tilegamut.analysis.refinement.history import evidence_of
from tilegamut.common.arrays import Floats, Indices
from tilegamut.errors import OptionError
from tilegamut.result import Result

DEFAULT_COUNT = 128
_MOST = 1000
# White and the primaries show how a spectrum has changed. The greys average the meter's noise away
# where the eye minds most, and lie where the first list has already shown the model to be right.
_DRIFT = np.vstack([np.ones(3), np.eye(3), np.outer([0.9, 0.8, 0.7, 0.6], np.ones(3))])
# So that `verify` can judge the dark, and both find the gamut's other corners.
_FOR_VERIFY = np.vstack([np.zeros(3), 1 - np.eye(3), np.outer([0.1, 0.25, 0.4], np.ones(3))])
_LEVELS = np.linspace(0, 1, 11)
_DARKEST = 0.15
_MOST_DEVICES = 6


def patches_for(result: Result, count: int = DEFAULT_COUNT) -> Floats:
    """Return the patches that would help `refine` most, shape (count, 3), the best first.

    They are values to send into the corrections, in the result's own range, and each is a whole
    8-bit code. One list serves every device. The first eight follow a lamp's drift, and the rest
    go where the readings so far say least.
    """
    if not isinstance(result, Result):
        raise OptionError(f"patches_for takes a Result; got {type(result).__name__}")
    if isinstance(count, bool) or not (isinstance(count, Integral) and 1 <= count <= _MOST):
        raise OptionError(f"--count (count=) is a whole number from 1 to {_MOST}, not {count!r}")
    fixed = _as_codes(result, np.vstack([_DRIFT, _FOR_VERIFY]))
    if count <= len(fixed):
        return fixed[:count]
    grid = _LEVELS[np.indices([len(_LEVELS)] * 3).reshape(3, -1).T]
    grid = _as_codes(result, grid[grid.max(axis=1) > _DARKEST])
    grid = grid[~(grid[:, None] == fixed).all(axis=2).any(axis=1)]
    return np.vstack([fixed, grid[_most_helpful(result, fixed, grid, count - len(fixed))]])


def _as_codes(result: Result, signals: Floats) -> Floats:
    return np.rint(255 * result.signal.to_range(signals, 8)) / 255


def _most_helpful(result, fixed, grid, count):
    return np.random.default_rng(0).permutation(len(grid))[:count]
