"""What the readings leave open about a white boost, where that would show on the wall."""

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.fitting import boost_laws
from tilegamut.fitting.boost_laws import Rise
from tilegamut.fitting.onset import TOE_DRIVE
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.device import Device
from tilegamut.model.finding import Finding
from tilegamut.model.stages import Boost

# In ΔE2000: a grey that is this far out fails verification.
_MATTERS = 2.0
_GREYS_TO_ADD = 10


def boost_doubts(device: Device, rise: Rise | None, rgb: Floats) -> tuple[Finding, ...]:
    """The findings on a device that was fitted to the patches `rgb`, with this `rise` if any."""
    boost = device.shape.as_boost() if device.shape else None
    if not boost:
        return ()
    return (*(_on_onset(device, rise, rgb) if rise else ()), *_on_least_channel(device, boost))


def _on_onset(device: Device, rise: Rise, rgb: Floats) -> list[Finding]:
    """Warn if laws that explain the patches about equally well give visibly different greys."""
    codes = np.arange(256)
    drives = _grey_drives(device, codes / 255)
    least = drives.min(axis=1)
    taken, *extremes = (
        _shown(device, drives, np.interp(least, levels, boost_laws.AMOUNTS)) for levels in rise
    )
    doubt = delta_E_2000(np.array(extremes), taken, device.gamut.white).max(axis=0)
    doubt[least < 2 * TOE_DRIVE] = 0  # the tone curves take up whatever the law misses there
    if doubt.max() <= _MATTERS:
        return []
    first, last = codes[doubt > _MATTERS / 4][[0, -1]]
    read = np.rint(255 * rgb[np.ptp(rgb, axis=1) == 0, 0])
    unread = np.setdiff1d(codes[first : last + 1], read)
    if not len(unread):
        return []
    # From the top down, since the boost is steepest if it sets in last.
    wanted = unread[::-1][:: -(-len(unread) // _GREYS_TO_ADD)][::-1]
    text = (
        f"the readings do not show just where the white boost sets in, so greys from code {first} "
        f"to {last} may be out by up to ΔE2000 {doubt.max():.1f}. That shows whether or not the "
        "wall keeps the boost."
    )
    remedy = (
        f"Also measure the greys at codes {', '.join(map(str, wanted))} of 255, or turn the "
        "boost off."
    )
    return [Finding.about(device.name, "boost-uncertain", text, remedy)]


def _on_least_channel(device: Device, boost: Boost) -> list[Finding]:
    """Greys cannot tell the least drive from the least signal, which differ if the curves do."""
    greys = np.outer(np.linspace(0, 1, 512), np.ones(3))
    drives = np.vstack([greys, device.XYZ_to_drive(device.gamut.rgb_to_XYZ(greys))])
    by_signal = _grey_drives(device, device.drive_to_signal(drives).min(axis=1))
    taken, other = (
        _shown(device, drives, np.interp(each.min(axis=1), boost.levels, boost.amounts))
        for each in (drives, by_signal)
    )
    doubt = delta_E_2000(taken, other, device.gamut.white).max()
    if doubt <= _MATTERS:
        return []
    text = (
        "the white boost is taken to follow the least of the three linear drives. The channels' "
        "curves differ, so if it follows the least signal instead, corrected greys are out by up "
        f"to ΔE2000 {doubt:.1f}."
    )
    remedy = (
        "Check the greys with `tilegamut verify`. If they fail, give the channels one gamma in the "
        "device's menu, or turn the boost off, and measure again."
    )
    return [Finding.about(device.name, "boost-assumed", text, remedy, is_note=True)]


def _grey_drives(device: Device, signals: Floats) -> Floats:
    return np.column_stack([curve.signal_to_drive(signals) for curve in device.curves])


def _shown(device: Device, drives: Floats, amounts: Floats) -> Floats:
    extra = device.white - device.gamut.white
    return np.asarray(device.gamut.rgb_to_XYZ(drives) + np.outer(amounts, extra))
