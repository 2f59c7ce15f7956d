"""Something about a wall that its owner should know."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    """A warning with its remedy. `code` is a stable name for programs, such as "white-far"."""

    code: str
    message: str
    remedy: str
    devices: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.message} {self.remedy}"
