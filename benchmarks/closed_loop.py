"""Simulate matching real displays, with Argyll's LUT profiles standing in for them.

    python -m benchmarks.closed_loop FOLDER left.ti3 right.ti3 ...

Prints ΔE2000 before and after. Needs Argyll and OpenColorIO. The profiles are kept in FOLDER.
"""

import sys
from pathlib import Path

from tests.closed_loop import StandIn, calibrate, check


def main(folder: Path, *files: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    displays = [StandIn(file, folder) for file in files]
    corrections = calibrate(files, folder)
    for suffix in (None, ".cube", ".clf"):
        verification = check(displays, corrections, suffix).verification
        print(f"{suffix or 'Uncorrected'}, against {verification.target}")
        rows = {device.name: device for device in verification.devices}
        for name, each in {**rows, "between devices": verification.between}.items():
            print(f"  {name:<24} mean {each.mean:5.2f}  worst {each.worst:5.2f}")


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
