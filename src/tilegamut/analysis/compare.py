"""Run the methods side by side on one wall."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from tilegamut.errors import GamutError, OptionError
from tilegamut.model.colour import XYZ_to_xy
from tilegamut.model.coverage import coverage
from tilegamut.model.layout.layout import Layout
from tilegamut.problem.options import checked_options
from tilegamut.problem.wall import Devices, Wall, as_wall
from tilegamut.result import Result
from tilegamut.solvers.findings import quietly, warn_about_devices
from tilegamut.solvers.registry import METHODS
from tilegamut.solvers.seamless.setting import room_of

# A first run also pays for imports and cold caches, so a quick method runs again.
_MOST_RUNS = 3
_REPEAT_UNDER_SECONDS = 6.0


@dataclass(frozen=True)
class Trial:
    """What one method made of the wall.

    Attributes:
        method: Its name.
        result: Its result, or None if it found no gamut.
        seconds: The time of its quickest run.
        error: Why it found no gamut, or None.
    """

    method: str
    result: Result | None
    seconds: float
    error: str | None = None

    def figures(self) -> dict[str, Any]:
        """The figures by which methods are compared, as plain data. Empty after an error."""
        if self.result is None:
            return {}
        gamut = self.result.gamut
        return {
            "contrast": self.result.contrast,
            "luminance": float(gamut.white[1]),
            "white": XYZ_to_xy(gamut.white).tolist(),
            "volume": gamut.volume,
            "srgb_coverage": coverage(gamut, "sRGB"),
            "seconds": self.seconds,
        }


def compare_methods(
    devices: Devices,
    *,
    methods: Iterable[str] | None = None,
    white: str | Sequence[float] | None = None,
    layout: Layout | None = None,
    smooth: float | None = None,
    threads: int | None = None,
) -> list[Trial]:
    """Solve one wall by several methods, each with its default options, and time them.

    Args:
        devices: As in `optimize_gamut`.
        methods: Any of "exact", "fast", "exhaustive", "approximate", "stone" and "minimax" (for
            sRGB); the rules "overlay", "difference" and "independent"; and "stone-average", which
            is Stone's procedure with the average white. By default, all but "exhaustive".
        white: A chromaticity for all of them, as in `optimize_gamut`. It rules out "overlay",
            "difference" and "stone-average", which are ways to choose one.
        layout, smooth, threads: As in `optimize_gamut`.

    A method that finds no gamut does not stop the others. Warnings about one method's gamut are
    not raised, but stay in its result's `findings`. A time is the best of up to three runs.

    >>> from tilegamut.synthetic import same_model_wall
    >>> ours, stones = compare_methods(same_model_wall(12), methods=["fast", "stone"])
    >>> ours.result.gamut.volume > stones.result.gamut.volume
    True
    """
    names = _checked_methods(methods, white_is_fixed=white is not None)
    wall = as_wall(devices, threads)
    warn_about_devices(wall)
    options: dict[str, Any] = {}
    if not checked_options(white, smooth=smooth).white_is_free:
        options["white"] = white
    if layout is not None or smooth:
        options |= {"layout": room_of(wall, layout, smooth).layout, "smooth": smooth}
    with quietly():
        return [_trial(name, wall, options) for name in names]


def _checked_methods(methods: Iterable[str] | None, *, white_is_fixed: bool) -> list[str]:
    possible = [
        name for name, method in METHODS.items() if not (white_is_fixed and method.chooses_white)
    ]
    if methods is None:
        return [name for name in possible if not METHODS[name].is_slow]
    names = [methods] if isinstance(methods, str) else list(dict.fromkeys(methods))
    if not names or not set(names) <= set(possible):
        raise OptionError(
            f"methods must be some of {', '.join(possible)}"
            f"{' when the white is given' if white_is_fixed else ''}; got {names}"
        )
    return names


def _trial(name: str, wall: Wall, options: dict[str, Any]) -> Trial:
    method = METHODS[name]
    times: list[float] = []
    while len(times) < _MOST_RUNS and sum(times) < _REPEAT_UNDER_SECONDS:
        start = time.perf_counter()
        try:
            result = method.facade(wall, **method.keywords, **options)
        except GamutError as error:
            return Trial(name, None, time.perf_counter() - start, str(error))
        times.append(time.perf_counter() - start)
    return Trial(name, result, min(times))
