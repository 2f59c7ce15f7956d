"""Checks of a wall's measurements, each with its remedy."""

from collections.abc import Sequence

from tilegamut.model.device import Device
from tilegamut.model.finding import Finding


def check_devices(devices: Sequence[Device]) -> list[Finding]:
    """Return what deserves a look, including what reading each device had to say."""
    return [finding for device in devices for finding in device.findings]
