"""`tilegamut advise`: say which devices to fix."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

from tilegamut.cli.drop_arguments import chosen_dropping
from tilegamut.cli.inputs import add_input_arguments, load_device_list, load_devices
from tilegamut.cli.solving import add_solver_arguments, chosen_solver
from tilegamut.errors import OptionError

if TYPE_CHECKING:
    from tilegamut.model.device import Device

_DESCRIPTION = """\
Say which devices limit white, black and each primary, what leaving out or replacing
each would gain, and how much headroom the others have. With --drop or --outliers,
also show the gain against the number dropped, and how wrong the dropped devices look."""


def add_parser(subparsers: Any) -> Any:
    parser = subparsers.add_parser(
        "advise",
        help="say which devices limit the wall, and what replacing them would gain",
        description=_DESCRIPTION,
        epilog="examples:\n"
        "  tilegamut advise wall.csv --white D65\n"
        "  tilegamut advise wall.csv --replacement spare.csv\n"
        "  tilegamut advise wall.csv --drop 3 --gain-in luminance\n"
        "  tilegamut advise pixels.npy --outliers 0.001",
    )
    add_input_arguments(parser)
    add_solver_arguments(parser)
    group = parser.add_argument_group("advice")
    group.add_argument(
        "--replacement",
        metavar="FILE",
        help="the measurements of one spare device, to try in the place of each limiting one",
    )
    group.add_argument(
        "--json", action="store_true", help="print JSON, with every device, instead of the tables"
    )
    return parser


def run(args: argparse.Namespace) -> int:
    from tilegamut.analysis.advice.advise import advise
    from tilegamut.cli.advice_json import advice_json
    from tilegamut.cli.advice_text import advice_text

    devices, spare = load_devices(args), _spare(args)
    solver, options = chosen_solver(args, devices)
    dropping = chosen_dropping(devices, args, solver, **options)
    result = dropping.result if dropping else solver(devices, **options)
    advice, curve = advise(result, replacement=spare), dropping.curve if dropping else ()
    if args.json:
        print(advice_json(result, advice, curve))
    else:
        print(advice_text(result, advice, curve, spare.name if spare else None))
    return 0


def _spare(args: argparse.Namespace) -> Device | None:
    if args.replacement is None:
        return None
    # A luminance given by name is for one of the wall's devices.
    for_all = [entry for entry in args.luminance or () if entry[0] is None]
    changed = {"files": [args.replacement], "luminance": for_all, "exclude": None}
    spares = load_device_list(argparse.Namespace(**vars(args) | changed))
    if len(spares) != 1:
        raise OptionError(
            f"{args.replacement} holds {len(spares)} devices; give --replacement a file with one"
        )
    return spares[0]
