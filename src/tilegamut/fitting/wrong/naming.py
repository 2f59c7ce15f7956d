"""Say which readings a device's fit left out."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tilegamut.common.arrays import Indices
from tilegamut.fitting.corners import patch_name
from tilegamut.model.device import Device
from tilegamut.model.finding import Finding, some_names

CODE = "wrong-readings"


def rows_read(device: Device) -> Indices:
    """The rows that were left out, among all that were read: those at other places count too."""
    rows = np.array(device.fit.left_out if device.fit else (), dtype=np.intp)
    placed = device.place_readings
    if placed and placed.reference() == device.readings:
        return np.flatnonzero(placed.is_at_reference())[rows]
    return rows


def origins(device: Device) -> list[str]:
    """Where each reading that was left out stands: its file and line, or else its number."""
    known = device.fit.origins if device.fit else ()
    return list(known) or [f"patch {row + 1}" for row in rows_read(device)]


def with_origins(device: Device, every_origin: Sequence[str] = ()) -> Device:
    """The device with a finding on what it left out. `every_origin` has one for each patch read."""
    fit, readings = device.fit, device.readings
    if not (fit and fit.left_out and readings):
        return device
    if len(every_origin) == len(device.place_readings or readings):
        known = tuple(every_origin[row] for row in rows_read(device))
        device = replace(device, fit=replace(fit, origins=known))
    signals = fit.wrong(readings).rgb
    each = [f"{patch_name(rgb)} ({at})" for rgb, at in zip(signals, origins(device), strict=True)]
    verb = "contradicts the others and was" if len(each) == 1 else "contradict the others and were"
    text = f"{len(each):,} of {len(readings):,} readings {verb} left out: {some_names(each, 3)}."
    remedy = "`tilegamut check` lists them. Check the meter and its timing, and read them again."
    others = (finding for finding in device.findings if finding.code != CODE)
    return replace(device, findings=(Finding.about(device.name, CODE, text, remedy), *others))
