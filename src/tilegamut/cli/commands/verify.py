"""`tilegamut verify`: check readings that were taken through the corrections."""

import argparse
import sys
from pathlib import Path
from typing import Any

from tilegamut.analysis.verification.verification import DEFAULT_METER_NOISE, DEFAULT_TOLERANCE
from tilegamut.cli.exporting import add_signal_arguments
from tilegamut.cli.inputs import add_meter_floor_argument, add_reading_arguments, load_readings
from tilegamut.cli.shares import share
from tilegamut.cli.verification_text import verification_text
from tilegamut.common.printable import counted
from tilegamut.errors import OptionError


def add_parser(subparsers: Any) -> Any:
    parser = subparsers.add_parser(
        "verify",
        help="check new readings against the target and each other",
        description="Compare readings taken through the corrections with the target and with each\n"
        "other, in ΔE2000. Dark patches must also be within 10 % of their own level.\n"
        "A table with across and down that names no device is the wall with all devices on.\n"
        "Exits with 0 if every patch passes, and else with 1.",
        epilog="examples:\n"
        "  tilegamut verify corrections/result.json after/*.ti3 --tolerance 1.5\n"
        "  tilegamut verify corrections --list --out after.csv\n"
        "  tilegamut verify corrections after.csv",
    )
    parser.add_argument("result", metavar="RESULT", help="a result.json, or its folder")
    files = parser.add_argument(
        "files", nargs="+", metavar="FILE", help="new readings: files or folders"
    )
    files.required = False  # for --list. With nargs="*", files could not follow an option.
    parser.add_argument(
        "--tolerance",
        type=float,
        default=DEFAULT_TOLERANCE,
        metavar="DELTA_E",
        help=f"the greatest ΔE2000 that passes (default: {DEFAULT_TOLERANCE:g})",
    )
    add_meter_floor_argument(parser)
    add_meter_noise_argument(parser)
    parser.add_argument("--all", action="store_true", help="list every patch of every device")
    parser.add_argument("--json", action="store_true", help="print JSON, with every patch")
    listing = parser.add_argument_group("where to put the meter, in place of FILE")
    listing.add_argument(
        "--list",
        action="store_true",
        help="write a CSV of places on the wall to fill in: centres, overlaps and corners",
    )
    listing.add_argument("--out", type=Path, metavar="FILE", help="default: print the list")
    listing.add_argument("--force", action="store_true", help="overwrite the file if it exists")
    add_reading_arguments(parser)
    add_signal_arguments(parser.add_argument_group("signal, if not the one stored in RESULT"))
    return parser


def add_meter_noise_argument(parser: Any) -> None:
    parser.add_argument(
        "--meter-noise",
        type=share,
        metavar="SHARE",
        help="how far the meter may misread each of X, Y and Z at places on the wall "
        f"(default: {100 * DEFAULT_METER_NOISE:g}%%)",
    )


def run(args: argparse.Namespace) -> int:
    from tilegamut.analysis.verification.verify import verify
    from tilegamut.result import Result

    if args.list:
        return _list(args)
    if not args.files:
        raise OptionError("give the new readings after RESULT, or --list for the places to read")
    if args.out:
        raise OptionError("--out is for --list; to keep the verdict, redirect it with >")
    result = Result.load(args.result)
    verification = verify(
        result,
        load_readings(args, result),
        tolerance=args.tolerance,
        meter_floor=args.meter_floor,
        meter_noise=DEFAULT_METER_NOISE if args.meter_noise is None else args.meter_noise,
        source=args.source,
        content_gamma=args.content_gamma,
        range=args.range,
    )
    print(
        verification.to_json()
        if args.json
        else verification_text(verification, every_patch=args.all)
    )
    return 0 if verification.passed else 1


def _list(args: argparse.Namespace) -> int:
    from tilegamut.analysis.verification.differences import WHOLE_WALL
    from tilegamut.analysis.verification.places_to_read import places_to_read
    from tilegamut.exporters.staging import write_file
    from tilegamut.exporters.wall_list import wall_list_csv
    from tilegamut.result import Result

    if args.files or args.json:
        raise OptionError("--list writes a table to fill in; verify the readings without it")
    if args.out and args.out.suffix.lower() in (".xlsx", ".ti1", ".ti3", ".json"):
        raise OptionError(f"the list is written as CSV, not as {args.out.suffix}; rename --out")
    result = Result.load(args.result)
    places = places_to_read(result)
    text = wall_list_csv(
        WHOLE_WALL, places, result.signal.updated(range=args.range), result.stated_unit
    )
    if args.out:
        write_file(args.out, text, force=args.force)
        print(f"Wrote {counted(len(places), 'place')} to {args.out}; read them with all devices on")
    else:
        sys.stdout.write(text.removeprefix("\ufeff"))
    return 0
