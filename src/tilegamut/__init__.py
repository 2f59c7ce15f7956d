"""The best colour gamut that every device of a tiled display can show."""

from importlib import import_module
from typing import TYPE_CHECKING

from tilegamut.errors import GamutError, GamutWarning
from tilegamut.model.device import Device
from tilegamut.model.gamut import Gamut
from tilegamut.model.tone import ToneCurve
from tilegamut.optimize import optimize_gamut
from tilegamut.result import Result

__version__ = "1.0.0"

# Everything else loads on first use, which keeps `import tilegamut` near `import numpy`.
_HOMES = {
    "ConvexSet": "model.shapes",
    "WhiteBoost": "model.shapes",
    "Zonotope": "model.shapes",
    "advise": "advice",
    "approximate_gamut": "approximate",
    "check_devices": "checks",
    "compare_methods": "compare",
    "corner_costs": "minimax",
    "drop_devices": "drop",
    "drop_outliers": "drop",
    "export": "exporters",
    "intersect_gamuts": "intersect",
    "minimax_gamut": "minimax",
    "read_devices": "readers",
    "read_readings": "readers",
    "stone_gamut": "stone",
    "target_corners": "minimax",
}

if TYPE_CHECKING:
    from tilegamut.advice import advise
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'tilegamut' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"tilegamut.{_HOMES[name]}"), name)
        return value


__all__ = [
    "Device",
    "Gamut",
    "GamutError",
    "GamutWarning",
    "Result",
    "ToneCurve",
    "advise",
    "optimize_gamut",
]
