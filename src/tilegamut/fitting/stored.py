"""The additive model of a device that was stored with a residual."""

from dataclasses import replace

from tilegamut.fitting.fit import fit_device
from tilegamut.model.device import Device

# Findings that speak of the model, and so give way to those of the new fit.
_ON_THE_MODEL = ("white-boost", "white-dimmed", "white-tinted", "poor-fit")


def without_residual(device: Device, gamma: float | None) -> Device:
    """Its curves were fitted along with the residual, so it is fitted again if it has readings."""
    if not device.residual:
        return device
    readings, fit = device.readings, device.fit
    if not (readings and fit):
        return replace(device, residual=None, fit=None)
    new = fit_device(fit.kept(readings), gamma=gamma, model="additive")
    findings = [one for one in device.findings if one.code not in _ON_THE_MODEL]
    codes = {one.code for one in findings}
    findings += [one for one in new.findings if one.code not in codes]
    return replace(
        device,
        gamut=new.gamut,
        curves=new.curves,
        shape=new.shape,
        residual=None,
        findings=tuple(findings),
        fit=new.fit and replace(new.fit, left_out=fit.left_out, origins=fit.origins),
    )
