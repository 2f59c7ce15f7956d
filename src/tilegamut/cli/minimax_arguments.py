"""The arguments of `--method minimax`."""

import argparse
from typing import Any

from tilegamut.errors import OptionError


def add_minimax_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "--method minimax", "Come as near to a target as the devices allow, worst corner first."
    )
    group.add_argument(
        "--target",
        metavar="SPACE",
        help="sRGB (the default), Rec709, DisplayP3, DCI-P3, AdobeRGB or Rec2020; or the X,Y,Z of "
        "black, red, green and blue, as 12 numbers (24 with cyan, magenta, yellow and white)",
    )
    group.add_argument(
        "--target-luminance",
        type=float,
        metavar="Y",
        help="the luminance of the target's white (default: the brightest that the wall shows)",
    )
    group.add_argument(
        "--quality",
        action="append",
        metavar="[CORNER=]KIND",
        help="perceptual (the default), euclidean, direction, or a direction X,Y,Z; repeatable",
    )
    group.add_argument(
        "--weights",
        action="append",
        metavar="CORNER=W,...",
        help="factors on the corners' costs (default: black=10,white=3 and 1 for the others)",
    )
    group.add_argument(
        "--common-chromaticity",
        action="store_true",
        default=None,
        help="give black and white one chromaticity, freely chosen; --white fixes it instead",
    )


def minimax_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keyword options of `minimax_gamut` that were given, other than `white` and `threads`."""
    options = {
        "target": None if args.target is None else _target(args.target),
        "target_luminance": args.target_luminance,
        "quality": args.quality and _qualities(args.quality),
        "weights": args.weights and _weights(args.weights),
        "common_chromaticity": args.common_chromaticity,
    }
    return {name: value for name, value in options.items() if value is not None}


def _target(text: str) -> str | list[list[float]]:
    numbers = _numbers(text)
    if numbers is None or len(numbers) == 1:
        return text
    if len(numbers) not in (12, 24):
        raise OptionError(f"--target takes a space's name, or 12 or 24 numbers, not {len(numbers)}")
    return [numbers[start : start + 3] for start in range(0, len(numbers), 3)]


def _qualities(texts: list[str]) -> dict[str, str | list[float]]:
    from tilegamut.model.gamut import CORNER_NAMES

    given = {
        corner.strip().lower(): _numbers(kind) or kind.strip()
        for corner, _, kind in (text.rpartition("=") for text in texts)
    }
    return {**dict.fromkeys(CORNER_NAMES, given.pop("", "perceptual")), **given}


def _weights(texts: list[str]) -> dict[str, float]:
    weights = {}
    for pair in filter(str.strip, ",".join(texts).split(",")):
        corner, _, weight = pair.partition("=")
        try:
            weights[corner.strip().lower()] = float(weight)
        except ValueError:
            raise OptionError(
                f"--weights takes pairs such as red=2,white=5, not {pair!r}"
            ) from None
    return weights


def _numbers(text: str) -> list[float] | None:
    try:
        return [float(number) for number in text.replace(",", " ").replace(";", " ").split()]
    except ValueError:
        return None
