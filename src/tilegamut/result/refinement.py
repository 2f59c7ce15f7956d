"""What one round of `refine` found and changed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from tilegamut.common.arrays import Triple, frozen_floats
from tilegamut.model.brightness import Brightness
from tilegamut.model.device import Device
from tilegamut.model.gamut import Gamut
from tilegamut.model.readings import Readings
from tilegamut.model.shared_boost import SharedBoost


@dataclass(frozen=True)
class DeviceChange:
    """What new readings showed of one device.

    Attributes:
        position: The device's index in the result.
        readings: The new readings, under its name. Any places are in its own picture. In an
            overlap, this is the part of the reading that was put down to it.
        drift: The matrix that takes a row of XYZ as it was shown before to what is shown now.
        light: The share by which its white has become brighter; negative if dimmer.
        shift: How far its white has moved in x and y.
        before: The mean and worst ΔE2000 by which the earlier model missed the new readings.
        held_out: The same for the new model, on readings that were left out of it in turn. Like
            `before`, it includes the meter's noise. None if there were too few to spare one.
        is_refitted: True if the model was fitted again, False if it only followed the drift.
        field_change: The greatest share by which its field changed anywhere in the picture.
        pending: The signals that were sent and what they showed, until a fit takes them in.
        earlier: The model before this round, without its readings. Only recent rounds keep it.
    """

    position: int
    readings: Readings
    drift: tuple[Triple, ...]
    light: float
    shift: tuple[float, float]
    before: tuple[float, float]
    held_out: tuple[float, float] | None
    is_refitted: bool
    field_change: float = 0.0
    pending: Readings | None = None
    earlier: Device | None = field(default=None, repr=False)

    @property
    def name(self) -> str:
        """The device's name."""
        return self.readings.name

    def to_dict(self) -> dict[str, Any]:
        """Return plain data for JSON."""
        parts = {key: getattr(self, key) for key in ("readings", "pending", "earlier")}
        stored = {key: part and part.to_dict() for key, part in parts.items()}
        return {"name": self.name, **vars(self), **stored}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> DeviceChange:
        """Invert `to_dict`."""
        name = str(data["name"])
        return cls(
            int(data["position"]),
            Readings(name, **data["readings"]),
            tuple(map(tuple, frozen_floats(data["drift"], (3, 3), "a drift").tolist())),
            float(data["light"]),
            _pair(data["shift"]),
            _pair(data["before"]),
            _pair(data["held_out"]) if data["held_out"] else None,
            bool(data["is_refitted"]),
            float(data["field_change"]),
            Readings(name, **data["pending"]) if data["pending"] else None,
            Device.from_dict(data["earlier"]) if data["earlier"] else None,
        )


@dataclass(frozen=True)
class Refinement:
    """One round of `refine`.

    Attributes:
        changes: One for each device that had new readings.
        through: What the patches were taken to have passed through: "exact", "cube" or "trilinear".
        bits: The depth to which the signal was taken to be rounded, or None if it was not.
        gamut, boost, brightness: The result's own before this round.
    """

    changes: tuple[DeviceChange, ...]
    through: str
    bits: int | None
    gamut: Gamut
    boost: SharedBoost | None = None
    brightness: Brightness | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return plain data for JSON."""
        return {
            "through": self.through,
            "bits": self.bits,
            "gamut": self.gamut.array.tolist(),
            "boost": self.boost and self.boost.to_dict(),
            "brightness": self.brightness and self.brightness.to_dict(),
            "changes": [change.to_dict() for change in self.changes],
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Refinement:
        """Invert `to_dict`."""
        return cls(
            tuple(map(DeviceChange.from_dict, data["changes"])),
            str(data["through"]),
            None if data["bits"] is None else int(data["bits"]),
            Gamut(*data["gamut"]),
            SharedBoost.from_dict(data["boost"]) if data["boost"] else None,
            Brightness.from_dict(data["brightness"]) if data["brightness"] else None,
        )


def _pair(values: Any) -> tuple[float, float]:
    first, second = map(float, values)
    return first, second
