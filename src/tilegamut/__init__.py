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
    "Readings": "model.readings",
    "WhiteBoost": "model.shapes",
    "Zonotope": "model.shapes",
    "advise": "advice",
    "approximate_gamut": "approximate",
    "check_devices": "checks",
    "compare_methods": "compare",
    "drop_devices": "drop",
    "drop_outliers": "drop",
    "export": "exporters",
    "fit_device": "readers",
    "intersect_gamuts": "intersect",
    "minimax_gamut": "minimax",
    "read_devices": "readers",
    "read_readings": "readers",
    "report_html": "report",
    "stone_gamut": "stone",
    "verify": "verification",
}

if TYPE_CHECKING:
    from tilegamut.advice import advise
    from tilegamut.approximate import approximate_gamut
    from tilegamut.checks import check_devices
    from tilegamut.compare import compare_methods
    from tilegamut.drop import drop_devices, drop_outliers
    from tilegamut.exporters import export
    from tilegamut.intersect import intersect_gamuts
    from tilegamut.minimax import minimax_gamut
    from tilegamut.model.readings import Readings
    from tilegamut.model.shapes import ConvexSet, WhiteBoost, Zonotope
    from tilegamut.readers import fit_device, read_devices, read_readings
    from tilegamut.report import report_html
    from tilegamut.stone import stone_gamut
    from tilegamut.verification import verify
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'tilegamut' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"tilegamut.{_HOMES[name]}"), name)
        return value


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


__all__ = [
    "ConvexSet",
    "Device",
    "Gamut",
    "GamutError",
    "GamutWarning",
    "Readings",
    "Result",
    "ToneCurve",
    "WhiteBoost",
    "Zonotope",
    "advise",
    "approximate_gamut",
    "check_devices",
    "compare_methods",
    "drop_devices",
    "drop_outliers",
    "export",
    "fit_device",
    "intersect_gamuts",
    "minimax_gamut",
    "optimize_gamut",
    "read_devices",
    "read_readings",
    "report_html",
    "stone_gamut",
    "verify",
]
