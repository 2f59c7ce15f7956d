"""The parts of a verification: how far readings lie from their target and from each other."""

from dataclasses import dataclass, field

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.model.finding import some_names
from tilegamut.model.places import describe_place

WHOLE_WALL, BETWEEN_PLACES = "whole wall", "between places"

_NEARLY_FULL = 0.9  # video range's white is 0.92


@dataclass(frozen=True, eq=False)
class Differences:
    """One `delta_E` (ΔE2000), shape (m,), for each signal in `rgb`, shape (m, 3)."""

    rgb: Floats
    delta_E: Floats

    @property
    def mean(self) -> float:
        """The mean ΔE2000 of the patches."""
        return float(self.delta_E.mean())

    @property
    def worst(self) -> float:
        """The greatest ΔE2000 of the patches."""
        return float(self.delta_E.max())

    @property
    def worst_patch(self) -> int:
        """The position of the patch that differs most."""
        return int(self.delta_E.argmax())


@dataclass(frozen=True, eq=False)
class DeviceDifferences(Differences):
    """One device's `measured` XYZ against its `target` XYZ, both of shape (m, 3).

    `places`, shape (m, 2), is where they were read, if the readings say.
    """

    name: str
    measured: Floats
    target: Floats
    places: Floats | None = None


@dataclass(frozen=True, eq=False)
class WallDifferences(Differences):
    """For each patch that several devices showed, the `pairs` of devices that differ most."""

    pairs: tuple[tuple[str, str], ...]


@dataclass(frozen=True, eq=False)
class DarkDifferences:
    """One device's dark patches `rgb`, shape (m, 3), each against its own level.

    The rest have shape (m,). `error` is the miss in X, Y or Z, whichever is worst, as a share of
    the level: 0.75 is 75 % too much light. `allowed` is the greatest share that passes.
    `places`, shape (m, 2), is where they were read, if the readings say.
    """

    name: str
    rgb: Floats
    measured_Y: Floats
    target_Y: Floats
    error: Floats
    allowed: Floats
    places: Floats | None = None

    @property
    def excess(self) -> Floats:
        """Each error over what is allowed, so that 1 just passes."""
        return np.abs(self.error) / self.allowed

    @property
    def worst_patch(self) -> int:
        """The position of the patch that is furthest over its limit."""
        return int(self.excess.argmax())

    @property
    def passed(self) -> bool:
        """Whether every limit is kept."""
        return bool(self.excess.max() <= 1)


@dataclass(frozen=True, eq=False)
class DarkCheck:
    """The `devices` that had dark patches, among them "whole wall" and "between places".

    A patch may be off by `tolerance` times its level, plus `meter_floor`, plus 8-bit rounding.
    """

    tolerance: float
    meter_floor: float
    devices: tuple[DarkDifferences, ...]

    @property
    def passed(self) -> bool:
        """Whether every limit is kept."""
        return all(device.passed for device in self.devices)


@dataclass(frozen=True, eq=False)
class PlaceDifferences(DeviceDifferences):
    """Readings of the whole wall, each at one of `places` and `lit_by` the devices named.

    `beyond_noise` is the ΔE2000 that is left once the meter's noise is allowed for.
    """

    lit_by: tuple[tuple[str, ...], ...] = ()
    beyond_noise: Floats = field(default_factory=lambda: np.empty(0))


@dataclass(frozen=True, eq=False)
class WallCheck:
    """Readings at places on the wall with all devices on, with repeats averaged.

    `between` holds each against the median of the other places, and is None if no patch was read
    at two. Each of X, Y and Z is forgiven the share `meter_noise`.
    """

    meter_noise: float
    to_target: PlaceDifferences
    between: PlaceDifferences | None = None

    @property
    def parts(self) -> tuple[PlaceDifferences, ...]:
        """`to_target`, and `between` if there is one."""
        return (self.to_target, self.between) if self.between else (self.to_target,)

    @property
    def beyond_noise(self) -> float:
        """The greatest ΔE2000 that the meter's noise does not explain."""
        return max(float(each.beyond_noise.max()) for each in self.parts)

    @property
    def white_step(self) -> tuple[float, Floats] | None:
        """The most by which one place's white is brighter (+) or dimmer (−) than the others', as
        a share, and that place. None unless white was read at two places."""
        between = self.between
        if not between or not len(rows := np.flatnonzero(between.rgb.min(axis=1) > _NEARLY_FULL)):
            return None
        steps = between.measured[rows, 1] / np.maximum(between.target[rows, 1], 1e-300) - 1
        worst = np.abs(steps).argmax()
        return float(steps[worst]), np.asarray(between.places)[rows[worst]]

    def describe(self, place: Floats) -> str:
        """One of the places in words, with the devices that light it."""
        row = np.abs(np.asarray(self.to_target.places) - place).sum(axis=1).argmin()
        names = self.to_target.lit_by[row]
        return describe_place(place) + (f", lit by {some_names(names)}" if names else "")
