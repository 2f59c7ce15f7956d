"""Parse the command line, run one subcommand, and turn errors into messages."""

import argparse
import importlib
import io
import os
import pkgutil
import sys
import warnings
from collections.abc import Sequence

from tilegamut.cli import commands
from tilegamut.errors import GamutError, GamutWarning

EXIT_ERROR = 2
EXIT_INTERRUPTED = 130


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tilegamut",
        description="Match the colours of a tiled display.",
        epilog="example:\n  tilegamut optimize wall.csv --white D65 --out corrections",
    )
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in pkgutil.iter_modules(commands.__path__):
        command = importlib.import_module(f"{commands.__name__}.{module.name}")
        command.add_parser(subparsers).set_defaults(run=command.run)
    for each in (parser, *subparsers.choices.values()):
        each.formatter_class = argparse.RawDescriptionHelpFormatter
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack Δ or ²
    args = build_parser().parse_args(arguments)
    with warnings.catch_warnings():
        warnings.simplefilter("default", GamutWarning)
        warnings.showwarning = _print_warning
        try:
            code: int = args.run(args)
            sys.stdout.flush()
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return EXIT_ERROR
        except (GamutError, OSError) as error:
            print(f"tilegamut: error: {error}", file=sys.stderr)
            return EXIT_ERROR
        except KeyboardInterrupt:
            print("tilegamut: interrupted", file=sys.stderr)
            return EXIT_INTERRUPTED
    return code


def _print_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"tilegamut: warning: {message}", file=sys.stderr)
