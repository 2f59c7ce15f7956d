"""Recognise the usual reasons why readings miss their target."""

from tilegamut.analysis.verification.differences import DeviceDifferences
from tilegamut.analysis.verification.subjects import Subject
from tilegamut.common.arrays import Floats
from tilegamut.model.colour import delta_E_2000

UNCORRECTED = "The readings of {} are those of no correction at all. Was the correction loaded?"
NO_MAPS = "The readings of {} are those of the tables alone. Were the gain and lift maps loaded?"
_FULL_RANGE = "The patches of {} seem to run from 0 to 1; list the video-range values as sent."
_SCALED = "The readings of {} are all too bright or too dark. Are they in the same unit as before?"
DRIFTED = (
    "The readings of {} are all too bright or too dark. Has a lamp drifted, and are they in the "
    "same unit as before?"
)
_OTHER_SCALE = 0.1
# A lamp is not believed to have drifted by a greater factor than this.
MOST_DRIFT = 1.5


def likely_cause(
    subject: Subject, found: DeviceDifferences, tolerance: float, white: Floats
) -> str | None:
    """The fault that explains the readings far better than their target does, if any."""
    expected, signal = [], subject.correction.signal
    # A small correction that is missing may stay within the tolerance, and must still be caught.
    if found.worst > tolerance / 2:
        expected += [(UNCORRECTED, XYZ) for XYZ in subject.uncorrected()]
    if found.worst > tolerance:
        if (XYZ := subject.without_maps()) is not None:
            expected.append((NO_MAPS, XYZ))
        if signal.range == "video":
            expected.append((_FULL_RANGE, subject.target(signal.to_range(found.rgb))))
        if (wanted := found.target[:, 1].sum()) > 0:
            scale = found.measured[:, 1].sum() / wanted
            if abs(scale - 1) > _OTHER_SCALE:
                is_drift = 1 / MOST_DRIFT <= scale <= MOST_DRIFT
                expected.append((DRIFTED if is_drift else _SCALED, found.target * scale))
    misfits = [
        (float(delta_E_2000(found.measured, XYZ, white).mean()), cause) for cause, XYZ in expected
    ]
    misfit, cause = min(misfits, key=lambda each: each[0], default=(found.mean, None))
    return cause if misfit < found.mean / 2 else None
