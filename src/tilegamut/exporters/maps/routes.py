"""The ways in which a wall's maps reach a player, and what each is predicted to leave."""

from typing import NamedTuple

from tilegamut.exporters.baking import Baker
from tilegamut.exporters.maps.conventions import (
    CONVENTIONS,
    PNG_PAIR,
    PNG_PAIR_WITH_KNEE,
    Convention,
)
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
    at_best: Unevenness  # what is left with no player's formula in the way


def map_sizes(result: Result) -> list[Size]:
    asked, count = result.export_options.resolution, len(result.wall)
    own = None if asked else result.room.layout.resolutions
    return list(own or [asked or DEFAULT_RESOLUTION] * count)


def player_of(result: Result) -> str:
    return result.export_options.player or DEFAULT_PLAYER


def plan_routes(result: Result, plan: Plan, baker: Baker | None) -> dict[str, Route]:
    """One for each of png, glsl and mpcdi that is to be written."""
    pair = PNG_PAIR_WITH_KNEE if result.wall.has_residuals else PNG_PAIR
    conventions = {"png": pair, "mpcdi": CONVENTIONS[player_of(result)]}
    conventions = {name: each for name, each in conventions.items() if name in plan.formats}
    if not conventions:
        return {}
    carried = [at for at, entry in enumerate(plan.entries) if entry.formats & conventions.keys()]
    predictor = Predictor(result, map_sizes(result), carried, baker)
    anchors = {name: predictor.best_anchor(each) for name, each in conventions.items()}
    at_best = predictor.by_shader(anchors.get("png", 1.0), pair)
    routes = {
        name: Route(each, anchors[name], predictor.by_formula(each, anchors[name]), at_best)
        for name, each in conventions.items()
    }
    if "glsl" in plan.formats:
        routes["glsl"] = routes["png"]._replace(left=at_best)
    return routes


def route_title(name: str, result: Result) -> str:
    titles = {"png": "the tables and PNG maps", "glsl": "the GLSL and PNG maps"}
    return titles.get(name) or f"the tables and {WALL_FILES['mpcdi']} for {player_of(result)}"


def shortfalls(result: Result, routes: dict[str, Route]) -> dict[str, str]:
    """For each route that misses the aims: what limits it, and what to use in its place."""
    missing = [name for name, route in routes.items() if _misses(route.left, result.lift_black)]
    remedy = "Use the GLSL with the PNG maps, or result.apply."
    if "png" in routes and "png" not in missing:
        remedy = "Use the PNG maps, by their formula or with the GLSL, or result.apply."
    return {name: _cause(result, routes[name], remedy) for name in missing}


def residual_remarks(result: Result) -> list[str]:
    """Why a table and its maps are not exact on this wall, even if they meet the aims."""
    if not result.wall.has_residuals:
        return []
    return [
        "A table undoes a residual at its own level, and the maps then dim it, so that is not "
        "exact. The GLSL and result.apply are."
    ]


def _with_residuals(result: Result) -> list[str]:
    return [device.name for device in result.wall.model.devices if device.residual]


def _cause(result: Result, route: Route, remedy: str) -> str:
    left, at_best = route.left, route.at_best
    of_the_player = f"The player's limit: {_limit(result, route.convention)}. {remedy}"
    if not _misses(at_best, result.lift_black):
        return of_the_player
    is_worse = left.worst_delta_E > at_best.worst_delta_E + WORST_AIM
    is_worse |= left.black > 2 * at_best.black + BLACK_AIM
    return _limit_of_the_wall(result) + f" {of_the_player}" * is_worse


def _misses(left: Unevenness, is_black_lifted: bool) -> bool:
    is_banded = is_black_lifted and left.black > BLACK_AIM
    return left.mean_delta_E > MEAN_AIM or left.worst_delta_E > WORST_AIM or is_banded


def _limit(result: Result, convention: Convention) -> str:
    limits = []
    if convention.is_mpcdi and result.signal.range == "video":
        limits.append("it takes video range for full range, so export with --range full")
    if shaped := [device.name for device in result.wall.model.devices if device.shape]:
        limits.append(f"it scales the signal, which upsets the white boost of {some_names(shaped)}")
    if not (limits and convention.is_by_a_power):  # a plain power is the least likely cause
        limits.append(convention.limit)
    if bent := _with_residuals(result):
        limits.append(
            f"it dims the table's output, which upsets the residual of {some_names(bent)}"
        )
    return "; ".join(limits)


def _limit_of_the_wall(result: Result) -> str:
    if len(result.dropped):
        names = [result.wall.name(index) for index in result.dropped.tolist()]
        return f"The dropped devices clip, in any player: {some_names(names)}."
    if result.shortfall and result.shortfall.worst > WORST_AIM:
        return f"{result.shortfall.device} falls short of the wall's colours, in any player."
    return "The maps may be too coarse for the blend: give the projectors' own --resolution."
