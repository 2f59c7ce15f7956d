"""Store a finely sampled curve as a ToneCurve that is true near black too."""

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.model.tone import ToneCurve

_STEPS = 8 * 255
SIGNALS = np.linspace(0, 1, _STEPS + 1)

# A knot at every third 8-bit code, at every code, at every half and at every quarter.
_STEP_COUNTS: tuple[int, ...] = (85, 255, 510, 1020)
# This many SIGNALS to either side of the first light are its onset.
_ONSET = 24
_GAMMA_COUNT = 7
# As shares of the light shown: near black, and from `_DIM` of white up, where a tint would show.
_DARK_TOLERANCE, _TOLERANCE, _DIM = 0.015, 0.002, 1e-3
# Enough of a rise from knot to knot for the curve to have an inverse.
_LEAST_RISE = 1e-9
_DIGITS = 10


def tabulated(drives: Floats, gamma: float, black: float) -> ToneCurve:
    """The shortest table that follows `drives` at SIGNALS, on a device with this share of `black`.

    Between black and the first knot a ToneCurve is a plain power, so a toe that is straighter than
    `gamma` needs a lower one. The highest that serves is taken, as its inverse tabulates best.
    """
    drives = np.maximum.accumulate(np.clip(drives, 0, 1))
    signals, step_counts = SIGNALS, _STEP_COUNTS
    if corner := _corner(drives, black):
        at = np.searchsorted(SIGNALS, corner)
        signals, drives = np.insert(SIGNALS, at, corner), np.insert(drives, at, drives[at - 1])
        step_counts = tuple(_with_knot_at(corner, steps) for steps in _STEP_COUNTS)
    allowed = _DARK_TOLERANCE * (np.minimum(drives, _DIM) + black) + _TOLERANCE * drives
    powers = np.linspace(gamma, 1, _GAMMA_COUNT)[:, None]

    def errors(knots: Floats, power: Floats, part: slice) -> Floats:
        positions = signals[part] * (knots.shape[-1] - 1)
        below = np.minimum(positions.astype(np.intp), knots.shape[-1] - 2)
        stored = knots[..., below] + (positions - below) * np.diff(knots)[..., below]
        return np.asarray(np.max(np.abs(stored**power - drives[part]) / allowed[part], axis=-1))

    # Most tables fail just where the light begins, so all are tried there first.
    first = max(int(np.searchsorted(drives, _DARK_TOLERANCE * black)) - _ONSET, 0)
    for steps in step_counts:
        tables = np.interp(np.linspace(0, 1, steps + 1), signals, drives) ** (1 / powers)
        for row in np.flatnonzero(errors(tables, powers, slice(first, first + 2 * _ONSET)) <= 1):
            if errors(tables[row], powers[row], slice(None)) <= 1:
                return _curve(powers[row, 0], tables[row])
    row = errors(tables, powers, slice(None)).argmin()
    return _curve(powers[row, 0], tables[row])


def at_every_code(drives: Floats, gamma: float) -> ToneCurve:
    """A table that follows `drives` at SIGNALS only where they are whole 8-bit codes."""
    return _curve(
        gamma, np.maximum.accumulate(np.clip(drives[:: _STEPS // 255], 0, 1)) ** (1 / gamma)
    )


def _corner(drives: Floats, black: float) -> float | None:
    """The signal at which a crushed channel starts to light, if it does so sharply."""
    lit = int(np.searchsorted(drives, _DARK_TOLERANCE * black / 10))
    if not 1 <= lit < _STEPS:
        return None
    rise = drives[lit + 1] - drives[lit]
    if drives[lit - 1] > rise / 4 or rise < _DARK_TOLERANCE * black / 4:
        return None
    return float(lit - min((drives[lit] - drives[lit - 1]) / rise, 0.999)) / _STEPS


def _with_knot_at(signal: float, least: int) -> int:
    """A number of even steps, a little over `least`, that puts a knot nearest to a signal.

    At 20,000:1, a corner that is rounded off over a quarter of a code can halve a lifted black.
    """
    counts = np.arange(least, least + least // 2)
    return int(counts[np.argmin(np.abs(np.rint(signal * counts) / counts - signal))])


def _curve(gamma: float, knots: Floats) -> ToneCurve:
    rising = knots + _LEAST_RISE * np.arange(len(knots))
    return ToneCurve(gamma, tuple(np.round(rising / rising[-1], _DIGITS).tolist()))
