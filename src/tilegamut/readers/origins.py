"""Where each patch stands in its file. The words are only put together when they are asked for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import overload

from tilegamut.model.readings import Readings
from tilegamut.readers.record import Record


@dataclass(frozen=True)
class Lines(Sequence[str]):
    """Numbered places in one file or sheet.

    >>> list(Lines("wall.csv, line", [2, 3]))
    ['wall.csv, line 2', 'wall.csv, line 3']
    """

    prefix: str
    numbers: Sequence[int]

    def __len__(self) -> int:
        return len(self.numbers)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> "Lines": ...
    def __getitem__(self, index: int | slice) -> "str | Lines":
        if isinstance(index, slice):
            return Lines(self.prefix, self.numbers[index])
        return f"{self.prefix} {self.numbers[index]}"


def origins_or_file(record: Record, file: str) -> Sequence[str]:
    """The origins of a record's patches; the file alone, if its format gives no more."""
    if record.origins or not isinstance(record.content, Readings):
        return record.origins
    return (file,) * len(record.content)
