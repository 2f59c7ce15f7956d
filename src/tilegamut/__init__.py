"""The best colour gamut that every device of a tiled display can show."""

from tilegamut.errors import GamutError, GamutWarning
from tilegamut.model.device import Device
from tilegamut.model.gamut import Gamut
from tilegamut.optimize import optimize_gamut
from tilegamut.result import Result

__all__ = ["Device", "Gamut", "GamutError", "GamutWarning", "Result", "optimize_gamut"]
