"""The arguments that say how to solve a wall, shared by the commands that solve one."""

import argparse
import inspect
import re
from collections.abc import Callable
from typing import Any

from tilegamut.cli.drop_arguments import add_drop_arguments, solve_with_drops
from tilegamut.cli.minimax_arguments import add_minimax_arguments, minimax_options
from tilegamut.errors import OptionError
from tilegamut.result import Result
from tilegamut.solvers.rules import RULES
from tilegamut.solvers.volume import METHODS
from tilegamut.solvers.wall import Devices

_OPTIONS = (
    "white",
    "white_luminance",
    "black",
    "lift_black",
    "rule",
    "contrast_slack",
    "epsilon",
    "margin",
    "threads",
)


def add_solver_arguments(parser: argparse.ArgumentParser) -> None:
    # Every default is None, so that `solve` can tell which options were given.
    group = parser.add_argument_group("solving")
    group.add_argument(
        "--method",
        choices=(*METHODS, "approximate", "stone", "minimax"),
        metavar="METHOD",
        help="for the greatest volume: exact (the default), fast, exhaustive or approximate; "
        "stone for Stone's procedure; minimax to come near a target",
    )
    group.add_argument(
        "--epsilon",
        type=float,
        metavar="SHARE",
        help="share of the volume that --method approximate may lose (default: 0.01)",
    )
    add_threads_argument(group)

    ends = parser.add_argument_group("black and white")
    ends.add_argument(
        "--white",
        type=name_or_numbers,
        help="D65 or another name, x,y, or 'average'; X,Y,Z fixes its luminance too "
        "(default: the method chooses)",
    )
    ends.add_argument(
        "--white-luminance",
        type=float,
        metavar="Y",
        help="the luminance of white, in the unit of the readings",
    )
    ends.add_argument("--black", type=name_or_numbers, metavar="X,Y,Z", help="fix black")
    ends.add_argument(
        "--no-lift-black",
        dest="lift_black",
        action="store_false",
        default=None,
        help="leave each device its own black, match the light above it, and report the mismatch",
    )
    ends.add_argument(
        "--rule",
        choices=RULES,
        metavar="RULE",
        help="contrast (the default); difference, for the greatest difference in luminance; "
        "independent, for the darkest and the brightest colour; or overlay, for the very best "
        "contrast by the paper's algorithm",
    )
    ends.add_argument(
        "--contrast-slack",
        type=float,
        metavar="SHARE",
        help="share of the best contrast to give up for a brighter white (default: 0.05)",
    )
    add_drop_arguments(parser)
    add_minimax_arguments(parser)


def add_threads_argument(group: Any) -> None:
    group.add_argument("--threads", type=int, metavar="N", help="default: one for each core")


def solve(devices: Devices, args: argparse.Namespace) -> Result:
    solver, options = chosen_solver(args)
    return solve_with_drops(devices, args, solver, **options)


def chosen_solver(args: argparse.Namespace) -> tuple[Callable[..., Result], dict[str, Any]]:
    """The method's function and options. An option that it does not take is an error."""
    from tilegamut.reruns import solver_of

    method = args.method or "exact"
    options = {name: value for name in _OPTIONS if (value := getattr(args, name)) is not None}
    options |= minimax_options(args)
    solver = solver_of(method)
    taken = inspect.signature(solver).parameters
    if unwanted := [_flag(name) for name in options if name not in taken]:
        raise OptionError(
            f"--method {method} does not take {' or '.join(unwanted)}. Leave "
            f"{'them' if len(unwanted) > 1 else 'it'} out, or choose another --method"
        )
    if args.contrast_slack is not None and args.rule not in (None, "contrast"):
        raise OptionError(f"--rule {args.rule} does not take --contrast-slack. Leave one out")
    if "method" in taken:
        options["method"] = method
    return solver, options


def name_or_numbers(text: str) -> str | list[float]:
    try:
        return [float(number) for number in re.split(r"[,\s]+", text.strip("()[] "))]
    except ValueError:
        return text


def _flag(option: str) -> str:
    return "--no-lift-black" if option == "lift_black" else "--" + option.replace("_", "-")
