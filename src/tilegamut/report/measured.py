"""What the page says about a verification."""

import numpy as np

from tilegamut.analysis.verification.differences import DarkCheck, WallCheck, WallDifferences
from tilegamut.analysis.verification.verification import Verification
from tilegamut.common.arrays import Floats, Indices
from tilegamut.common.printable import counted
from tilegamut.model.places import distinct_places
from tilegamut.report.predictions import PATCHES
from tilegamut.result.summary.table import Alarm, Name, Phrase, Table, listed
from tilegamut.result.summary.text import number

FAILED = "The corrected wall failed its check"
_MOST_DEVICES = 48
_MOST_PATCHES = 12


def summary(verification: Verification, wall_size: int) -> str:
    # This fails a check even where the errors are within the limit.
    cause = "Some readings were taken without the corrections. " if verification.uncorrected else ""
    if not (cause or verification.dark_passed):
        cause = "The darkest colours are too far from their target. "
    if not (cause or verification.white_passed):
        cause = f"White is uneven by over {100 * verification.white_limit:.3g} %. "
    limit = f"a limit of {verification.tolerance:g}"
    read = [f"Devices read: {len(verification.devices):,} of {wall_size:,}."] * bool(
        verification.devices
    )
    if wall := verification.wall:
        if verification.judged <= verification.tolerance < verification.worst:
            limit += f"; it is {verification.judged:.2f} once the meter’s noise is allowed for"
        count = counted(len(_by_place(wall)[0]), "place")
        read.append(f"The wall was read at {count}, with all devices on.")
        worst = max(wall.parts, key=lambda part: part.worst)
        read.append(f"It is worst at {wall.describe(np.asarray(worst.places)[worst.worst_patch])}.")
    return (
        f"{cause}The largest error in the new readings is ΔE2000 {verification.worst:.2f}, "
        f"against {limit}. {' '.join(read)}"
    )


def tables(verification: Verification) -> dict[str, Table]:
    found = {}
    if verification.wall:
        found["Each place on the wall"] = _place_table(verification, verification.wall)
    if verification.devices:
        found["Each device against the target"] = _device_table(verification)
    if verification.between:
        found["Device against device"] = _pair_table(verification.between, verification.tolerance)
    if verification.dark:
        found["Dark colours, against their own level"] = _dark_table(verification.dark)
    return found


def _by_place(wall: WallCheck) -> tuple[Floats, list[Indices]]:
    """Each place once, and for each of `wall.parts`, which of them its rows were read at."""
    rows = [np.asarray(part.places) for part in wall.parts]
    places, which = distinct_places(np.vstack(rows))
    return places, np.split(which, [len(rows[0])])[: len(rows)]


def _place_table(verification: Verification, wall: WallCheck) -> Table:
    (places, which), read, tolerance = _by_place(wall), wall.to_target, verification.tolerance
    worst, judged = np.full((2, 2, len(places)), -1.0)
    for part, own, each, beyond in zip(wall.parts, which, worst, judged, strict=False):
        np.maximum.at(each, own, part.delta_E)
        np.maximum.at(beyond, own, part.beyond_noise)
    rows: list[list[Phrase]] = []
    for place in np.lexsort((-worst.max(axis=0), judged.max(axis=0) <= tolerance))[:_MOST_DEVICES]:
        own = np.flatnonzero(which[0] == place)
        patch = own[read.delta_E[own].argmax()]
        rows.append([
            _place_name(places[place]),
            listed(read.lit_by[patch][:4], len(read.lit_by[patch])) or "–",
            _patch_name(read.rgb[patch]),
            *(
                "–" if error < 0 else _judged(error, tolerance if left > tolerance else np.inf)
                for error, left in zip(worst[:, place], judged[:, place], strict=True)
            ),
        ])  # fmt: skip
    note = f"The {len(rows)} worst of {len(places):,} places. " * (len(rows) < len(places))
    note += (
        "The worst ΔE2000 at each place, from its target and from the median of the other places. "
        "A place fails if it is over the limit after X, Y and Z are each forgiven "
        f"{100 * wall.meter_noise:g}\xa0% for the meter’s noise."
    )
    headings = ["Across, down", "Lit by", "Worst colour", "From the target", "From the others"]
    return Table(headings, rows, note, word_columns=3)


def _device_table(verification: Verification) -> Table:
    devices = sorted(verification.devices, key=lambda device: -device.worst)
    rows: list[list[Phrase]] = [
        [
            Name(device.name),
            _patch_name(device.rgb[device.worst_patch]) + _at(device.places, device.worst_patch),
            f"{len(device.rgb):,}",
            f"{device.mean:.2f}",
            _judged(device.worst, verification.tolerance),
        ]
        for device in devices[:_MOST_DEVICES]
    ]
    headings = ["Device", "Worst colour", "Colours read", "Mean ΔE2000", "Worst ΔE2000"]
    note = f"The {len(rows)} worst of {len(devices):,} devices." if len(rows) < len(devices) else ""
    return Table(headings, rows, note, word_columns=2)


def _pair_table(between: WallDifferences, tolerance: float) -> Table:
    rows: list[list[Phrase]] = [
        [
            _patch_name(between.rgb[patch]),
            listed(between.pairs[patch], 2),
            _judged(between.delta_E[patch], tolerance),
        ]
        for patch in np.argsort(-between.delta_E, kind="stable")[:_MOST_PATCHES]
    ]
    note = (
        f"The worst {len(rows)} of {len(between.rgb):,} shared colours. Over them all, the two "
        f"most unlike devices differ by {between.mean:.2f} on average."
    )
    return Table(["Colour", "Most unlike devices", "ΔE2000"], rows, note, word_columns=2)


def _dark_table(dark: DarkCheck) -> Table:
    devices = sorted(dark.devices, key=lambda device: -device.excess.max())
    rows: list[list[Phrase]] = []
    for device in devices[:_MOST_DEVICES]:
        patch = device.worst_patch
        error = f"{100 * device.error[patch]:+,.0f}\xa0%".replace("-", "−")
        rows.append([
            Name(device.name),
            _patch_name(device.rgb[patch]) + _at(device.places, patch),
            number(device.target_Y[patch]),
            number(device.measured_Y[patch]),
            f"{100 * device.allowed[patch]:,.0f}\xa0%",
            error if device.passed else Alarm(f"✗ {error}"),
        ])  # fmt: skip
    note = f"The {len(rows)} worst of {len(devices):,} devices. " * (len(rows) < len(devices))
    note += (
        "In a dark scene the eye sees errors that ΔE2000 passes. X, Y and Z may each be off by "
        f"{100 * dark.tolerance:.3g}\xa0% of the colour’s level, plus {dark.meter_floor:.2g} for "
        "the meter and the rounding of an 8-bit signal."
    )
    headings = ["Read on", "Worst colour", "Target Y", "Measured Y", "Allowed", "Off by"]
    return Table(headings, rows, note, word_columns=2)


def _judged(error: float, tolerance: float) -> Phrase:
    return f"{error:.2f}" if error <= tolerance else Alarm(f"✗ {error:.2f}")


def _place_name(place: Floats) -> str:
    return ", ".join(f"{100 * share:.1f}\xa0%" for share in place)


def _at(places: Floats | None, patch: int) -> str:
    return "" if places is None else f", at {_place_name(places[patch])}"


def _patch_name(rgb: Floats) -> str:
    for name, signal in PATCHES.items():
        if np.allclose(rgb, signal, atol=0.003):
            return name
    return "RGB " + ", ".join(f"{100 * value:.0f}" for value in rgb) + "\xa0%"
