"""The arguments that say how to solve a wall, shared by the commands that solve one."""

import argparse
import inspect
import re
from typing import Any

from tilegamut.cli.drop_arguments import add_drop_arguments, solve_with_drops
from tilegamut.cli.layout_arguments import add_layout_arguments, chosen_layout
from tilegamut.cli.minimax_arguments import add_minimax_arguments, minimax_options
from tilegamut.errors import OptionError
from tilegamut.problem.options import RULES
from tilegamut.problem.wall import Devices
from tilegamut.result import Result
from tilegamut.solvers.registry import METHODS, Facade


def add_solver_arguments(parser: argparse.ArgumentParser) -> None:
    # Every default is None, so that `solve` can tell which options were given.
    group = parser.add_argument_group("solving")
    methods = {name: method for name, method in METHODS.items() if not method.is_variant}
    group.add_argument(
        "--method",
        choices=list(methods),
        metavar="METHOD",
        help="; ".join(f"{name}: {method.summary}" for name, method in methods.items())
        + " (default: exact)",
    )
    group.add_argument(
        "--epsilon",
        type=float,
        metavar="SHARE",
        help="share of the volume that --method approximate may lose (default: 0.01)",
    )
    group.add_argument(
        "--like",
        metavar="RESULT",
        help="keep the gamut of this result.json if it still fits, and else come as near as can be",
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
        "--black-floor",
        type=float,
        metavar="LEVEL",
        help="take a black as zero if its X, Y and Z are within LEVEL of zero; 0 keeps all as read "
        "(default: found where the blacks are noise about zero)",
    )
    ends.add_argument(
        "--no-lift-black",
        dest="lift_black",
        action="store_false",
        default=None,
        help="leave each device its own black, match the light above it, and report the mismatch",
    )
    ends.add_argument(
        "--keep-boost",
        action="store_true",
        default=None,
        help="for projectors with a white segment: brighten white by as much as all of them reach, "
        "and keep the colours saturated (default: leave the boost unused)",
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
    add_layout_arguments(parser)
    add_drop_arguments(parser)
    add_minimax_arguments(parser)


def add_threads_argument(group: Any) -> None:
    group.add_argument("--threads", type=int, metavar="N", help="default: one for each core")


def solve(devices: Devices, args: argparse.Namespace) -> Result:
    solver, options = chosen_solver(args, devices)
    return solve_with_drops(devices, args, solver, **options)


def chosen_solver(args: argparse.Namespace, devices: Devices) -> tuple[Facade, dict[str, Any]]:
    """The method's function and options. An option that it does not take is an error."""
    method = args.method or "exact"
    solver, taken = METHODS[method].facade, _keywords(METHODS[method].facade)
    known = [name for each in METHODS.values() for name in _keywords(each.facade)]
    options = {name: value for name in known if (value := getattr(args, name, None)) is not None}
    options |= minimax_options(args)
    if (layout := chosen_layout(args, devices)) is not None:
        options["layout"] = layout
    if unwanted := [_flag(name) for name in options if name not in taken]:
        raise OptionError(
            f"--method {method} does not take {' or '.join(unwanted)}. Leave "
            f"{'them' if len(unwanted) > 1 else 'it'} out, or choose another --method"
        )
    if args.contrast_slack is not None and args.rule not in (None, "contrast"):
        raise OptionError(f"--rule {args.rule} does not take --contrast-slack. Leave one out")
    return solver, {**options, **METHODS[method].keywords}


def _keywords(facade: Facade) -> list[str]:
    """Its options, each of which is a flag of the same name."""
    return [name for name in list(inspect.signature(facade).parameters)[1:] if name != "method"]


def name_or_numbers(text: str) -> str | list[float]:
    try:
        return [float(number) for number in re.split(r"[,\s]+", text.strip("()[] "))]
    except ValueError:
        return text


def _flag(option: str) -> str:
    return "--no-lift-black" if option == "lift_black" else "--" + option.replace("_", "-")
