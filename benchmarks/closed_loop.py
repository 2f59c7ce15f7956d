"""Simulate matching real displays, with Argyll's LUT profiles standing in for them.

    python -m benchmarks.closed_loop FOLDER left.ti3 right.ti3 ... [--rounds N] [--control]

Prints mean and worst ΔE2000 before, after `optimize` and after each round of `refine`. Needs Argyll
and OpenColorIO. The profiles are kept in FOLDER.
"""

import argparse
import warnings
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from tests.closed_loop import StandIn, calibrate, check, check_colours, refine
from tilegamut import (
    GamutWarning,
    Readings,
    Result,
    export,
    fit_device,
    optimize_gamut,
    read_readings,
)

FEW_PATCHES = 150


def row(label: str, displays: list[StandIn], corrections: Path, suffix: str | None) -> None:
    """Over the check colours that no round has read."""
    rounds = Result.load(corrections).refinements
    read = {tuple(np.rint(255 * rgb)) for each in rounds for rgb in each.changes[0].readings.rgb}
    colours = np.array([rgb for rgb in check_colours() if tuple(np.rint(255 * rgb)) not in read])
    found = check(displays, corrections, suffix, colours).verification
    cells = (f"{each.mean:.2f}, {each.worst:.2f}" for each in (found.between, *found.devices))
    print(f"| {label} | {len(colours)} | {' | '.join(cells)} |", flush=True)


def control(files: list[Path], folder: Path) -> None:
    """How much error do the stand-ins add to displays that are known exactly?

    Each display is replaced by its additive model, which the corrections then match perfectly.
    Argyll profiles that model from the same patches, so all that `verify` finds is Argyll's.
    Displays with many patches are left exact, so the figure errs on the low side.
    """
    folder.mkdir(exist_ok=True)
    known, displays = [], []
    for (readings,) in map(read_readings, files):
        known.append(fit_device(readings, model="additive"))
        exact = Readings(readings.name, readings.rgb, known[-1].signal_to_XYZ(readings.rgb))
        if len(readings) <= FEW_PATCHES:
            displays.append(StandIn(exact, folder))
        else:
            displays.append(SimpleNamespace(name=readings.name, show=known[-1].signal_to_XYZ))
    export(optimize_gamut(known), folder / "corrections", formats="clf", force=True)
    row("Control: the stand-ins alone", displays, folder / "corrections", ".clf")


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--rounds", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0, help="of the meter's noise")
    parser.add_argument("--control", action="store_true", help="measure the stand-ins' own error")
    args = parser.parse_args()
    warnings.simplefilter("ignore", GamutWarning)
    args.folder.mkdir(parents=True, exist_ok=True)
    displays = [StandIn(file, args.folder) for file in args.files]
    print(f"| | Colours | Between devices | {' | '.join(each.name for each in displays)} |")
    print("|---" * (3 + len(displays)) + "|")
    if args.control:
        control(args.files, args.folder / "control")
        row(
            "Additive models",
            displays,
            calibrate(args.files, args.folder, "--model=additive"),
            ".cube",
        )
    corrections = calibrate(args.files, args.folder)
    row("Uncorrected", displays, corrections, None)
    row("Corrected", displays, corrections, ".cube")
    random = np.random.default_rng(args.seed)
    for count in range(args.rounds):
        refine(displays, corrections, random)
        row(f"Refined, round {count + 1}", displays, corrections, ".cube")
    row("The same through the CLFs", displays, corrections, ".clf")


if __name__ == "__main__":
    main()
