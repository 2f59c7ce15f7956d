"""Something about a wall that its owner should know."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class Finding:
    """A warning with its remedy. `code` is a stable name for programs, such as "white-far".

    A note states an assumption that is usually harmless, and does not fail a check.
    """

    code: str
    message: str
    remedy: str
    devices: tuple[str, ...] = ()
    is_note: bool = False

    @classmethod
    def about(
        cls, device: str, code: str, text: str, remedy: str, *, is_note: bool = False
    ) -> Finding:
        """A finding on one device. Its message is "device: text", so that alike ones can merge."""
        return cls(code, f"{device}: {text}", remedy, (device,), is_note)

    def __str__(self) -> str:
        return f"{self.message} {self.remedy}"

    def to_dict(self) -> dict[str, Any]:
        """Return plain data for JSON."""
        return {**asdict(self), "devices": list(self.devices)}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Finding:
        """Invert `to_dict`."""
        devices = tuple(map(str, data.get("devices", ())))
        code, message, remedy = (str(data[key]) for key in ("code", "message", "remedy"))
        return cls(code, message, remedy, devices, bool(data.get("is_note")))
