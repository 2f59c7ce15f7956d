"""Advice as JSON. Gains and headroom are shares, and an unbounded figure is null."""

import json
import math
from collections.abc import Sequence
from typing import Any

from tilegamut.analysis.advice.advice import Advice
from tilegamut.analysis.dropping.dropping import DropStep
from tilegamut.analysis.gain import Figures, Gain, figures
from tilegamut.result import Result

FORMAT_VERSION = 1


def advice_json(result: Result, advice: Advice, curve: Sequence[DropStep]) -> str:
    name = result.wall.name
    errors = zip(result.dropped.tolist(), advice.dropped_errors.tolist(), strict=True)
    data = {
        "format_version": FORMAT_VERSION,
        "method": result.method,
        "options": dict(result.options),
        "figures": _plain(figures(result.gamut, result.boost)),
        "limiting": [
            {
                "position": device.position,
                "name": device.name,
                "limits": device.limits,
                "gain": _plain(device.gain),
                "replacement_gain": _plain(device.replacement_gain),
                "places": {aspect: place._asdict() for aspect, place in device.places.items()},
            }
            for device in advice.limiting
        ],
        "complete": advice.complete,
        "notes": advice.notes,
        "curve": [
            {
                "count": step.count,
                "proven": step.proven,
                "figures": _plain(figures(step.gamut) if step.gamut else None),
                "gain": _plain(step.gain),
                "dropped": step.dropped.tolist(),
            }
            for step in curve
        ],
        "dropped": [{"position": at, "name": name(at), "delta_E": error} for at, error in errors],
        "limits": {aspect: positions.tolist() for aspect, positions in advice.limits.items()},
        "names": [name(position) for position in range(len(result.wall))],
        "headroom": {aspect: shares.tolist() for aspect, shares in advice.headroom.items()},
    }
    return json.dumps(data, indent=1, allow_nan=False)


def _plain(values: Gain | Figures | None) -> dict[str, Any] | None:
    if values is None:
        return None
    return {key: value if math.isfinite(value) else None for key, value in values._asdict().items()}
