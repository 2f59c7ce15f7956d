"""Rebuild a shape from plain data."""

from collections.abc import Callable, Mapping
from typing import Any

from tilegamut.errors import DeviceError
from tilegamut.model.gamut import Gamut
from tilegamut.model.shape import Shape
from tilegamut.model.shapes.convex_set import ConvexSet
from tilegamut.model.shapes.white_boost import WhiteBoost
from tilegamut.model.shapes.zonotope import Zonotope


def _white_boost(black: Any, red: Any, green: Any, blue: Any, *boost: Any) -> Shape:
    return WhiteBoost(Gamut(black, red, green, blue), *boost)


# For each kind, the sets of keys that describe it and what takes their values.
_LAYOUTS: dict[str, dict[tuple[str, ...], Callable[..., Shape]]] = {
    "white_boost": {("black", "red", "green", "blue", "extra", "levels", "amounts"): _white_boost},
    "zonotope": {("black", "primaries"): Zonotope},
    "convex_set": {("points",): ConvexSet, ("halfspaces",): ConvexSet.from_halfspaces},
}


def shape_from_dict(data: Mapping[str, Any]) -> Shape:
    """Invert `Shape.to_dict`. A convex set may give "halfspaces" in place of "points"."""
    kind = data.get("kind") if isinstance(data, Mapping) else None
    if not isinstance(kind, str) or kind not in _LAYOUTS:
        raise DeviceError(f'a shape needs a "kind" of {", ".join(_LAYOUTS)}, not {kind!r}')
    given = [key for key in data if key != "kind"]
    for keys, build in _LAYOUTS[kind].items():
        if set(keys) == set(given):
            return build(*(data[key] for key in keys))
    wanted = " or ".join(", ".join(keys) for keys in _LAYOUTS[kind])
    raise DeviceError(f"a {kind} shape needs {wanted}; this one has {given}")
