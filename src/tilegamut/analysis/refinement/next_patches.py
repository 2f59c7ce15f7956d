"""The patches to read through a result's corrections."""

from numbers import Integral

import numpy as np

from tilegamut.analysis.refinement.history import evidence_of
from tilegamut.analysis.refinement.routes import as_signal
from tilegamut.common.arrays import Floats, Indices
from tilegamut.correction.cube_grid import evenly_spread
from tilegamut.errors import OptionError
from tilegamut.fitting.residual.ranking import most_helpful
from tilegamut.model.device import Device
from tilegamut.result import Result

DEFAULT_COUNT = 128
_MOST, _CANDIDATES = 500, 600
# White and the primaries show how a spectrum has changed. The greys average the meter's noise away
# where the eye minds most, and lie where the first list has already shown the model to be right.
_DRIFT = np.vstack([np.ones(3), np.eye(3), np.outer([0.9, 0.8, 0.7, 0.6], np.ones(3))])
# So that `verify` can judge the dark, and both find the gamut's other corners.
_FOR_VERIFY = np.vstack([np.zeros(3), 1 - np.eye(3), np.outer([0.1, 0.25, 0.4], np.ones(3))])
_BEYOND = 1.12  # so that some lie on the faces, where the worst errors are
_DARKEST = 0.15
_MOST_DEVICES = 3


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
    # Spread evenly but on no grid, so that each patch also tries the curves at new signals.
    others = np.clip(_BEYOND * (evenly_spread(_CANDIDATES) - 0.5) + 0.5, 0, 1)
    others = np.unique(_as_codes(result, others[others.max(axis=1) > _DARKEST]), axis=0)
    patches = np.vstack([fixed, others[~(others[:, None] == fixed).all(axis=2).any(axis=1)]])
    return patches[_most_helpful(result, patches, len(fixed), count)]


def _as_codes(result: Result, signals: Floats) -> Floats:
    return np.rint(255 * result.signal.to_range(signals, 8)) / 255


def _most_helpful(result: Result, patches: Floats, fixed: int, count: int) -> Indices:
    """A few devices choose for all. One that is never fitted again only asks for an even spread."""
    kept = np.delete(np.arange(len(result.wall)), result.dropped)
    devices, sent, read = [], [], []
    for index in kept[:: -(-len(kept) // _MOST_DEVICES)].tolist():
        correction = result.correction(index)
        is_fitted = correction.stages is not None
        devices.append(correction.device if is_fitted else Device("", result.gamut))
        sent.append(as_signal(correction, correction(patches) if is_fitted else patches))
        read.append(evidence_of(result, index).rgb)
    return most_helpful(devices, sent, count, read=read, fixed=fixed)
