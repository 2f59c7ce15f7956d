"""Tell a meter's noise around a zero black from a black that is really there.

No light has a negative X, Y or Z. So where many blacks read below zero, those readings are noise
alone, and their mirror image says how far above zero noise reaches. Software that clips them leaves
a mark as well: zeros in some of X, Y and Z but not in others, or blacks of every colour that fade
into zero. A real black has one colour, and stays clear of zero.
"""

import math
from typing import NamedTuple

import numpy as np

from tilegamut.common.arrays import DeviceArray, Floats
from tilegamut.common.printable import rounded_up
from tilegamut.model.device import Device
from tilegamut.problem.typical import median_device, sampled

LEAST_DEVICES = 4
# Of the blacks' X, Y and Z. A fifth are negative where the true black is 0.84 of the noise.
LEAST_BELOW_ZERO = 0.2
# Of white. No meter is worse.
MOST_NOISE = 0.01

_LEAST_NEGATIVES = 3
_NOTABLE_BELOW_ZERO = 0.005
# In standard deviations, beyond the largest value that so many readings are expected to hold.
_SAFETY = 2.0
# Clipping three camera channels leaves an eighth of the blacks at zero, and clipping one a half.
_CLIPPED_TO_ZERO = (0.08, 0.65)
_LEAST_TO_SEE_FADING = 32
# The mean square over the squared mean is π/2 for half a bell curve, and 2 for an exponential.
_LONG_TAILS = 1.78
_LEAST_TO_SEE_TAILS = 200


class BlackNoise(NamedTuple):
    """Blacks within `floor` of zero may be noise of this standard `deviation`.

    If it is not `all_there_is`, the blacks also hold some light, and must be left as they are.
    """

    floor: float
    deviation: float
    all_there_is: bool


def black_noise(array: DeviceArray, objects: tuple[Device, ...] | None) -> BlackNoise | None:
    """The noise in the blacks, if they show any."""
    is_small = len(array) < _LEAST_TO_SEE_FADING and not objects
    if is_small and all(min(one) > 0 or not any(one) for one in array[:, 0].tolist()):
        return None  # what follows would take longer than the solve
    chosen = sampled(len(array))
    blacks = array[chosen, 0].astype(np.float64)
    if objects:
        blacks = np.array([_black_as_read(objects[position]) for position in chosen])
    blacks = blacks[np.isfinite(blacks).all(axis=1)]
    if len(blacks) < LEAST_DEVICES:
        return None

    negatives = np.count_nonzero(blacks < 0)
    if negatives >= _LEAST_NEGATIVES:
        noise = _signed_noise(blacks, array)
    elif _looks_clipped(blacks):
        deviation, floor = _reach(blacks, len(array))
        noise = BlackNoise(floor, deviation, True)
    else:
        return None
    typical = median_device(array)
    if noise and noise.deviation <= MOST_NOISE * (typical[1:] - typical[0]).sum(axis=0).max():
        return noise._replace(floor=rounded_up(noise.floor))
    return None


def _black_as_read(device: Device) -> Floats:
    """Fitting raises a negative black to zero, but keeps the reading."""
    if device.readings and not device.gamut.black.all():
        black = (device.fit.kept(device.readings) if device.fit else device.readings).at(0)
        if black is not None:
            return black
    return device.gamut.black


def _signed_noise(blacks: Floats, array: DeviceArray) -> BlackNoise | None:
    share = np.count_nonzero(blacks < 0) / np.count_nonzero(blacks)
    if not _NOTABLE_BELOW_ZERO <= share < 1:
        return None
    deviation, floor = _reach(-blacks, len(array))
    centre = max(float(np.median(blacks, axis=0).max()), 0.0)
    if share < LEAST_BELOW_ZERO:
        spread = float(np.median(np.abs(blacks - np.median(blacks, axis=0)), axis=0).max()) / 0.6745
        return BlackNoise(centre + floor * max(spread / deviation, 1), deviation, False)

    # Noise with long tails shows them below zero too. What lies far beyond is a bad reading.
    every = array[:, 0]
    deepest = -float(every.min(initial=0, where=every > -5 * floor))
    floor = max(floor + min(centre, 1.5 * deviation), 1.5 * deepest)
    within = blacks[(np.abs(blacks) <= floor).all(axis=1)]
    if len(within) < LEAST_DEVICES:
        return None
    allowed = within.std(axis=0, ddof=1) * (1 + 3 / math.sqrt(len(within)))
    return BlackNoise(floor, deviation, bool((within.mean(axis=0) <= allowed).all()))


def _reach(values: Floats, count: int) -> tuple[float, float]:
    """From the positive half of some noise: its deviation, and a bound on `count` such blacks."""
    halves = [column[column > 0] for column in values.T if column.max() > 0]
    halves = [half[half <= 10 * np.median(half)] for half in halves]
    deviation = max(math.hypot(*half) / math.sqrt(len(half)) for half in halves)
    uncertainty = 1 + 3 / sum(map(len, halves))
    rarity = math.log(3 * count)
    reach = math.sqrt(2 * rarity) + _SAFETY
    scaled = np.concatenate([half / half.mean() for half in halves])
    if len(scaled) >= _LEAST_TO_SEE_TAILS and np.mean(scaled**2) > _LONG_TAILS:
        reach = max(reach, (rarity + 2 * _SAFETY) / math.sqrt(2))
    return deviation, deviation * uncertainty * reach


def _looks_clipped(blacks: Floats) -> bool:
    is_zero = blacks <= 0
    is_lit = ~is_zero.all(axis=1)
    if is_zero[is_lit].any(axis=0).all() and is_zero[is_lit].mean() >= LEAST_BELOW_ZERO:
        return True
    least, most = _CLIPPED_TO_ZERO
    if len(blacks) < _LEAST_TO_SEE_FADING or not least <= 1 - is_lit.mean() <= most:
        return False
    lit = np.maximum(blacks[is_lit], 0)
    sums = lit.sum(axis=1)
    faintest, median = np.quantile(sums, [0.1, 0.5])
    return bool(faintest < median / 3 and (lit / sums[:, None]).std(axis=0).max() > 0.1)
