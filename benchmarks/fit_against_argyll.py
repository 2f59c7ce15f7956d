"""Compare the additive model with Argyll's matrix and shaper fit, on any .ti3 files.

    python benchmarks/fit_against_argyll.py left.ti3 right.ti3

Prints the mean and worst ΔE2000 of each. Needs `colprof` and `profcheck` from Argyll.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tilegamut import read_devices


def argyll_errors(path: str) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        shutil.copyfile(path, Path(folder, "device.ti3"))
        subprocess.run(["colprof", "-as", "device"], cwd=folder, check=True)
        (profile,) = Path(folder).glob("device.ic[cm]")
        printed = subprocess.check_output(["profcheck", "-k", "device.ti3", profile], cwd=folder)
    mean, worst = (re.findall(rb"%s\. = ([\d.]+)" % word, printed)[0] for word in (b"avg", b"max"))
    return float(mean), float(worst)


def main(paths: list[str]) -> None:
    print("| File | Patches | tilegamut | Held out | `colprof -as` |\n|---|---|---|---|---|")
    for path in paths:
        (device,) = read_devices(path, model="additive")
        fit = device.fit
        pairs = (fit.mean, fit.worst), (fit.held_out_mean, fit.held_out_worst), argyll_errors(path)
        cells = ["-" if mean is None else f"{mean:.3f} / {worst:.2f}" for mean, worst in pairs]
        print(f"| {device.name} | {len(device.readings)} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
