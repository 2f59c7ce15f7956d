"""Print the ratios of one benchmark run, and draw time against n.

Usage: python -m benchmarks.figures RUN.json PLOT.png
"""

import json
import re
import sys
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

Run = dict[str, Any]

CURVES = {
    "exhaustive": ("exhaustive", "#8c6bb1", "-"),
    "scip": ("HiGHS + Qhull + SCIP", "#555555", "--"),
    "slsqp": ("HiGHS + Qhull + SLSQP", "#999999", "--"),
    "exact": ("exact", "#0072b2", "-"),
    "fast": ("fast", "#d55e00", "-"),
    "sum": ("devices.sum()", "#999999", ":"),
}


def seconds(entry: Run) -> float:
    return float(entry["stats"]["median"])


def print_ratios(run: dict[str, Run]) -> None:
    for name, entry in run.items():
        if name.startswith("ratio"):
            label = "{above} / {below}, n = {n:,}".format(**entry["params"])
            above, below = entry["extra_info"]["seconds"]
            low, ratio, high = entry["extra_info"]["quartiles"]
            print(
                f"{label:44} {above * 1e3:8.3f} ms / {below * 1e3:7.3f} ms: "
                f"{ratio:.3g} (quartiles {low:.3g} to {high:.3g})"
            )
        if name.startswith("stream["):
            extra = entry["extra_info"]
            print(
                f"{name:40} {seconds(entry) / entry['params']['n'] * 1e9:6.1f} ns a device, "
                f"{extra['passes']} passes, extra memory {extra['memory_share']:.1%} of the input"
            )
        if name.startswith("hard["):
            print(
                f"{name:40} median {seconds(entry) * 1e3:.2f} ms, "
                f"worst {entry['stats']['max'] * 1e3:.1f} ms"
            )


def draw(run: dict[str, Run], path: Path) -> None:
    figure = Figure(figsize=(8, 4.6), layout="constrained")
    ax = figure.subplots()
    for solver, (label, colour, style) in CURVES.items():
        points = [
            (entry["params"]["n"], seconds(entry))
            for name, entry in run.items()
            if re.fullmatch(rf"solve\[\d+-{solver}\]", name)
        ]
        if points:
            ax.loglog(*zip(*points, strict=True), style, marker=".", color=colour, label=label)
    ax.set(xlabel="Devices", ylabel="Seconds for a whole call")
    ax.set_title("Synthetic same-model walls, median over seeds", loc="left")
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color="#eeeeee")
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path, dpi=110)


def main(run_file: str, plot_file: str) -> None:
    entries = json.loads(Path(run_file).read_text())["benchmarks"]
    run = {entry["name"].removeprefix("test_"): entry for entry in entries}
    print_ratios(run)
    draw(run, Path(plot_file))


if __name__ == "__main__":
    main(*sys.argv[1:])
