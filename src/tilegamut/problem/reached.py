"""What the solvers are given of a device with a residual: a convex set that it reaches.

The residual dents the faces of the device's box. Each face is therefore tilted about black or
white, and the upper ones are lowered, until no dent reaches in by more than SHORTFALL.
Black stays, and white is reached exactly. Nothing is ever widened.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tilegamut._kernels import dense
from tilegamut.common.arrays import Floats
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.device import Device
from tilegamut.model.gamut import Gamut
from tilegamut.model.shapes.white_boost import WhiteBoost
from tilegamut.model.stages import Boost
from tilegamut.problem.cut_box import CutBox
from tilegamut.problem.wall import Model, Wall

# In ΔE2000. A face runs through black, so to clear the slightest dent in a dark colour would take
# a great deal of saturation from the bright ones.
SHORTFALL = 0.3

_STEPS = np.linspace(0, 1, 33) ** 2
_NUDGE = 1e-5  # of full drive
# The tilts toward the two other channels, the lowering, and the ΔE2000 beyond SHORTFALL. Light is
# worth more than saturation. A dent stays, and is reported, if each ΔE2000 of it would cost over a
# fifth of the saturation.
_COSTS = np.array([1, 1, 3, 0.2]) / 3
_RANGES = np.array([[0.0, 0, 0, 0], [1, 1, 100, 100]])
_PARALLEL = 0.01  # up to this tilt, a plain box loses nothing that shows, and solves faster
_LEVELS = np.linspace(0, 1, 17)
_LEAST_BOOST = 1e-3
_KEPT = "_reached"


class _Face(NamedTuple):
    """The colours with one channel off or full, and by how much of it each may be missed."""

    XYZ: Floats
    slack: Floats
    end: int


def reached_wall(wall: Wall) -> Wall:
    """The wall's model, with each device that has a residual replaced by what it reaches."""
    model = wall.model
    if not model.has_residuals:
        return model
    return Model([reached(device) for device in model.devices], model.threads, model._owners)


def reached(device: Device) -> Device:
    """A device with no residual, all of whose colours this one shows. It is kept on the device."""
    if not device.residual:
        return device
    if _KEPT not in vars(device):
        vars(device)[_KEPT] = _reached(device)
    found: Device = vars(device)[_KEPT]
    return found


def _reached(device: Device) -> Device:
    own = (device.shape or device).gamut
    lower, upper = ([_face(device, own, channel, end) for channel in range(3)] for end in (0, 1))
    both = _normals(own, lower, upper)
    box = Gamut(own.black, *(own.black + np.linalg.inv(both).T @ own.edges))
    if boost := device.shape and device.shape.as_boost():
        if boosted := _boost(boost, box, device.white, upper):
            return replace(device, gamut=box, shape=boosted, residual=None)
    elif np.abs(both - np.eye(3)).max() > _PARALLEL:
        # On a wall that is dimmer than this device, dents in its upper faces must pale no colour.
        cut = CutBox(device, _normals(own, lower), _normals(own, upper))
        return replace(device, shape=cut, residual=None)
    return replace(device, gamut=box, shape=None, residual=None)


def _face(device: Device, own: Gamut, channel: int, end: int) -> _Face:
    others = np.stack(np.meshgrid(_STEPS, _STEPS), axis=-1).reshape(-1, 2)
    XYZ = device.drive_to_XYZ(np.insert(others, channel, end, axis=1))
    nudged = delta_E_2000(XYZ, XYZ + _NUDGE * own.edges[channel], np.abs(device.white))
    slack = SHORTFALL * _NUDGE / nudged
    slack[-1] *= 1 - end  # white
    return _Face(XYZ, slack, end)


def _normals(own: Gamut, *sides: list[_Face]) -> Floats:
    """Rows n on the device's own RGB, with n·light ≤ 0 on a lower face and ≥ 1 on an upper one."""
    return np.array([_normal(own, c, [side[c] for side in sides]) for c in range(3)])


def _normal(own: Gamut, channel: int, faces: list[_Face]) -> Floats:
    axis = np.eye(3)[channel]
    moves = np.vstack([axis - np.delete(np.eye(3), channel, axis=0), axis])
    inward = np.vstack([(1 - 2 * face.end) * own.XYZ_to_rgb(face.XYZ) for face in faces])
    ends = np.repeat([face.end for face in faces], len(faces[0].XYZ))
    slack = np.concatenate([face.slack for face in faces])
    rows = np.column_stack([inward @ moves.T, -slack / SHORTFALL, slack - ends - inward @ axis])
    rows /= np.maximum(np.abs(rows[:, :-1]).max(axis=1, keepdims=True), _NUDGE)
    found = dense.maximize(-_COSTS, rows, _RANGES)
    return np.asarray(axis + found[0][:3] @ moves if found else axis)


def _boost(boost: Boost, box: Gamut, white: Floats, upper: list[_Face]) -> WhiteBoost | None:
    """The boost from that box to the real white, held back wherever an upper face is dented."""
    extra = box.XYZ_to_rgb(white) - 1
    if min(extra.min(), boost.extra.min()) < _LEAST_BOOST:
        return None
    levels = np.union1d(boost.levels, _LEVELS)
    amounts = np.interp(levels, boost.levels, boost.amounts)
    dents = np.zeros(len(levels))
    for channel, face in enumerate(upper):
        light = box.XYZ_to_rgb(face.XYZ)
        allowed = (light[:, channel] + face.slack - 1) / extra[channel]
        level = (light - allowed[:, None] * extra).min(axis=1)
        piece = np.searchsorted(levels[1:-1], level)
        for knot in (piece, piece + 1):
            np.maximum.at(dents, knot, np.interp(level, levels, amounts) - allowed)
    amounts = np.minimum.accumulate(np.maximum(amounts - dents, 0)[::-1])[::-1]
    if (most := amounts[-1]) < _LEAST_BOOST:
        return None
    return WhiteBoost(box, most * extra @ box.edges, levels, amounts / most)
