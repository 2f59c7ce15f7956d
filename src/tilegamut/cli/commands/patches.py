"""`tilegamut patches`: write the list of patches to measure."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tilegamut.common.arrays import Floats


def add_parser(subparsers: Any) -> Any:
    parser = subparsers.add_parser(
        "patches",
        help="write the list of patches to measure",
        description="Write the patches to measure: a .ti1 for Argyll, or a CSV to fill in.",
        epilog="examples:\n"
        "  tilegamut patches --out wall.csv --devices left centre right\n"
        "  tilegamut patches --places 9 --out wall.csv --devices left right\n"
        "  tilegamut patches --size thorough --out chart.ti1\n"
        "  tilegamut patches --for corrections --count 8 --devices left right --out drift.csv",
    )
    parser.add_argument(
        "--size",
        choices=("quick", "thorough"),
        default="quick",
        help="quick is few enough to read by hand, thorough is for an automated meter "
        "(default quick)",
    )
    parser.add_argument(
        "--format", choices=("csv", "ti1"), help="default: ti1 if --out ends in .ti1, else csv"
    )
    parser.add_argument(
        "--devices", nargs="+", default=(), metavar="NAME", help="repeat the CSV's list for each"
    )
    parser.add_argument(
        "--places",
        metavar="COUNT",
        help="also read black, red, green, blue and white at this many places in each picture, "
        "to even out hot spots: 5, 9, 13, 25, or a grid such as 5x3 (CSV only)",
    )
    parser.add_argument("--out", type=Path, metavar="FILE", help="default: print the list")
    parser.add_argument("--force", action="store_true", help="overwrite the file if it exists")
    refining = parser.add_argument_group("patches to read through the corrections")
    refining.add_argument(
        "--for",
        dest="result",
        metavar="RESULT",
        help="list those that would help `refine` most, for this result.json or its folder",
    )
    refining.add_argument(
        "--count", type=int, metavar="N", help="how many; the first 8 follow a drift (default: 128)"
    )
    return parser


def run(args: argparse.Namespace) -> int:
    from tilegamut.errors import OptionError
    from tilegamut.exporters.patch_list import patches_csv, patches_ti1
    from tilegamut.exporters.staging import write_file
    from tilegamut.fitting.patches import patch_list
    from tilegamut.fitting.places.lists import place_list

    suffix = args.out.suffix.lower()[1:] if args.out else "csv"
    for_argyll = (args.format or suffix) == "ti1"
    if for_argyll and args.devices:
        raise OptionError("one .ti1 serves every device; leave out --devices")
    if for_argyll and args.places is not None:
        raise OptionError(
            "a .ti1 cannot say where a patch is read. Write it without --places, and the places "
            "as a CSV; the two files are joined by the device's name"
        )
    if suffix in ("xlsx", "ti3", "json") and not args.format:
        raise OptionError(f"the list is written as CSV or .ti1, not as .{suffix}; rename --out")
    if args.result is None and args.count is not None:
        raise OptionError("--count goes with --for RESULT; the first list is chosen with --size")
    rgb = patch_list(args.size) if args.result is None else _patches_for(args)
    places = None if args.places is None else place_list(args.places)
    text = patches_ti1(rgb) if for_argyll else patches_csv(rgb, args.devices, places)
    if args.out:
        write_file(args.out, text, force=args.force)
        count = len(rgb) if places is None else patches_csv(rgb, (), places).count("\n") - 1
        print(f"Wrote {count} patches a device to {args.out}")
    else:
        sys.stdout.write(text.removeprefix("\ufeff"))
    return 0


def _patches_for(args: argparse.Namespace) -> "Floats":
    from tilegamut.analysis.refinement.next_patches import patches_for
    from tilegamut.errors import OptionError
    from tilegamut.result import Result

    if args.size != "quick":
        raise OptionError("--size is for the first list; with --for, give --count")
    if args.places is not None:
        raise OptionError(
            "--places is for the first list. `tilegamut verify RESULT --list` gives places to read "
            "through the corrections"
        )
    result = Result.load(args.result)
    return patches_for(result) if args.count is None else patches_for(result, args.count)
