"""The user's answers to what a layout file may leave open."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Real

from tilegamut.errors import OptionError
from tilegamut.model.layout.matching import plain_name
from tilegamut.readers.naming import tidied
from tilegamut.readers.record import Source

FLIPS = ("rows", "content", "both", "none")
LEAST_GAMMA, MOST_GAMMA = 0.2, 5.0


@dataclass(frozen=True)
class Choices:
    """As in `read_layout`. `own_masks` asks for those that the file itself has."""

    devices: Sequence[str] | None = None
    exclude: Sequence[str] = ()
    ring: bool | None = None
    flip: str | None = None
    own_masks: bool = True
    mask_gamma: float | None = None

    def __post_init__(self) -> None:
        if self.flip not in (None, *FLIPS):
            raise OptionError(f"flip is one of {', '.join(FLIPS)}; got {self.flip!r}")
        gamma = self.mask_gamma
        if gamma is not None and not (
            isinstance(gamma, Real) and LEAST_GAMMA <= gamma <= MOST_GAMMA
        ):
            raise OptionError(
                f"a mask's gamma is from {LEAST_GAMMA:g} to {MOST_GAMMA:g}, such as 2.2, or 1 for "
                f"linear light; got {gamma!r}"
            )

    def flips(self, part: str) -> bool:
        return self.flip in (part, "both")

    def kept(self, names: Sequence[str], source: Source) -> list[int]:
        """The positions of the pictures that are not excluded."""
        gone = {name for given in self.exclude for name in spelt_like(given, names)}
        if gone >= set(names):
            raise source.error("has no picture that is not excluded; leave at least one")
        return [index for index, name in enumerate(names) if name not in gone]

    def refuse_flip(self, source: Source) -> None:
        if self.flips("rows") or self.flips("content"):
            raise source.error("has no warp files to flip; leave out --flip (flip=)")


def spelt_like(given: str, names: Iterable[str]) -> list[str]:
    """The name as it is written, or else those with the same letters and digits."""
    names, letters = list(names), plain_name(tidied(given))
    exact = [name for name in names if name == tidied(given)]
    return exact or [name for name in names if letters and plain_name(name) == letters]


@contextmanager
def blaming(source: Source) -> Iterator[None]:
    """What the model refuses is here the fault of a file."""
    try:
        yield
    except OptionError as error:
        raise source.error(str(error)) from None
