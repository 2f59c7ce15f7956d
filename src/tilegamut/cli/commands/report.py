"""`tilegamut report`: write a page about the wall."""

import argparse
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from tilegamut.analysis.verification.verification import (
    DEFAULT_METER_NOISE,
    DEFAULT_TOLERANCE,
    Verification,
)
from tilegamut.cli.commands.verify import add_meter_noise_argument
from tilegamut.cli.exporting import add_signal_arguments
from tilegamut.cli.inputs import (
    add_input_arguments,
    add_meter_floor_argument,
    load_devices,
    load_readings,
)
from tilegamut.cli.solving import add_solver_arguments, solve
from tilegamut.errors import OptionError
from tilegamut.report.page import DEFAULT_TITLE, report_html
from tilegamut.result import Result

_ALSO_FOR_A_RESULT = ("files", "grid", "threads", "encoding", "signal_max")


def add_parser(subparsers: Any) -> Any:
    parser = subparsers.add_parser(
        "report",
        help="write a page about the wall, to hand to a client",
        description="Write one self-contained HTML page. FILE is measurements, which are solved\n"
        "first, or a result.json (or its folder), which is reported as it was stored.\n"
        "Exits with 1, after writing the page, if the readings of --verify fail.",
        epilog="examples:\n"
        "  tilegamut report wall.csv --white D65 --grid 4x3 --out report.html\n"
        "  tilegamut report corrections/result.json --verify after/*.ti3 --out report.html",
    )
    add_input_arguments(parser)
    page = parser.add_argument_group("page")
    page.add_argument(
        "--out", type=Path, default="report.html", metavar="FILE", help="default: report.html"
    )
    page.add_argument("--title", default=DEFAULT_TITLE, help="the name of the wall or the job")
    page.add_argument(
        "--verify",
        nargs="+",
        metavar="FILE",
        help="readings taken through the corrections, or what `tilegamut verify --json` printed",
    )
    page.add_argument(
        "--tolerance",
        type=float,
        metavar="DELTA_E",
        help=f"the greatest ΔE2000 that passes --verify (default: {DEFAULT_TOLERANCE:g})",
    )
    add_meter_floor_argument(page)
    add_meter_noise_argument(page)
    page.add_argument("--force", action="store_true", help="overwrite the page if it exists")
    add_signal_arguments(parser.add_argument_group("signal"))
    add_solver_arguments(parser)
    return parser


def run(args: argparse.Namespace) -> int:
    from tilegamut.exporters.staging import check_free, write_file

    _check_destination(args.out, [*args.files, *(args.verify or ())])
    check_free(args.out.parent, [args.out.name], force=args.force)
    result = _result(args)
    options = result.export_options.updated(
        source=args.source, content_gamma=args.content_gamma, range=args.range
    )
    result = replace(result, export_options=options)
    verification = _verification(result, args)
    page = report_html(result, grid=args.grid, verification=verification, title=args.title)
    write_file(args.out, page, force=args.force)
    print(f"Wrote {args.out}")
    if verification and not verification.passed:
        print("The readings of --verify FAILED; the page says why.")
        return 1
    return 0


def _check_destination(out: Path, inputs: list[str]) -> None:
    if out.is_dir():
        raise OptionError(f"{out} is a folder; name the page itself, such as {out / 'report.html'}")
    if out.exists() and any(Path(each).exists() and out.samefile(each) for each in inputs):
        raise OptionError(f"{out} is one of the inputs; write the page elsewhere")


def _result(args: argparse.Namespace) -> Result:
    from tilegamut.result.json_format import RESULT_FILE

    first = Path(args.files[0])
    stored = first / RESULT_FILE if first.is_dir() else first
    if len(args.files) > 1 or not _json_keys(stored) >= {"gamut", "method"}:
        # A grid alone only arranges the pictures, and its last row may be short.
        given = (args.overlap, args.trim, args.masks, args.layout)
        is_layout = args.ring or args.smooth or any(each is not None for each in given)
        solving = args if is_layout else argparse.Namespace(**vars(args) | {"grid": None})
        return solve(load_devices(args), solving)
    plain = argparse.ArgumentParser()
    add_input_arguments(plain)
    add_solver_arguments(plain)
    for name, default in vars(plain.parse_args(["FILE"])).items():
        if name not in _ALSO_FOR_A_RESULT and getattr(args, name) != default:
            raise OptionError(
                f"{stored} is a finished result, so the option for {name.replace('_', ' ')} "
                "cannot apply; leave it out, or give the measurements instead"
            )
    return Result.load(stored)


def _verification(result: Result, args: argparse.Namespace) -> Verification | None:
    from tilegamut.analysis.verification.verify import verify

    limits = {
        "--tolerance": args.tolerance,
        "--meter-floor": args.meter_floor,
        "--meter-noise": args.meter_noise,
    }
    given = next((flag for flag, value in limits.items() if value is not None), None)
    if not args.verify:
        if given:
            raise OptionError(f"{given} judges new readings, so add --verify FILE")
        return None
    first = Path(args.verify[0])
    if len(args.verify) == 1 and _json_keys(first) >= {"passed", "tolerance"}:
        if given:
            raise OptionError(f"{first} has its own {given[2:]}; give the readings to use another")
        return Verification.from_json(first.read_bytes())
    tolerance = DEFAULT_TOLERANCE if args.tolerance is None else args.tolerance
    # The luminance of the uncorrected devices must not be imposed on the corrected ones.
    changes = {"files": args.verify, "luminance": None, "relative": False, "exclude": None}
    # An excluded device may or may not have been read again.
    excluded = {name.strip().casefold() for name in args.exclude or ()}
    readings = load_readings(argparse.Namespace(**vars(args) | changes), result)
    kept = [each for each in readings if each.name.strip().casefold() not in excluded]
    noise = DEFAULT_METER_NOISE if args.meter_noise is None else args.meter_noise
    return verify(
        result, kept, tolerance=tolerance, meter_floor=args.meter_floor, meter_noise=noise
    )


def _json_keys(path: Path) -> set[str]:
    """The keys of a JSON object; none for any other file, whose faults the readers will explain."""
    try:
        if not path.is_file():
            return set()
        with path.open("rb") as file:
            start = file.read(256)
            if not start.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{"):
                return set()
            return set(json.loads(start + file.read()))
    except (OSError, ValueError, RecursionError):
        return set()
