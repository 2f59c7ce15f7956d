"""What `check` says of residuals, and of readings that were left out."""

from collections.abc import Sequence
from typing import Any

from tilegamut.cli.columns import in_columns
from tilegamut.common.printable import printable
from tilegamut.fitting.wrong.naming import origins, rows_read
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.device import Device

_MOST_RESIDUALS, _MOST_READINGS = 50, 20


def fit_entries(device: Device) -> dict[str, Any]:
    """Every reading that was left out, under one key; nothing if there is none."""
    if not (device.fit and device.fit.left_out and device.readings):
        return {}
    wrong = device.fit.wrong(device.readings)
    expected = device.signal_to_XYZ(wrong.rgb)
    columns = {
        "origin": origins(device),
        "patch": (rows_read(device) + 1).tolist(),
        "rgb": wrong.rgb.tolist(),
        "XYZ": wrong.XYZ.tolist(),
        "expected": expected.tolist(),
        "delta_E": delta_E_2000(expected, wrong.XYZ, device.white).tolist(),
    }
    rows = zip(*columns.values(), strict=True)
    return {"wrong_readings": [dict(zip(columns, row, strict=True)) for row in rows]}


def fit_tables(devices: Sequence[Device]) -> list[str]:
    return [*_residuals(devices), *_wrong_readings(devices)]


def _residuals(devices: Sequence[Device]) -> list[str]:
    rows = [
        (
            printable(device.name),
            _figure(device.fit.additive_held_out_mean if device.fit else None),
            _figure(device.fit.held_out_mean if device.fit else None),
        )
        for device in devices
        if device.residual
    ]
    legend = (
        "These devices do not quite add up, so each has a residual. The figures are the mean "
        "held-out ΔE2000.\n--model additive fits none."
    )
    return _table(("Residual", "Without", "With"), rows, "<", _MOST_RESIDUALS, legend)


def _wrong_readings(devices: Sequence[Device]) -> list[str]:
    rows = [
        (
            printable(device.name),
            printable(one["origin"]),
            " ".join(f"{255 * value:.0f}" for value in one["rgb"]),
            *(" ".join(f"{value:.4g}" for value in one[key]) for key in ("XYZ", "expected")),
            f"{one['delta_E']:.1f}",
        )
        for device in devices
        for one in fit_entries(device).get("wrong_readings", ())
    ]
    headings = ("Left out", "Where", "RGB of 255", "Read XYZ", "Expected XYZ", "ΔE2000")
    legend = "These readings contradict the others, and count in no figure."
    return _table(headings, rows, "<<<<<", _MOST_READINGS, legend)


def _table(
    headings: Sequence[str], rows: Sequence[Sequence[str]], sides: str, most: int, legend: str
) -> list[str]:
    lines = in_columns([headings, *rows[:most]], sides)
    if len(rows) > most:
        lines.append(f"and {len(rows) - most:,} more; --json lists them all")
    return ["\n".join([*lines, legend])] if rows else []


def _figure(error: float | None) -> str:
    return "-" if error is None else f"{error:.2f}"
