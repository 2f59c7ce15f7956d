"""`tilegamut export`: write the exports again from a result.json."""

import argparse
from dataclasses import replace
from typing import Any

from tilegamut.cli.exporting import add_export_arguments, export_options, write_exports


def add_parser(subparsers: Any) -> Any:
    parser = subparsers.add_parser(
        "export",
        help="write the corrections again from a result.json",
        description="Write the corrections from a result.json, without the measurement files.\n"
        "Options that are not given are the ones stored in it, not the defaults below.",
        epilog="examples:\n"
        "  tilegamut export corrections/result.json --out copy\n"
        "  tilegamut export corrections/result.json --out video --source Rec.709 --range video",
    )
    parser.add_argument("result", metavar="RESULT", help="a result.json, or its folder")
    add_export_arguments(parser, required=True)
    return parser


def run(args: argparse.Namespace) -> int:
    from tilegamut.result import Result

    result = Result.load(args.result)
    options = export_options(args, result.export_options)
    print(write_exports(replace(result, export_options=options), args))
    return 0
