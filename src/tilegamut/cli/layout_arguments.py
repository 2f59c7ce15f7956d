"""The arguments that say where the pictures lie on the wall."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

import numpy as np

from tilegamut.cli.shares import share, shares
from tilegamut.errors import OptionError

if TYPE_CHECKING:
    from tilegamut.model.device import Device
    from tilegamut.model.layout.layout import Layout
    from tilegamut.problem.wall import Devices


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
        "--layout",
        metavar="PATH",
        help="instead of a --grid: JSON with four corners for each device, a folder of PFM warps, "
        "an MPCDI file, or an earlier result.json",
    )
    group.add_argument(
        "--flip",
        choices=("rows", "content", "both", "none"),
        metavar="PART",
        help="for warps that are the other way up: rows, if the top row is stored first; content, "
        "if 0 is the content's bottom; both; or none, if mirrored pictures are meant",
    )
    group.add_argument(
        "--masks",
        metavar="FOLDER",
        help="blend by your own masks, an image named after each device (default: the masks in "
        "the --layout, or else tilegamut's blend)",
    )
    group.add_argument(
        "--mask-gamma",
        type=float,
        metavar="GAMMA",
        help="how the masks are encoded; 1 is linear light (default: what the --layout says, or "
        "else 2.2)",
    )
    group.add_argument(
        "--no-masks", action="store_true", help="use tilegamut's blend, not the --layout's masks"
    )
    group.add_argument(
        "--ring", action="store_true", help="the wall goes all round: its right end joins its left"
    )
    group.add_argument(
        "--trim",
        type=share,
        metavar="SHARE",
        help="gain light by letting the wall's rim, this much of a picture wide, fall short, such "
        "as 2%%",
    )
    group.add_argument(
        "--smooth",
        type=share,
        metavar="SHARE",
        help="gain light by letting brightness change this much over one picture's width, such as "
        "10%% (default: the wall is flat)",
    )


def chosen_layout(args: argparse.Namespace, devices: Devices) -> Layout | None:
    _check_flags(args)
    if args.layout is None and args.grid is None:
        return None
    layout = _grid(args) if args.layout is None else _from_file(args, devices)
    if args.trim is not None:
        layout = layout.trimmed(args.trim)
    if args.masks is None:
        return layout
    from tilegamut.readers.layouts.reading import read_masks

    return read_masks(args.masks, layout, devices=_named(devices), gamma=args.mask_gamma)


def _check_flags(args: argparse.Namespace) -> None:
    if args.layout is not None and (args.grid is not None or args.overlap is not None):
        raise OptionError(
            f"--layout {args.layout} says where the pictures lie, so leave out "
            f"{'--overlap' if args.grid is None else '--grid'}"
        )
    if args.masks is not None and args.no_masks:
        raise OptionError("--masks and --no-masks contradict each other; leave one out")
    if args.layout is not None:
        return
    if args.grid is None and (args.overlap is not None or args.ring):
        raise OptionError("--overlap and --ring describe a grid, so add one, such as --grid 3x2")
    if args.grid is None and args.trim is not None:
        raise OptionError("--trim needs to know where the wall's rim is, so add --grid or --layout")
    if args.flip or args.no_masks:
        raise OptionError(f"{'--flip' if args.flip else '--no-masks'} needs --layout; add it")
    if args.masks is None and args.mask_gamma is not None:
        raise OptionError("--mask-gamma is for masks, so add --masks FOLDER")
    if args.masks is not None and args.grid is None:
        raise OptionError("--masks needs the overlaps, so add --layout, or --grid and --overlap")


def _grid(args: argparse.Namespace) -> Layout:
    from tilegamut.model.layout.building import columns_and_rows
    from tilegamut.model.layout.layout import Layout

    return Layout.grid(*columns_and_rows(args.grid), overlap=args.overlap or 0.0, ring=args.ring)


def _from_file(args: argparse.Namespace, devices: Devices) -> Layout:
    from tilegamut.readers.layouts.choices import blaming
    from tilegamut.readers.layouts.reading import read_layout
    from tilegamut.readers.record import Source

    layout = read_layout(
        args.layout,
        devices=_named(devices),
        exclude=args.exclude or (),
        ring=args.ring or None,
        flip=args.flip,
        masks=False if args.no_masks or args.masks is not None else None,
        mask_gamma=args.mask_gamma if args.masks is None else None,
        encoding=args.encoding,
    )
    if not isinstance(devices, np.ndarray):
        return layout
    with blaming(Source(args.layout)):  # an array's devices can only be counted
        return layout.matched(None, len(devices))


def _named(devices: Devices) -> list[Device] | None:
    return devices if isinstance(devices, list) else None
