"""A result as JSON. Every released format version must load for good."""

import json
import math
from dataclasses import asdict
from typing import Any

import numpy as np

from tilegamut.errors import GamutError, ReadError
from tilegamut.model.device import Device
from tilegamut.model.finding import Finding
from tilegamut.model.gamut import CORNER_NAMES, Gamut
from tilegamut.model.solution import Work
from tilegamut.result import Result
from tilegamut.solvers.wall import Wall

FORMAT_VERSION = 1


def result_to_json(result: Result) -> str:
    gamut = result.gamut
    data: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "method": result.method,
        "options": dict(result.options),
        "gamut": {name: getattr(gamut, name).tolist() for name in (*CORNER_NAMES[:4], "white")},
        "volume": gamut.volume,
        "contrast": _finite_or_null(result.contrast),
        "gap": result.gap,
        "lift_black": result.lift_black,
        "dropped": np.asarray(result.dropped).tolist(),
        "findings": [finding.to_dict() for finding in result.findings],
        "work": asdict(result.work),
    }
    if result.max_contrast is not None:
        data["max_contrast"] = _finite_or_null(result.max_contrast)
    data["devices"] = [
        {**device.to_dict(), "matrix": matrix}
        for device, matrix in zip(result.devices, (result.matrices + 0.0).tolist(), strict=True)
    ]
    return json.dumps(data, indent=1, allow_nan=False) + "\n"


def result_from_json(text: str | bytes) -> Result:
    try:
        data = json.loads(text)
        if data["format_version"] != FORMAT_VERSION:
            raise ReadError(
                f"this result has format version {data['format_version']!r}, but this release "
                f"reads only {FORMAT_VERSION}. Upgrade tilegamut"
            )
        return Result(
            Gamut(*(data["gamut"][name] for name in CORNER_NAMES[:4])),
            Wall([Device.from_dict(device) for device in data["devices"]]),
            data["method"],
            data["options"],
            (data["max_contrast"] or math.inf) if "max_contrast" in data else None,
            data["gap"],
            Work(**data["work"]),
            tuple(Finding.from_dict(finding) for finding in data["findings"]),
            np.array(data["dropped"], dtype=np.intp),
            data["lift_black"],
        )
    except GamutError:
        raise
    except (KeyError, TypeError, ValueError, RecursionError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise ReadError(f"this is not a result that tilegamut wrote: {cause}") from None


def _finite_or_null(value: float) -> float | None:
    return value if math.isfinite(value) else None
