"""`tilegamut optimize`: find the common gamut."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tilegamut.cli.inputs import add_input_arguments, load_devices
from tilegamut.cli.solving import add_solver_arguments, solve
from tilegamut.cli.summary import summary

if TYPE_CHECKING:
    from tilegamut.result import Result


def add_parser(subparsers: Any) -> Any:
    parser = subparsers.add_parser(
        "optimize",
        help="find the common gamut and each device's correction",
        description="Find the best gamut that every device can show, and each one's correction.",
        epilog="examples:\n"
        "  tilegamut optimize wall.csv --white D65\n"
        "  tilegamut optimize pixels.npy --method fast --matrices matrices.npy",
    )
    add_input_arguments(parser)
    add_solver_arguments(parser)
    output = parser.add_argument_group("output")
    output.add_argument("--json", action="store_true", help="print JSON instead of the summary")
    output.add_argument(
        "--matrices", type=Path, metavar="FILE.npy", help="write the (n, 4, 4) matrices here"
    )
    output.add_argument("--force", action="store_true", help="overwrite files that exist")
    return parser


def run(args: argparse.Namespace) -> int:
    result = solve(load_devices(args), args)
    if args.matrices:
        _save_matrices(result, args.matrices, force=args.force)
    sys.stdout.write(result.to_json() if args.json else summary(result) + "\n")
    return 0


def _save_matrices(result: Result, path: Path, *, force: bool) -> None:
    from tqdm import tqdm

    from tilegamut.exporters.files import staged_file
    from tilegamut.exporters.npy import write_matrices

    bar = tqdm(total=len(result.wall), unit=" devices", unit_scale=True, delay=0.5, disable=None)
    with staged_file(path, force=force) as draft, draft.open("wb") as file, bar:
        write_matrices(result, file, bar.update)
