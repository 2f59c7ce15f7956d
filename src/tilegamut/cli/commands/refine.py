"""`tilegamut refine`: improve the corrections from readings that were taken through them."""

import argparse
import itertools
from dataclasses import replace
from pathlib import Path
from typing import Any

from tilegamut.cli.exporting import add_signal_arguments, write_exports
from tilegamut.cli.inputs import add_reading_arguments, load_readings


def add_parser(subparsers: Any) -> Any:
    parser = subparsers.add_parser(
        "refine",
        help="improve the corrections from readings taken through them",
        description="Improve each device's model from readings taken through its correction, and\n"
        "write new corrections with the same options. Eight patches follow a lamp's drift.\n"
        "The gamut is kept while it fits.",
        epilog="examples:\n"
        "  tilegamut patches --for corrections --devices left right --out after.csv\n"
        "  tilegamut refine corrections after.csv --out corrections-2",
    )
    parser.add_argument("result", metavar="RESULT", help="a result.json, or its folder")
    parser.add_argument("files", nargs="+", metavar="FILE", help="readings, as for verify")
    parser.add_argument(
        "--out", type=Path, metavar="DIR", required=True, help="write the new corrections here"
    )
    parser.add_argument(
        "--force",
        action="store_true",
        help="overwrite files that exist; a result.json there is kept as result-before-N.json",
    )
    parser.add_argument(
        "--format",
        action="append",
        metavar="NAME,...",
        help="the files to write, as for export (default: those that RESULT had)",
    )
    parser.add_argument(
        "--model",
        choices=("auto", "additive"),
        default="auto",
        help="additive gives no device a residual when it is fitted again (default: auto)",
    )
    sent = parser.add_argument_group("how the patches were played")
    sent.add_argument(
        "--through",
        choices=("exact", "cube", "trilinear"),
        help="exact for CLF, OCIO or GLSL; cube or trilinear for the .cube file "
        "(default: the readings decide)",
    )
    sent.add_argument(
        "--bits",
        type=int,
        metavar="N",
        help="the depth of the signal to the devices (default: the readings decide)",
    )
    sent.add_argument(
        "--trust",
        action="store_true",
        help="they went through RESULT's corrections, whatever the readings look like",
    )
    add_reading_arguments(parser)
    add_signal_arguments(
        parser.add_argument_group("signal of the readings, if not the one stored in RESULT")
    )
    return parser


def run(args: argparse.Namespace) -> int:
    from tilegamut.analysis.refinement.refine import refine
    from tilegamut.cli.refinement_text import refinement_text
    from tilegamut.cli.summary import summary
    from tilegamut.exporters.staging import check_free, staged_files
    from tilegamut.result import Result
    from tilegamut.result.json_format import RESULT_FILE

    result = Result.load(args.result)
    to_write = result.export_options.updated(formats=args.format)
    check_free(args.out, [RESULT_FILE], force=args.force)
    options = ("through", "bits", "model", "trust", "source", "content_gamma", "range")
    readings = load_readings(args, result)
    refined = refine(result, readings, **{key: getattr(args, key) for key in options})
    refined = replace(refined, export_options=to_write)
    replaced = args.out / RESULT_FILE
    kept = [_free_name(args.out, len(refined.refinements))] if replaced.exists() else []
    with staged_files(args.out, kept) as drafts:
        for name in kept:
            (drafts / name).write_bytes(replaced.read_bytes())
        written = write_exports(refined, args)
    print(refinement_text(refined), summary(refined), written, sep="\n")
    for name in kept:
        print(f"  {'Earlier result':<16}{name}; `tilegamut export` writes its corrections again")
    return 0


def _free_name(folder: Path, round_: int) -> str:
    """One that no earlier result has, even if a round was done twice."""
    endings = itertools.chain([""], (f"-{count}" for count in itertools.count(2)))
    names = (f"result-before-{round_}{ending}.json" for ending in endings)
    return next(name for name in names if not (folder / name).exists())
