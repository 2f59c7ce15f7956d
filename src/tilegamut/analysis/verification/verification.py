"""How well a corrected wall measured."""

from __future__ import annotations

import json
from dataclasses import dataclass

from tilegamut.analysis.verification import entries
from tilegamut.analysis.verification.differences import (
    DarkCheck,
    DarkDifferences,
    DeviceDifferences,
    Differences,
    WallCheck,
    WallDifferences,
)
from tilegamut.errors import ReadError

# Stored pickles name the parts as members of this module.
__all__ = [
    "DarkCheck",
    "DarkDifferences",
    "DeviceDifferences",
    "Differences",
    "Verification",
    "WallDifferences",
]

FORMAT_VERSION = 1
# A release that knows no readings of the wall must refuse them, or it would pass a failed wall.
_VERSION_WITH_WALL = 2
DEFAULT_TOLERANCE = 2.0
DEFAULT_METER_NOISE = 0.002
# For each ΔE2000 of tolerance. A tile that is 8 % dim is plain to see, yet only 2 away.
_WHITE_STEP = 0.025


@dataclass(frozen=True, eq=False)
class Verification:
    """Readings taken through the corrections, compared with the target and with each other.

    `target` says in words what the readings were held to. `between` is None unless two devices
    share a patch. `notes` say what was not checked, and the likely cause of a failure.
    `uncorrected` names the devices that were evidently measured without their correction.
    `dark` is None unless dark patches were also compared relative to their own level.
    `wall` is None unless places were read with all devices on. `devices` may then be empty.
    """

    target: str
    tolerance: float
    devices: tuple[DeviceDifferences, ...]
    between: WallDifferences | None = None
    notes: tuple[str, ...] = ()
    uncorrected: tuple[str, ...] = ()
    dark: DarkCheck | None = None
    wall: WallCheck | None = None

    @property
    def worst(self) -> float:
        """The greatest ΔE2000, from the target or between devices or places."""
        on_wall = self.wall.parts if self.wall else ()
        return max(each.worst for each in (*self.devices, self.between, *on_wall) if each)

    @property
    def judged(self) -> float:
        """What must be within `tolerance`: `worst`, less the meter's noise on the wall."""
        alone = [each.worst for each in (*self.devices, self.between) if each]
        return max([*alone, self.wall.beyond_noise if self.wall else 0.0])

    @property
    def dark_passed(self) -> bool:
        """Whether the dark patches pass, or were not checked."""
        return self.dark is None or self.dark.passed

    @property
    def white_limit(self) -> float:
        """The share by which white may be brighter or dimmer at one place than at the others."""
        return _WHITE_STEP * self.tolerance

    @property
    def white_passed(self) -> bool:
        """Whether white is even over the wall, or that was not checked."""
        step = self.wall.white_step if self.wall else None
        return step is None or abs(step[0]) <= self.white_limit

    @property
    def passed(self) -> bool:
        """Whether every limit is kept."""
        is_close = self.judged <= self.tolerance and not self.uncorrected
        return is_close and self.dark_passed and self.white_passed

    def to_json(self) -> str:
        """Return versioned JSON, with every patch."""
        document = {
            "format_version": _VERSION_WITH_WALL if self.wall else FORMAT_VERSION,
            "passed": self.passed,
            "target": self.target,
            "tolerance": self.tolerance,
            "worst": self.worst,
            "notes": self.notes,
            "uncorrected": self.uncorrected,
            "between": self.between and entries.to_entry(self.between),
            "devices": [entries.to_entry(device) for device in self.devices],
        }
        if self.dark:
            document["dark"] = entries.dark_entry(self.dark)
        if self.wall:
            document["wall"] = entries.wall_entry(self.wall)
        return json.dumps(document, allow_nan=False)

    @classmethod
    def from_json(cls, text: str | bytes) -> Verification:
        """Load what `to_json` or `tilegamut verify --json` wrote."""
        try:
            document = json.loads(text)
            if document["format_version"] not in (FORMAT_VERSION, _VERSION_WITH_WALL):
                raise ValueError(f"its format version is {document['format_version']}")
            if not (document["devices"] or document.get("wall")):
                raise ValueError("it has no devices")
            return cls(
                str(document["target"]),
                float(document["tolerance"]),
                tuple(entries.device_from(entry) for entry in document["devices"]),
                entries.between_from(document["between"]) if document["between"] else None,
                tuple(str(note) for note in document["notes"]),
                tuple(str(name) for name in document["uncorrected"]),
                entries.dark_from(document["dark"]) if document.get("dark") else None,
                entries.wall_from(document["wall"]) if document.get("wall") else None,
            )
        except (KeyError, TypeError, ValueError, OverflowError, RecursionError) as error:
            cause = f"it has no {error}" if isinstance(error, KeyError) else error
            raise ReadError(
                f"not a verification ({cause}); write one with `tilegamut verify --json`"
            ) from None
