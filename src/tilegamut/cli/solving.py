"""The arguments that say how to solve a wall, shared by the commands that solve one."""

import argparse
import re

from tilegamut.optimize import optimize_gamut
from tilegamut.result import Result
from tilegamut.solvers.volume import METHODS
from tilegamut.solvers.wall import Devices


def add_solver_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("solving")
    group.add_argument(
        "--white",
        type=_white,
        help="D65 or another name, x,y, or 'average' (default: whichever is brightest)",
    )
    group.add_argument(
        "--contrast-slack",
        type=float,
        default=0.05,
        metavar="SHARE",
        help="share of the best contrast to give up for a brighter white (default: 0.05)",
    )
    group.add_argument("--method", choices=METHODS, default="exact", help="default: exact")
    group.add_argument("--threads", type=int, metavar="N", help="default: one for each core")


def solve(devices: Devices, args: argparse.Namespace) -> Result:
    return optimize_gamut(
        devices,
        white=args.white,
        contrast_slack=args.contrast_slack,
        method=args.method,
        threads=args.threads,
    )


def _white(text: str) -> str | list[float]:
    try:
        return [float(number) for number in re.split(r"[,\s]+", text.strip("()[] "))]
    except ValueError:
        return text
