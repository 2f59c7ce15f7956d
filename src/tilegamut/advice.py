"""Say which devices hold a wall back, and what doing without each would bring."""

import numpy as np

from tilegamut.model.advice import Advice, Gain, LimitingDevice
from tilegamut.result import Result
from tilegamut.solvers.black_white import contrast_rule, white_chromaticity
from tilegamut.solvers.headroom import headroom
from tilegamut.solvers.subsets import Subsets

LIMITING_HEADROOM = 1e-6


def advise(result: Result) -> Advice:
    """Find the limiting devices, every device's headroom, and the gain from leaving each out."""
    wall, options = result.wall, result.options
    room = headroom(wall, result.gamut)
    limits = {name: np.flatnonzero(share <= LIMITING_HEADROOM) for name, share in room.items()}
    white = white_chromaticity(options.get("white"), wall)
    subsets = Subsets(wall, contrast_rule(white, options.get("contrast_slack", 0.05)))
    limiting = []
    for index in subsets.support(subsets.without([])):
        gamut = subsets.without([index]).gamut if len(wall) > 1 else None
        aspects = tuple(name for name in room if room[name][index] <= LIMITING_HEADROOM)
        gain = gamut and Gain.between(result.gamut, gamut)
        limiting.append(LimitingDevice(index, wall.name(index), aspects or ("volume",), gain))
    limiting.sort(key=lambda device: -device.gain.volume if device.gain else 0)
    return Advice(tuple(limiting), limits, room, True, np.zeros(len(result.dropped)))
