"""The arguments that say where the pictures lie on the wall."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from tilegamut.cli.shares import share, shares
from tilegamut.errors import OptionError

if TYPE_CHECKING:
    from tilegamut.model.layout.layout import Layout


def add_layout_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("layout")
    group.add_argument(
        "--grid",
        metavar="COLUMNSxROWS",
        help="equal pictures, such as 3x2; the devices fill it row by row from the top left",
    )
    group.add_argument(
        "--overlap",
        type=shares,
        metavar="SHARE[,DOWN]",
        help="how much of a picture its neighbour in the --grid covers too, such as 15%% "
        "(default: 0)",
    )
    group.add_argument(
        "--ring", action="store_true", help="the wall goes all round: its right end joins its left"
    )
    group.add_argument(
        "--smooth",
        type=share,
        metavar="SHARE",
        help="gain light by letting brightness change this much over one picture's width, such as "
        "10%% (default: the wall is flat)",
    )


def chosen_layout(args: argparse.Namespace) -> Layout | None:
    if args.grid is None:
        if args.overlap is not None or args.ring:
            raise OptionError(
                "--overlap and --ring describe a grid, so add one, such as --grid 3x2"
            )
        return None
    from tilegamut.model.layout.building import columns_and_rows
    from tilegamut.model.layout.layout import Layout

    return Layout.grid(*columns_and_rows(args.grid), overlap=args.overlap or 0.0, ring=args.ring)
