"""Signal codes on any of the usual scales, brought to 0–1."""

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.model.finding import Finding
from tilegamut.readers.record import Source

_FULL_SCALES = (1, 100, 255, 1023, 4095, 65535)
_VIDEO_RANGES = ((16, 235), (64, 940), (256, 3760), (4096, 60160))
# Video range with its whites above white, PsychoPy's scale, and MATLAB's, which counts from one.
_OTHER_RANGES = ((16, 255), (64, 1023), (64, 1019), (-1, 1), (1, 256), (1, 1024))
_ROUNDING = 1e-4


def codes_to_signals(
    codes: Floats, source: Source, stated: float | None = None
) -> tuple[Floats, tuple[Finding, ...]]:
    """Return the signals, and remarks. `stated` is the full scale that the file gives, if any."""
    low, high, remarks = signal_range(codes, source, stated)
    return to_signals(codes, low, high), remarks


def to_signals(codes: Floats, low: float, high: float) -> Floats:
    signals = (codes - low) / (high - low)
    ends = np.round(signals) + 0.0  # adding zero turns −0 into 0
    return np.where(np.abs(signals - ends) <= _ROUNDING, ends, signals)


def signal_range(
    codes: Floats, source: Source, stated: float | None = None
) -> tuple[float, float, tuple[Finding, ...]]:
    """Return the codes of black and of a full signal, and remarks."""
    low, high = float(codes.min()), float(codes.max())
    if source.signal_max is None and _is_video(low, high, stated):
        text = (
            f"the signals are video-range codes, {low:g}–{high:g}, which were read as running "
            "from black to full."
        )
        remedy = "Send video range, and export the corrections for video range."
        return low, high, (Finding("video-codes", text, remedy),)
    # Greys alone may just start above black. In a colour, the lowest code means off.
    has_colour = low < 0 or bool((np.ptp(codes, axis=-1) == high - low).any())
    if source.signal_max is None and (low, high) in _OTHER_RANGES and has_colour:
        text = f"the signals run from {low:g} to {high:g}, which was read as from black to full."
        remedy = (
            "The corrections are for signals of 0–1 over that range; convert what you send. If "
            "black is 0, give the full signal with --signal-max (signal_max=)."
        )
        return low, high, (Finding("signal-range", text, remedy),)
    if stated == 100 and high == 1:  # fractions under a percent heading, as spreadsheets store them
        stated = 1
    full = source.signal_max or stated or usual_full_scale(high)
    if full is None:
        raise source.error(
            f"the highest signal is {high:g}, so the scale is unclear (0–1, 0–100, 0–255 or "
            "0–1023?); give the full signal with --signal-max (signal_max=)"
        )
    if low < -_ROUNDING * full or high > (1 + _ROUNDING) * full:
        raise source.error(
            f"signals run from {low:g} to {high:g}, outside the scale 0–{full:g}; correct them, "
            "or give the full signal with --signal-max (signal_max=)"
        )
    return 0, full, ()


def _is_video(low: float, high: float, stated: float | None) -> bool:
    """As codes, or as shares of the highest code in 0–1 or in percent."""
    shares = (abs(low / full - 0.0626) + abs(high / full - 0.92) for full in (1, 100))
    return (stated != 100 and (low, high) in _VIDEO_RANGES) or min(shares) < 0.002


def usual_full_scale(highest: float) -> float | None:
    """The scale whose full signal is `highest`, if it is a usual one."""
    return next((full for full in _FULL_SCALES if abs(highest / full - 1) <= _ROUNDING), None)


def is_identity(curves: Floats) -> bool:
    """Whether video-card curves, shape (entries, 3) in 0–1, stay within a code of doing nothing."""
    return bool(np.abs(curves - np.linspace(0, 1, len(curves))[:, None]).max() <= 1 / 255)
