"""The ways in which a wall's maps reach a player, and what each is predicted to leave."""

from typing import NamedTuple

from tilegamut.exporters.baking import Baker
from tilegamut.exporters.maps.conventions import CONVENTIONS, PNG_PAIR, Convention
from tilegamut.exporters.maps.prediction import (
    BLACK_AIM,
    MEAN_AIM,
    WORST_AIM,
    Predictor,
    Unevenness,
)
from tilegamut.exporters.maps.sampling import Size
from tilegamut.exporters.plan import WALL_FILES, Plan
from tilegamut.model.finding import some_names
from tilegamut.result import Result
from tilegamut.result.export_options import DEFAULT_PLAYER, DEFAULT_RESOLUTION


class Route(NamedTuple):
    convention: Convention
    anchor: float
    left: Unevenness


def map_sizes(result: Result) -> list[Size]:
    asked, count = result.export_options.resolution, len(result.wall)
    own = None if asked else result.room.layout.resolutions
    return list(own or [asked or DEFAULT_RESOLUTION] * count)


def player_of(result: Result) -> str:
    return result.export_options.player or DEFAULT_PLAYER


def plan_routes(result: Result, plan: Plan, baker: Baker | None) -> dict[str, Route]:
    """One for each of png, glsl and mpcdi that is to be written."""
    conventions = {"png": PNG_PAIR, "mpcdi": CONVENTIONS[player_of(result)]}
    conventions = {name: each for name, each in conventions.items() if name in plan.formats}
    if not conventions:
        return {}
    carried = [at for at, entry in enumerate(plan.entries) if entry.formats & conventions.keys()]
    predictor, routes = Predictor(result, map_sizes(result), carried, baker), {}
    for name, convention in conventions.items():
        anchor = predictor.best_anchor(convention)
        routes[name] = Route(convention, anchor, predictor.by_formula(convention, anchor))
        if name == "png" and "glsl" in plan.formats:
            routes["glsl"] = Route(convention, anchor, predictor.by_shader(anchor))
    return routes


def route_title(name: str, result: Result) -> str:
    titles = {"png": "the tables and PNG maps", "glsl": "the GLSL and PNG maps"}
    return titles.get(name) or f"the tables and {WALL_FILES['mpcdi']} for {player_of(result)}"


def shortfalls(result: Result, routes: dict[str, Route]) -> dict[str, str]:
    """For each route that misses the aims: what limits it, and what to use in its place."""
    missing = [name for name, route in routes.items() if _misses(route.left, result.lift_black)]
    if "glsl" in missing:  # then no player is to blame
        return dict.fromkeys(missing, _limit_of_the_wall(result))
    remedy = "Use the GLSL with the PNG maps, or result.apply"
    if "png" in routes and "png" not in missing:
        remedy = "Use the PNG maps, by their formula or with the GLSL, or result.apply"
    return {name: f"{_limit(result, routes[name].convention)} {remedy}." for name in missing}


def _misses(left: Unevenness, is_black_lifted: bool) -> bool:
    is_banded = is_black_lifted and left.black > BLACK_AIM
    return left.mean_delta_E > MEAN_AIM or left.worst_delta_E > WORST_AIM or is_banded


def _limit(result: Result, convention: Convention) -> str:
    limits = [convention.limit]
    if shaped := [device.name for device in result.wall.model.devices if device.shape]:
        boosts = f"it scales the signal, which upsets the white boost of {some_names(shaped)}"
        limits = [boosts] if convention.is_by_a_power else [boosts, *limits]
    if convention.is_mpcdi and result.signal.range == "video":
        limits.insert(0, "it takes video range for full range, so export with --range full")
    dropped = " Dropped devices clip as well." * bool(len(result.dropped))
    return f"The player's limit: {'; '.join(limits)}.{dropped}"


def _limit_of_the_wall(result: Result) -> str:
    if len(result.dropped):
        names = [result.wall.name(index) for index in result.dropped.tolist()]
        return f"The dropped devices clip, in any player: {some_names(names)}."
    return "The maps may be too coarse for the blend: give the projectors' own --resolution."
