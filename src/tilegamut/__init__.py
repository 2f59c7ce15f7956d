"""The best colour gamut that every device of a tiled display can show.

The names in `__all__` are public, as are `tilegamut.errors`, `tilegamut.synthetic` and
`tilegamut.report.plots`. Every other module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from tilegamut import _moved
from tilegamut.common.tables import READERS as _READERS
from tilegamut.common.version import __version__ as __version__
from tilegamut.errors import (
    DeviceError,
    GamutError,
    GamutWarning,
    MissingExtraError,
    NoCommonGamutError,
    OptionError,
    ReadError,
    WriteError,
)
from tilegamut.geometry.work import Work
from tilegamut.model.device import Device
from tilegamut.model.field import Field
from tilegamut.model.finding import Finding
from tilegamut.model.gamut import Gamut
from tilegamut.model.readings import Fit, Readings
from tilegamut.model.shape import Shape
from tilegamut.model.signal import Signal, Transfer
from tilegamut.model.spaces import ColourSpace, colour_space
from tilegamut.model.tone import ToneCurve
from tilegamut.problem.wall import Wall
from tilegamut.result import Result
from tilegamut.result.black_mismatch import BlackMismatch
from tilegamut.result.export_options import ExportOptions
from tilegamut.solvers.volume.optimize import optimize_gamut

# Everything else loads on first use, which keeps `import tilegamut` near `import numpy`.
_LAZY = {
    "tilegamut.analysis.advice.advice": "Advice LimitingDevice",
    "tilegamut.analysis.advice.advise": "advise",
    "tilegamut.analysis.compare": "Trial compare_methods",
    "tilegamut.analysis.dropping.drop": "drop_devices drop_outliers",
    "tilegamut.analysis.dropping.dropping": "DropStep Dropping",
    "tilegamut.analysis.gain": "Gain",
    "tilegamut.analysis.refinement.next_patches": "patches_for",
    "tilegamut.analysis.refinement.refine": "refine",
    "tilegamut.analysis.verification.differences": "PlaceDifferences WallCheck",
    "tilegamut.analysis.verification.places_to_read": "WallPlace places_to_read",
    "tilegamut.analysis.verification.verification": (
        "DarkCheck DarkDifferences DeviceDifferences Differences Verification WallDifferences"
    ),
    "tilegamut.analysis.verification.verify": "verify",
    "tilegamut.correction": "Correction",
    "tilegamut.correction.maps": "Maps",
    "tilegamut.exporters": "Export export",
    "tilegamut.exporters.baking": "BakingError",
    "tilegamut.exporters.maps.prediction": "Unevenness",
    "tilegamut.fitting.checks": "check_devices",
    "tilegamut.fitting.fit": "fit_device",
    "tilegamut.fitting.patches": "patch_list",
    "tilegamut.fitting.places.camera": "fit_field",
    "tilegamut.geometry.polyhedron": "Facet Polyhedron",
    "tilegamut.correction.shortfall": "Shortfall",
    "tilegamut.model.brightness": "Brightness",
    "tilegamut.model.layout.layout": "Layout",
    "tilegamut.model.residual": "Residual",
    "tilegamut.model.shapes": "ConvexSet WhiteBoost Zonotope",
    "tilegamut.model.shared_boost": "SharedBoost",
    "tilegamut.model.stages": "Boost Stages",
    "tilegamut.problem.room.tightest": "Place",
    "tilegamut.readers": "read_devices read_readings",
    "tilegamut.readers.layouts.reading": "read_layout read_masks",
    "tilegamut.report": "report_html",
    "tilegamut.result.refinement": "DeviceChange Refinement",
    "tilegamut.solvers.intersect": "intersect_gamuts",
    "tilegamut.solvers.minimax.facade": "corner_costs minimax_gamut target_corners",
    "tilegamut.solvers.stone.facade": "stone_gamut",
    "tilegamut.solvers.volume.approximate": "approximate_gamut",
}

if TYPE_CHECKING:
    from tilegamut.analysis.advice.advice import Advice, LimitingDevice
    from tilegamut.analysis.advice.advise import advise
    from tilegamut.analysis.compare import Trial, compare_methods
    from tilegamut.analysis.dropping.drop import drop_devices, drop_outliers
    from tilegamut.analysis.dropping.dropping import Dropping, DropStep
    from tilegamut.analysis.gain import Gain
    from tilegamut.analysis.refinement.next_patches import patches_for
    from tilegamut.analysis.refinement.refine import refine
    from tilegamut.analysis.verification.differences import PlaceDifferences, WallCheck
    from tilegamut.analysis.verification.places_to_read import WallPlace, places_to_read
    from tilegamut.analysis.verification.verification import (
        DarkCheck,
        DarkDifferences,
        DeviceDifferences,
        Differences,
        Verification,
        WallDifferences,
    )
    from tilegamut.analysis.verification.verify import verify
    from tilegamut.correction import Correction
    from tilegamut.correction.maps import Maps
    from tilegamut.correction.shortfall import Shortfall
    from tilegamut.exporters import Export, export
    from tilegamut.exporters.baking import BakingError
    from tilegamut.exporters.maps.prediction import Unevenness
    from tilegamut.fitting.checks import check_devices
    from tilegamut.fitting.fit import fit_device
    from tilegamut.fitting.patches import patch_list
    from tilegamut.fitting.places.camera import fit_field
    from tilegamut.geometry.polyhedron import Facet, Polyhedron
    from tilegamut.model.brightness import Brightness
    from tilegamut.model.layout.layout import Layout
    from tilegamut.model.residual import Residual
    from tilegamut.model.shapes import ConvexSet, WhiteBoost, Zonotope
    from tilegamut.model.shared_boost import SharedBoost
    from tilegamut.model.stages import Boost, Stages
    from tilegamut.problem.room.tightest import Place
    from tilegamut.readers import read_devices, read_readings
    from tilegamut.readers.layouts.reading import read_layout, read_masks
    from tilegamut.report import report_html
    from tilegamut.result.refinement import DeviceChange, Refinement
    from tilegamut.solvers.intersect import intersect_gamuts
    from tilegamut.solvers.minimax.facade import corner_costs, minimax_gamut, target_corners
    from tilegamut.solvers.stone.facade import stone_gamut
    from tilegamut.solvers.volume.approximate import approximate_gamut
else:

    def __getattr__(name: str) -> object:
        for home, names in _LAZY.items():
            if name in names.split():
                value = globals()[name] = getattr(import_module(home), name)
                return value
        return _moved.old_module(name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


__all__ = [
    "Advice",
    "BakingError",
    "BlackMismatch",
    "Boost",
    "Brightness",
    "ColourSpace",
    "ConvexSet",
    "Correction",
    "DarkCheck",
    "DarkDifferences",
    "Device",
    "DeviceChange",
    "DeviceDifferences",
    "DeviceError",
    "Differences",
    "DropStep",
    "Dropping",
    "Export",
    "ExportOptions",
    "Facet",
    "Field",
    "Finding",
    "Fit",
    "Gain",
    "Gamut",
    "GamutError",
    "GamutWarning",
    "Layout",
    "LimitingDevice",
    "Maps",
    "MissingExtraError",
    "NoCommonGamutError",
    "OptionError",
    "Place",
    "PlaceDifferences",
    "Polyhedron",
    "ReadError",
    "Readings",
    "Refinement",
    "Residual",
    "Result",
    "Shape",
    "SharedBoost",
    "Shortfall",
    "Signal",
    "Stages",
    "ToneCurve",
    "Transfer",
    "Trial",
    "Unevenness",
    "Verification",
    "Wall",
    "WallCheck",
    "WallDifferences",
    "WallPlace",
    "WhiteBoost",
    "Work",
    "WriteError",
    "Zonotope",
    "advise",
    "approximate_gamut",
    "check_devices",
    "colour_space",
    "compare_methods",
    "corner_costs",
    "drop_devices",
    "drop_outliers",
    "export",
    "fit_device",
    "fit_field",
    "intersect_gamuts",
    "minimax_gamut",
    "optimize_gamut",
    "patch_list",
    "patches_for",
    "places_to_read",
    "read_devices",
    "read_layout",
    "read_masks",
    "read_readings",
    "refine",
    "report_html",
    "stone_gamut",
    "target_corners",
    "verify",
]


_READERS.update(
    read_devices=lambda table: import_module("tilegamut.readers").read_devices(table),
    read_readings=lambda table: import_module("tilegamut.readers").read_readings(table),
)
