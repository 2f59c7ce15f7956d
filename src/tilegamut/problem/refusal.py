"""Say why a wall's readings cannot be solved as they are, and what would help."""

import numpy as np

from tilegamut.common.arrays import DeviceArray
from tilegamut.common.printable import rounded_up
from tilegamut.errors import DeviceError
from tilegamut.model.gamut import CORNER_NAMES
from tilegamut.problem.columns import wrong_columns
from tilegamut.problem.faults import find_faults, unsound

# Up to this many devices, the best ones to drop can be searched for.
SMALL_WALL = 64
MOST_OUTLIERS = 0.5

_DEAD_CHANNEL = 1e-4  # of the device's largest reading
_USABLE_RANGE = (1e-55, 1e55)


def option_to_drop(count: int, total: int) -> str | None:
    """The option that leaves out `count` of `total` devices, if there is one."""
    if total <= SMALL_WALL:
        return f"--drop {count} (drop_devices in Python)" if count < total else None
    fraction = rounded_up(count / total)
    shown = np.format_float_positional(fraction)
    return f"--outliers {shown} (drop_outliers in Python)" if fraction <= MOST_OUTLIERS else None


def unsound_device(
    devices: DeviceArray, index: int, name: str, position: int, threads: int | None
) -> DeviceError:
    """Say why the survey refused the device at `index`, and how many more there are."""
    message = f"{name}: {_fault(devices[index].astype(np.float64))}"
    if columns := wrong_columns(devices):
        return DeviceError(f"{message}. {columns}", [position])

    faults = find_faults(devices, threads)
    count = len(faults.positions) if faults else int(unsound(devices, threads).sum())
    verb, them = ("are", "them") if count > 1 else ("is", "it")
    if len(devices) > 1:
        message += f". In all, {count:,} of {len(devices):,} devices {verb} unread or faulty"
    message += f". Measure {them} again"
    if faults and (option := option_to_drop(count, len(devices))):
        marking = "set what is infinite to NaN and " if np.isinf(devices[index]).any() else ""
        message += f", or {marking}leave {them} out with {option}"
    return DeviceError(message, [position])


def _fault(readings: DeviceArray) -> str:
    for patch, colour in zip(CORNER_NAMES, readings, strict=False):
        if not np.isfinite(colour).all():
            return f"{patch} is not finite: XYZ = {colour.tolist()}"
    size = np.abs(readings).max()
    if size and not _USABLE_RANGE[0] < size < _USABLE_RANGE[1]:
        return f"readings of about {size:.0e} are out of range for any unit of light"
    edges = np.abs(readings[1:] - readings[0]).max(axis=1)
    dead = [CORNER_NAMES[1 + k] for k in range(3) if edges[k] <= _DEAD_CHANNEL * size]
    cause = (
        f"{' and '.join(dead)} cannot be told from black (a dead or stuck channel?)"
        if dead
        else "one primary is a mixture of the other two (a patch measured twice?)"
    )
    return f"its gamut is flat, because {cause}"
