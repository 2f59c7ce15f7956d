"""`tilegamut compare`: run the methods side by side."""

from __future__ import annotations

import argparse
import json
import math
from typing import TYPE_CHECKING, Any

from tilegamut.cli.columns import in_columns
from tilegamut.cli.inputs import add_input_arguments, load_devices
from tilegamut.cli.layout_arguments import add_layout_arguments, chosen_layout
from tilegamut.cli.solving import add_threads_argument, name_or_numbers
from tilegamut.cli.summary import rounded
from tilegamut.errors import NoCommonGamutError
from tilegamut.solvers.registry import METHODS

if TYPE_CHECKING:
    from tilegamut.analysis.compare import Trial

HEADINGS = ("Method", "Contrast", "White Y", "White x, y", "Volume", "sRGB", "Time")


def add_parser(subparsers: Any) -> Any:
    listed = "".join(
        f"  {name:<15}{method.summary}{' (only on request)' * method.is_slow}\n"
        for name, method in METHODS.items()
    )
    parser = subparsers.add_parser(
        "compare",
        help="run the methods side by side",
        description=f"Solve one wall by each method, and print the results side by side.\n\n"
        f"{listed}\n\"sRGB\" is the share of its u'v' triangle that the primaries cover.",
        epilog="examples:\n"
        "  tilegamut compare wall.csv\n"
        "  tilegamut compare wall.csv --white D65 --methods exact,stone",
    )
    add_input_arguments(parser)
    group = parser.add_argument_group("comparing")
    group.add_argument(
        "--methods",
        type=lambda text: text.replace(",", " ").split(),
        metavar="A,B,...",
        help="run only these",
    )
    group.add_argument(
        "--white", type=name_or_numbers, help="D65 or another name, x,y, or 'average', for them all"
    )
    add_threads_argument(group)
    group.add_argument("--json", action="store_true", help="print JSON instead of the table")
    add_layout_arguments(parser)
    return parser


def run(args: argparse.Namespace) -> int:
    from tilegamut.analysis.compare import compare_methods

    devices = load_devices(args)
    trials = compare_methods(
        devices,
        methods=args.methods,
        white=args.white,
        layout=chosen_layout(args, devices),
        smooth=args.smooth,
        threads=args.threads,
    )
    if not any(trial.result for trial in trials):
        raise NoCommonGamutError(str(trials[0].error))
    print(_json(trials) if args.json else _table(trials))
    return 0


def cells(method: str, figures: dict[str, Any]) -> list[str]:
    """A row of the table, under `HEADINGS`, from a trial's figures."""
    if not figures:
        return [method, *["-"] * (len(HEADINGS) - 1)]
    x, y = figures["white"]
    return [
        method,
        f"{rounded(figures['contrast'])}:1" if figures["contrast"] < math.inf else "unbounded",
        rounded(figures["luminance"]),
        f"{x:.4f}, {y:.4f}",
        rounded(figures["volume"]),
        f"{100 * figures['srgb_coverage']:.1f} %",
        f"{1000 * figures['seconds']:,.2f} ms",
    ]


def _table(trials: list[Trial]) -> str:
    lines = in_columns([HEADINGS, *(cells(each.method, each.figures()) for each in trials)])
    return "\n".join(lines + [f"{each.method}: {each.error}" for each in trials if each.error])


def _json(trials: list[Trial]) -> str:
    entries = [{"method": each.method, **each.figures(), "error": each.error} for each in trials]
    for entry in entries:
        if entry.get("contrast") == math.inf:
            entry["contrast"] = None
    return json.dumps({"format_version": 1, "methods": entries}, indent=1)
