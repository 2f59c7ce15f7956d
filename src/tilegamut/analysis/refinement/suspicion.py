"""Refuse readings that were not taken through this result's corrections.

A missing correction can look just like a drift: both may be a linear change. But a lamp drifts
little, and in few ways. So each other account of what was sent is weighed against the expected
one, each with whatever drift it needs, and only a far likelier one is believed.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from tilegamut.analysis.refinement.case import Case, Followed
from tilegamut.analysis.refinement.drift import Seen
from tilegamut.analysis.refinement.player import Player
from tilegamut.analysis.refinement.routes import as_signal
from tilegamut.analysis.verification.causes import MOST_DRIFT
from tilegamut.common.arrays import Floats, Indices
from tilegamut.errors import OptionError
from tilegamut.model.colour import XYZ_to_xy
from tilegamut.model.finding import some_names
from tilegamut.model.signal import Signal
from tilegamut.result import Result

_UNCORRECTED = (
    "the readings of {} are those of no correction at all. Load the corrections, and measure "
    "through them. Readings without a correction go to `tilegamut optimize`, with --like"
)
_NO_MAPS = (
    "the readings of {} are those of the tables alone. Load the gain and lift maps too, and "
    "measure again"
)
_OLDER = (
    "the readings of {} were taken through an older correction than this result's. Load this "
    "result's corrections and measure again, or refine the older result with them"
)
_LISTED_FULL = (
    "the patches of {} seem to run from 0 to 1, but this result is for video range. List the "
    "values as they were sent"
)
_LISTED_VIDEO = (
    "the patches of {} seem to be listed in video range, but this result is for full range. List "
    "the values that went into the correction"
)
_OTHER_RANGE = (
    "the readings of {} are those of a device that is not set to the range of its correction. "
    "Set both to the same, full or video, and measure again"
)
_OTHER_UNIT = (
    "the readings of {} are {:.3g} times as bright as expected. Give them in the unit of the "
    "first measurement; --luminance (luminance=) scales a file that is normalised"
)
_OTHER_WHITE = (
    "the white of {} has moved by {:.3f} in x, y, which is more than a lamp drifts. Check its "
    "picture mode and that the correction is loaded, or measure it afresh for `tilegamut optimize`"
)
_UNLIKE = (
    "the readings of {} miss the colours that were sent by ΔE2000 {:.1f}, even after a drift. "
    "Check that each is beside its own patch, and give the --source and --range that were played"
)
_OVERRIDE = ". If you are sure of them, add --trust (trust=True)"

# The log of the odds at which another account is believed.
_CONVINCING = 7.0
_MOST_COMPARED = 40
_POWERS = np.geomspace(0.75, 1.33, 11).tolist()
_OF_RANGE = (_LISTED_FULL, _LISTED_VIDEO, _OTHER_RANGE)
# Of the median ΔE2000 that is missed: a clear share of another, and what a meter may cause.
_CLEARLY, _MISREAD = 0.6, 0.6
# In ΔE2000, mean and worst. Up to this, it does not matter whether a correction was loaded.
_CLOSE = (0.5, 1.0)
_MOST_SHIFT = 0.025
_NORMALISED, _SURELY_OTHER = (1.0, 100.0), 0.03
# The median ΔE2000 that no model is off by, even in a range where few patches were read.
_UNLIKE_ANY = 10.0
_VIDEO = Signal(range="video")


class Doubt(NamedTuple):
    """Another account of what was `sent`, and the log of the odds in its favour."""

    odds: float
    message: str
    sent: Floats
    is_harmless: bool


def doubts(case: Case, sent: Floats, player: Player, older: Sequence[Result]) -> list[Doubt]:
    """The other accounts that come anywhere near the readings."""
    seen, found = case.seen(sent), []
    rough = float(np.median(case.rough_errors(seen)))

    @cache
    def expected(rows: tuple[int, ...]) -> tuple[float, float]:
        return _evidence(case, seen, np.array(rows))

    for message, other in _accounts(case, sent, player, older):
        rival = case.seen(other)
        left = float(np.median(case.rough_errors(rival)))
        is_clear = left < _CLEARLY * rough
        if left > rough / _CLEARLY + _MISREAD:
            continue
        # No gain can mimic a wrong range, but a wrong gamma nearly does.
        if message in _OF_RANGE and not (is_clear and left < _CLEARLY * _any_gamma(case, sent)):
            continue
        apart = case.errors(seen.shown, rival.shown)
        # Within the model's own error, the older correction fits better as often as not.
        if message == _OLDER and apart.mean() <= case.usual_error:
            continue
        rows = case.rows_to_compare(rival, _MOST_COMPARED)
        # That a lamp has not drifted at all proves little, unless it has only just been followed.
        which = int(message == _OLDER)
        ours, theirs = expected(tuple(rows))[which], _evidence(case, rival, rows)[which]
        is_close = bool(apart.mean() <= _CLOSE[0] and apart.max() <= _CLOSE[1])
        # Where both accounts miss by much, the model is too poor for fine odds to mean anything.
        odds = (theirs - ours) * (1 if is_clear else (_MISREAD / max(left, _MISREAD)) ** 2)
        found.append(Doubt(odds, message, other, is_close and message != _OLDER))
    return found


def _any_gamma(case: Case, sent: Floats) -> float:
    """The least median error that is left, if curves that were never tested may be any power."""
    powers = [1.0] if case.usual_error else _POWERS
    return min(float(np.median(case.rough_errors(case.seen(sent**power)))) for power in powers)


def _evidence(case: Case, seen: Seen, rows: Indices) -> tuple[float, float]:
    return case.comparison(seen, rows).evidence(seen.shown[rows])


def _accounts(
    case: Case, sent: Floats, player: Player, older: Sequence[Result]
) -> Iterator[tuple[str, Floats]]:
    correction, send = player.correction(case.index), player.send
    rgb, at, is_video = case.readings.rgb, case.at, correction.signal.range == "video"
    if correction.channels == 3:
        yield _UNCORRECTED, as_signal(correction, rgb)
        if is_video:
            yield _UNCORRECTED, rgb
    if correction.maps:
        yield _NO_MAPS, send(correction, rgb, None)
    for each in older:
        yield _OLDER, send(player.correction_of(each, case.index), rgb, at)
    black, white = _VIDEO.levels()
    if is_video:
        yield _LISTED_FULL, send(correction, _VIDEO.to_range(rgb), at)
    else:
        yield _LISTED_VIDEO, send(correction, np.clip((rgb - black) / (white - black), 0, 1), at)
    yield _OTHER_RANGE, _VIDEO.to_range(sent)
    yield _OTHER_RANGE, np.clip((sent - black) / (white - black), 0, 1)


def settled(cases: Sequence[Case], found: Sequence[list[Doubt]]) -> dict[int, Floats]:
    """Raise the likeliest fault. Return what was sent instead, where nobody could see it."""
    instead: dict[int, Floats] = {}
    suspects: dict[str, list[Case]] = {}
    for case, some in zip(cases, found, strict=True):
        best = max(some, key=lambda doubt: doubt.odds, default=None)
        if best and best.odds > _CONVINCING and best.is_harmless:
            instead[case.index] = best.sent
        elif best and best.odds > _CONVINCING:
            suspects.setdefault(best.message, []).append(case)
    # Files are loaded for a whole wall at once, so what is faint in each device adds up.
    for message in (_UNCORRECTED, _OLDER):
        odds = [_odds_of(message, some) for some in found]
        if sum(odds) > _CONVINCING and set(suspects) <= {message}:
            named = suspects.get(message, [])
            pairs = zip(cases, odds, strict=True)
            suspects[message] = [case for case, own in pairs if own > 0 or case in named]
    if suspects:
        raise _refusal(*max(suspects.items(), key=lambda each: len(each[1])))
    return instead


def _odds_of(message: str, found: list[Doubt]) -> float:
    odds = [each.odds * (not each.is_harmless) for each in found if each.message == message]
    return max([*odds, -_CONVINCING])


def check_unit(case: Case, sent: Floats) -> None:
    gain = case.gain(case.seen(sent))
    whites = case.readings.XYZ[case.readings.XYZ[:, 1].argmax(), 1] / np.array(_NORMALISED)
    is_normalised = np.abs(whites - 1).min() < 1e-7 and abs(gain - 1) > _SURELY_OTHER
    if is_normalised or not 1 / MOST_DRIFT <= gain <= MOST_DRIFT:
        raise _refusal(_OTHER_UNIT, [case], gain)


def check_drift(followed: Followed) -> None:
    """Refuse what is no drift, and readings that the drifted model is nowhere near."""
    case, matrix, errors = followed.case, followed.drift.matrix, followed.errors
    white = case.device.white
    if (typical := float(np.median(errors))) > _UNLIKE_ANY + case.usual_error:
        raise _refusal(_UNLIKE, [case], typical)
    if (shift := float(np.abs(XYZ_to_xy(white @ matrix) - XYZ_to_xy(white)).max())) > _MOST_SHIFT:
        raise _refusal(_OTHER_WHITE, [case], shift)


def _refusal(message: str, cases: Sequence[Case], *figures: float) -> OptionError:
    text = message.format(some_names([case.name for case in cases]), *figures)
    return OptionError(text + _OVERRIDE, [case.index for case in cases])
