"""A field for a finished device: from an imaging colorimeter's maps, or from readings at places."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.common.arrays import Floats
from tilegamut.common.grids import interpolated, nodes
from tilegamut.errors import DeviceError, OptionError
from tilegamut.fitting.places.blacks import departure
from tilegamut.fitting.places.field_fit import survey
from tilegamut.fitting.places.findings import CODES, coverage
from tilegamut.fitting.places.gains import Patches, has_channels, place_gains
from tilegamut.fitting.places.nodes import field_from_logs, following_black
from tilegamut.fitting.places.pixels import Cells, map_cells
from tilegamut.fitting.places.surface import NODES
from tilegamut.fitting.places.surface_choice import noise_odds, smoothed
from tilegamut.model.device import Device
from tilegamut.model.field import Field
from tilegamut.model.finding import Finding
from tilegamut.model.gamut import CORNER_NAMES, CORNER_RGB
from tilegamut.model.places import CENTRE
from tilegamut.model.readings import Readings

_MOST_NODES = 65
# An X or Z under this share of its colour, such as red's Z, is mostly noise.
_FAINT = 0.02
_LEAST_LIGHT = 1e-6


def fit_field(
    device: Device,
    readings: Readings | None = None,
    *,
    white: ArrayLike | None = None,
    red: ArrayLike | None = None,
    green: ArrayLike | None = None,
    blue: ArrayLike | None = None,
    black: ArrayLike | None = None,
) -> Device:
    """Return the device with a field fitted to maps of its picture, or to `readings` at places.

    A map is XYZ, (rows, columns, 3), or luminance, (rows, columns), cropped to the picture's edges
    with its top row first. Give white, or red, green and blue, or all four; black is optional.
    Each map may have any size and unit, since only its variation counts. NaN marks a pixel that
    was not read. White's luminance alone shows the falloff but no tint.

    >>> device = Device("left", [[0, 0, 0], [41, 21, 2], [36, 72, 12], [18, 7, 95]])
    >>> dimmer_on_the_right = np.tile(np.linspace(100, 80, 160), (90, 1))
    >>> round(fit_field(device, white=dimmer_on_the_right).field.falloff(device.gamut), 2)
    0.2
    """
    if not isinstance(device, Device):
        raise OptionError(f"fit_field takes a Device first, not {type(device).__name__}")
    if not has_channels(device.gamut):
        raise DeviceError(f"{device.name!r} has no three lit primaries to fit a field for")
    named = {"white": white, "red": red, "green": green, "blue": blue}
    given = {name: values for name, values in named.items() if values is not None}
    if readings is not None and not given and black is None:
        field, findings = _from_readings(device, readings)
        device = replace(device, place_readings=readings)
    elif readings is None and ("white" in given or len(given) == 3):
        field, findings = _from_maps(device, given, black)
    else:
        raise OptionError(
            "give fit_field a map of white, or maps of red, green and blue, or else readings"
        )
    kept = [finding for finding in device.findings if finding.code not in CODES]
    return replace(device, field=field, findings=(*kept, *findings))


def _reference_place(device: Device) -> Floats:
    """Where the device's flat model was read."""
    placed, flat = device.place_readings, device.readings
    if placed and placed.places is not None and flat == placed.reference():
        return np.asarray(placed.places[placed.is_at_reference()][0])
    return np.array(CENTRE)


def _from_readings(device: Device, readings: Readings) -> tuple[Field | None, list[Finding]]:
    if not isinstance(readings, Readings) or readings.places is None:
        raise OptionError("fit_field needs Readings with places, or maps such as white=")
    flat = readings.reference()
    read, modelled = flat.XYZ.sum(), device.signal_to_XYZ(flat.rgb).sum()
    XYZ = readings.XYZ * (modelled / read if min(read, modelled) > 0 else 1)
    scaled = Readings(device.name, readings.rgb, XYZ, readings.places)
    found = survey(scaled, device.gamut, device.signal_to_XYZ)
    if (field := found.field) is not None:
        place = _reference_place(device)
        blacks = None if field.blacks is None else field.blacks / interpolated(field.blacks, place)
        field = replace(field, gains=field.gains / field.gains_at(place), blacks=blacks)
    return field, list(found.findings)


def _from_maps(
    device: Device, maps: dict[str, ArrayLike], black: ArrayLike | None
) -> tuple[Field, list[Finding]]:
    gamut, reference = device.gamut, _reference_place(device)
    cells = [
        map_cells(values, f"the {name} map of {device.name!r}") for name, values in maps.items()
    ]
    size = _MOST_NODES if max(len(one.places) for one in cells) > _MOST_NODES**2 else NODES
    relative, misses = zip(*(_relative(one, size, reference) for one in cells), strict=True)
    colours = device.signal_to_XYZ(CORNER_RGB[list(map(CORNER_NAMES.index, maps))])
    XYZ = (np.array(relative).reshape(len(maps), -1, 3) * colours[:, None]).reshape(-1, 3)
    signal, place = np.divmod(np.arange(len(XYZ)), size * size)
    gains = place_gains(Patches(XYZ, signal, place, colours, size * size), gamut.edges, rounds=1)
    field = field_from_logs(gains.logs.reshape(size, size, 3), max(misses))
    if black is not None and gamut.black.min() > 0:
        dark = map_cells(black, f"the black map of {device.name!r}", is_lit=False)
        field = _with_black_map(field, device, dark, reference)
    return field, coverage(device.name, min((one.places for one in cells), key=len))


def _relative(cells: Cells, size: int, reference: Floats) -> tuple[Floats, float]:
    """A map's smooth X, Y and Z over those at the reference (NaN if unknown), and its noise."""
    total = cells.values.sum(axis=1, keepdims=True)
    columns = np.log(total)
    if has_colour := cells.values.shape[1] == 3:
        columns = np.hstack([columns, cells.values[:, ::2] / total])
    variances = np.ones_like(columns) / cells.weights[:, None]
    smooth = smoothed(cells.places, columns, variances, noise_odds(), size)
    surfaces = interpolated(smooth.nodes, nodes(size, size))
    shares = np.full((size, size, 3), [np.nan, 1, np.nan])
    if has_colour:
        shares[..., ::2], shares[..., 1] = surfaces[..., 1:], 1 - surfaces[..., 1:].sum(axis=2)
    XYZ = np.maximum(shares, _LEAST_LIGHT) * np.exp(surfaces[..., :1])
    relative = XYZ / interpolated(XYZ, reference)
    relative[..., interpolated(shares, reference) < _FAINT] = np.nan
    return relative, float(np.sqrt(np.mean(smooth.misses[~smooth.wrong, 0] ** 2)))


def _with_black_map(field: Field, device: Device, dark: Cells, reference: Floats) -> Field:
    if len(dark.places) < 2:  # the camera saw nothing in the dark
        return field
    following = following_black(field, device.gamut)
    expected = interpolated(following, dark.places)
    ratios = dark.values / (expected if dark.values.shape[1] == 3 else expected[:, 1:2])
    if (factors := departure(dark.places, ratios * np.ones(3), following)) is None:
        return field
    blacks = following * factors
    return replace(field, blacks=blacks / interpolated(blacks, reference))
