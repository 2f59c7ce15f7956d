"""The choices that, with a result, decide every byte of the exports."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

from tilegamut.errors import OptionError
from tilegamut.model.signal import Signal

DEVICE_FORMATS = ("cube", "clf", "glsl")  # one file for each device
MAP_FORMATS = ("png", "mpcdi")  # only for a wall that has maps
FORMATS = (*DEVICE_FORMATS, *MAP_FORMATS, "ocio", "icc", "csv", "npy", "report", "json")
DEFAULT_CUBE_SIZE = 33
DEFAULT_RESOLUTION = (1920, 1080)
DEFAULT_PLAYER = "generic"
# Each way of playing an MPCDI file, with its other names.
PLAYERS = {
    "generic": (),
    "pympcdi": (),
    "unreal5": ("unreal", "ndisplay", "ue5"),
    "unreal4": ("ue4", "ossia", "ossiascore", "score"),
    "sgct": ("openspace",),
}
_MAP_KEYS = ("resolution", "player")
_FEWEST_PIXELS, _MOST_PIXELS = 2, 16384  # each way; graphics cards take no larger texture
_SIGNAL_KEYS = ("source", "content_gamma", "range")
_LARGEST_CUBE = 129  # that OpenColorIO reads


@dataclass(frozen=True)
class ExportOptions:
    """How a result is exported. `formats` is None for the default set, which depends on the wall.

    `bt1886` is False for a result stored by release 1.0, which shows Rec. 709 and Rec. 2020 by a
    pure power. `resolution` and `player` are for a wall with maps, and None for their defaults.
    """

    signal: Signal = field(default_factory=Signal)
    formats: tuple[str, ...] | None = None
    cube_size: int = DEFAULT_CUBE_SIZE
    bt1886: bool = True
    resolution: tuple[int, int] | None = None
    player: str | None = None

    def updated(
        self,
        *,
        source: str | None = None,
        content_gamma: float | None = None,
        range: str | None = None,
        formats: str | Iterable[str] | None = None,
        cube_size: int | None = None,
        resolution: str | Iterable[int] | None = None,
        player: str | None = None,
    ) -> ExportOptions:
        """Check what is given, and keep the rest."""
        return ExportOptions(
            self.signal.updated(source, content_gamma, range),
            self.formats if formats is None else _formats(formats),
            self.cube_size if cube_size is None else _cube_size(cube_size),
            self.bt1886,
            self.resolution if resolution is None else _resolution(resolution),
            self.player if player is None else _player(player),
        )

    def to_dict(self) -> dict[str, Any]:
        """Return plain data for JSON."""
        signal = {name: getattr(self.signal, name) for name in _SIGNAL_KEYS}
        files = {"formats": self.formats, "cube_size": self.cube_size}
        maps = {name: value for name in _MAP_KEYS if (value := getattr(self, name))}
        return signal | files | maps | ({"bt1886": True} if self.bt1886 else {})

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> ExportOptions:
        """Invert `to_dict`."""
        given = {key: data.get(key) for key in (*_SIGNAL_KEYS, "formats", "cube_size", *_MAP_KEYS)}
        return cls(bt1886=bool(data.get("bt1886"))).updated(**given)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"bt1886": False} | state)


def _formats(given: str | Iterable[str]) -> tuple[str, ...] | None:
    text = given if isinstance(given, str) else ",".join(map(str, given))
    names = {name.lstrip(".") for name in text.lower().replace(",", " ").split()}
    if names == {"default"}:
        return None
    if unknown := sorted(names - set(FORMATS)) if names else [text]:
        raise OptionError(
            f"unknown format {unknown[0]!r}; choose from {', '.join(FORMATS)}, or 'default' alone"
        )
    return tuple(name for name in FORMATS if name in names)


def _resolution(given: str | Iterable[int]) -> tuple[int, int] | None:
    parts = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    text = "x".join(map(str, parts)).strip().lower()
    if text == "default":
        return None
    found = re.fullmatch(r"([0-9]{1,9}) *[x×*,] *([0-9]{1,9})", text)
    if not found or not all(_FEWEST_PIXELS <= int(n) <= _MOST_PIXELS for n in found.groups()):
        raise OptionError(
            f"resolution must be a projector's width and height in pixels, such as 1920x1080, "
            f"each from {_FEWEST_PIXELS} to {_MOST_PIXELS}, not {given!r}"
        )
    return int(found[1]), int(found[2])


def _player(given: str) -> str | None:
    key = re.sub(r"[\s_-]|engine", "", str(given).lower())
    if key == "default":
        return None
    for name, others in PLAYERS.items():
        if key in (name, *others):
            return name
    raise OptionError(f"unknown player {given!r}; choose from {', '.join(PLAYERS)}")


def _cube_size(size: object) -> int:
    if not isinstance(size, Integral) or not 2 <= int(size) <= _LARGEST_CUBE:
        raise OptionError(
            f"cube size must be a whole number from 2 to {_LARGEST_CUBE}, not {size!r}"
        )
    return int(size)
