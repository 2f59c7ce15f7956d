"""Device names in text."""

import re
from collections.abc import Sequence

_MOST_NAMED = 6


def printable(name: str) -> str:
    """The name with its control characters spelt out, for terminals and XML."""
    return re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", lambda c: repr(c[0])[1:-1], name)


def some_names(names: Sequence[str]) -> str:
    """A list for a message, which does not grow with the wall.

    >>> some_names("abcdefgh")
    "'a', 'b', 'c', 'd', 'e', 'f' and 2 more"
    """
    more = len(names) - _MOST_NAMED
    return ", ".join(map(repr, names[:_MOST_NAMED])) + (f" and {more:,} more" if more > 0 else "")
