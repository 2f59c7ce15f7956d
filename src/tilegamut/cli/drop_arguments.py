"""The arguments for a margin and for dropping devices, shared by the commands that solve a wall."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from tilegamut.cli.shares import share, shares
from tilegamut.errors import OptionError

if TYPE_CHECKING:
    from tilegamut.analysis.dropping.dropping import Dropping
    from tilegamut.problem.wall import Devices
    from tilegamut.result import Result


def add_drop_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("drift and weak devices")
    group.add_argument(
        "--margin",
        type=shares,
        metavar="DRIFT[,NOISE]",
        help="keep the gamut within reach after any reading gets brighter or dimmer by DRIFT, and "
        "any X, Y or Z is off by NOISE; such as 0.05 or 5%%,0.2%%",
    )
    either = group.add_mutually_exclusive_group()
    either.add_argument(
        "--drop",
        type=int,
        metavar="K",
        help="leave out the K devices whose removal gains most; their corrections clip",
    )
    either.add_argument(
        "--outliers",
        type=share,
        metavar="FRACTION",
        help="leave out at most this fraction of a large wall, such as 0.001 or 0.1%%; dead, "
        "stuck and unread pixels go first",
    )
    group.add_argument(
        "--gain-in",
        choices=("volume", "luminance", "contrast"),
        help="the figure that --drop and --outliers raise (default: volume)",
    )


def chosen_dropping(
    devices: Devices, args: argparse.Namespace, solver: Callable[..., Result], **options: Any
) -> Dropping | None:
    """Solve without the worst devices, if the arguments ask for that."""
    if args.drop is None and args.outliers is None:
        if args.gain_in:
            raise OptionError("--gain-in goes with --drop or --outliers. Add one, or leave it out")
        return None
    from tilegamut.analysis.dropping.drop import drop_devices, drop_outliers

    options |= {"gain_in": args.gain_in or "volume", "solver": solver}
    if args.drop is None:
        return drop_outliers(devices, args.outliers, **options)
    return drop_devices(devices, args.drop, **options)


def solve_with_drops(
    devices: Devices, args: argparse.Namespace, solver: Callable[..., Result], **options: Any
) -> Result:
    """Return `solver(devices, **options)`, without the worst devices if the arguments say so."""
    dropping = chosen_dropping(devices, args, solver, **options)
    return dropping.result if dropping else solver(devices, **options)
