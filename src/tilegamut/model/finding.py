"""Something about a wall that its owner should know."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class Finding:
    """A warning with its remedy. `code` is a stable name for programs, such as "white-far"."""

    code: str
    message: str
    remedy: str
    devices: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.message} {self.remedy}"

    def to_dict(self) -> dict[str, Any]:
        """Return plain data for JSON."""
        return {**asdict(self), "devices": list(self.devices)}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Finding:
        """Invert `to_dict`."""
        devices = tuple(map(str, data.get("devices", ())))
        return cls(str(data["code"]), str(data["message"]), str(data["remedy"]), devices)
