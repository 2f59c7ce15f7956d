"""A verification as lines that a technician can read."""

import numpy as np

from tilegamut.analysis.verification.differences import (
    DarkCheck,
    DarkDifferences,
    DeviceDifferences,
    Differences,
    PlaceDifferences,
    WallCheck,
    WallDifferences,
)
from tilegamut.analysis.verification.verification import Verification
from tilegamut.common.arrays import Floats
from tilegamut.common.printable import printable
from tilegamut.model.places import describe_place

_MOST_PATCHES = 8


def verification_text(verification: Verification, *, every_patch: bool) -> str:
    tolerance, between, wall = verification.tolerance, verification.between, verification.wall
    groups: list[tuple[str, Differences]] = [(each.name, each) for each in verification.devices]
    groups += [("between devices", between)] if between else []
    groups += [(each.name, each) for each in wall.parts] if wall else []
    width = min(max(len(name) for name, _ in groups), 40)
    lines = [
        f"Target: {verification.target}",
        f"  {'ΔE2000':<{width}}  patches   mean  worst",
    ]
    for name, each in groups:
        fails = _judged(each).max() > tolerance or name in verification.uncorrected
        verdict = "FAIL" if fails else "ok"
        figures = f"{len(each.rgb):>7} {each.mean:6.2f} {each.worst:6.2f}"
        lines.append(f"  {printable(name):<{width}}  {figures}  {verdict}")
        lines += _patch_lines(each, tolerance, every_patch, wall)
    if wall and (step := wall.white_step):
        lines.append(
            f"White against the other places: {100 * step[0]:+.1f} % at "
            f"{printable(wall.describe(step[1]))} ({100 * verification.white_limit:.3g} % allowed)"
            f"  {'ok' if verification.white_passed else 'FAIL'}"
        )
    if verification.dark:
        lines += _dark_lines(verification.dark, width, every_patch, wall)
    lines += map(printable, verification.notes)
    outcome = "PASSED" if verification.passed else "FAILED"
    if verification.uncorrected:
        outcome += ", as a correction is missing"
    elif not verification.dark_passed and verification.judged <= tolerance:
        outcome += ", as dark patches are off"
    elif not verification.white_passed and verification.judged <= tolerance:
        outcome += ", as white is uneven"
    worst = f"{verification.worst:.2f}"
    if wall and verification.judged <= tolerance < verification.worst:
        worst += f" ({verification.judged:.2f} beyond {100 * wall.meter_noise:g} % of meter noise)"
    lines.append(f"{outcome}: worst ΔE2000 {worst}, tolerance {tolerance:g}")
    return "\n".join(lines)


def _patch_lines(
    each: Differences, tolerance: float, every_patch: bool, wall: WallCheck | None
) -> list[str]:
    """All the patches in their order, or else the worst: one, or the first few that fail."""
    failing = int((_judged(each) > tolerance).sum())
    errors = np.where(_judged(each) > tolerance, each.delta_E, 0) if failing else each.delta_E
    worst_first = (-errors).argsort(kind="stable")[: min(max(failing, 1), _MOST_PATCHES)]
    lines = []
    for patch in range(len(each.rgb)) if every_patch else worst_first:
        rgb = " ".join(f"{100 * value:5.1f}" for value in each.rgb[patch])
        line = f"      RGB % {rgb}  ΔE {each.delta_E[patch]:5.2f}"
        if isinstance(each, WallDifferences):
            line += "  " + printable(" and ".join(each.pairs[patch]))
        elif isinstance(each, DeviceDifferences):
            line += _where(each, int(patch), wall)
        lines.append(line)
    if failing > len(lines):
        lines.append(f"      and {failing - len(lines)} more over the tolerance (see --all)")
    return lines


def _dark_lines(
    dark: DarkCheck, width: int, every_patch: bool, wall: WallCheck | None
) -> list[str]:
    lines = [
        f"Dark patches: within {100 * dark.tolerance:.3g} % of their own level, plus a meter "
        f"floor of {dark.meter_floor:.2g} and 8-bit rounding"
    ]
    for each in dark.devices:
        verdict = "ok" if each.passed else "FAIL"
        lines.append(f"  {printable(each.name):<{width}}  {len(each.rgb):>7}  {verdict}")
        lines += [
            f"      {_codes(each.rgb[patch])}  Y {each.measured_Y[patch]:.3g} for "
            f"{each.target_Y[patch]:.3g}, off by {round(100 * each.error[patch]):+} % "
            f"({100 * each.allowed[patch]:.0f} % allowed){_where(each, patch, wall)}"
            for patch in (range(len(each.rgb)) if every_patch else [each.worst_patch])
        ]
    return lines


def _codes(rgb: Floats) -> str:
    return "codes " + " ".join(f"{255 * value:5.0f}" for value in rgb)


def _judged(each: Differences) -> Floats:
    return each.beyond_noise if isinstance(each, PlaceDifferences) else each.delta_E


def _where(each: DeviceDifferences | DarkDifferences, patch: int, wall: WallCheck | None) -> str:
    if each.places is None:
        return ""
    if wall and each.name in {part.name for part in wall.parts}:
        return f"  at {printable(wall.describe(each.places[patch]))}"
    return f"  at {describe_place(each.places[patch])}"
