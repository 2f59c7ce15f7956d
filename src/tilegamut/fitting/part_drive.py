"""Work full primaries out from readings of them below full drive, such as at 75 %, and white."""

from typing import NamedTuple

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.model.finding import Finding
from tilegamut.model.readings import Readings

# From lower down, the black and the meter's noise would decide the primaries.
_LEAST_SIGNAL = 0.4
# The gammas of ordinary displays. Outside them, white is boosted or limited, or a ramp is clipped.
_USUAL_GAMMAS = (1.7, 2.9)
_ADDS_UP = 0.03


class PartDrive(NamedTuple):
    """The light above black of each channel at full drive, and at the `signals` that were read."""

    edges: Floats
    signals: Floats
    gains: Floats
    # The grey at the same signal over the sum of the three, if it was read.
    grey_ratio: float | None


def from_part_drive(patches: Readings, black: Floats) -> PartDrive | None:
    """Scale each channel's highest reading until the three add up to white; None if none can."""
    rgb, white = patches.rgb, patches.at(1)
    pure = np.where(rgb == rgb.sum(axis=1, keepdims=True), rgb, 0)
    signals, read = pure.max(axis=0), patches.XYZ[pure.argmax(axis=0)] - black
    if white is None or signals.min() < _LEAST_SIGNAL or np.linalg.matrix_rank(read) < 3:
        return None
    gains = np.linalg.solve(read.T, white - black)
    if gains.min() <= 0:
        return None
    gains = np.where(signals == 1, 1, gains)
    grey = patches.at(signals)
    ratio = None if grey is None else float((grey - black)[1] / read[:, 1].sum())
    return PartDrive(gains[:, None] * read, signals, gains, ratio)


def part_drive_findings(patches: Readings, black: Floats) -> list[Finding]:
    """Say that the primaries were worked out, as a warning if the readings cast doubt on them."""
    if not (found := from_part_drive(patches, black)):
        return []
    below = found.signals < 1
    gammas = -np.log(found.gains[below]) / np.log(found.signals[below])
    text = (
        f"red, green or blue was read only at {found.signals.min():.0%} of full signal, so the "
        "primaries were scaled to add up to white."
    )
    doubt = ""
    if found.grey_ratio is None:
        doubt = " With no grey at that signal, nothing shows that they do add up."
    elif abs(found.grey_ratio - 1) > _ADDS_UP:
        doubt = f" But the grey at that signal is {found.grey_ratio:.2f} times their sum."
    elif (odd := gammas[(gammas < _USUAL_GAMMAS[0]) | (gammas > _USUAL_GAMMAS[1])]).size:
        doubt = f" That takes a gamma of {odd[0]:.1f}, as if white were boosted or clipped."
    remedy = "Measure red, green and blue at full signal too."
    return [
        Finding.about(patches.name, "primaries-estimated", text + doubt, remedy, is_note=not doubt)
    ]
