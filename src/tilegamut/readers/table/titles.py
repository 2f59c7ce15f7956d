"""Which of the lines above a section of a table is its title."""

import re
from collections.abc import Sequence

from tilegamut.readers.table.vocabulary import DEVICE, SHARED_BY_DEVICES, is_remark, words_of

_OF_THE_METER = {"meter", "probe", "instrument", "sensor", "messgerat"}
_TIME = re.compile(r"\d:\d\d|\d[-/.]\d+[-/.]\d")


def section_titles(sections: Sequence[Sequence[str]]) -> dict[str, str]:
    """The title of each section, by its number: the line that best tells it from the others.

    >>> section_titles([["Hall", "left", "Meter 7"], ["right", "Meter 7"]])
    {'0': 'left', '1': 'right'}
    """
    headed = [lines for lines in sections if lines]
    if not headed:
        return {}
    # What stands higher up is the title of the file, or the footer of the section before.
    depth = min(map(len, headed))
    common = set(headed[0]).intersection(*headed) if len(headed) > 1 else set()
    return {
        str(number): max(reversed(lines[-depth:]), key=lambda line: _claim(line, common))
        for number, lines in enumerate(sections)
        if lines
    }


def _claim(line: str, common: set[str]) -> tuple[bool, bool, bool]:
    words = words_of(line)
    is_aside = is_remark(line) or words & _OF_THE_METER or _TIME.search(line)
    return line not in common, not is_aside, bool(words & set(DEVICE) - SHARED_BY_DEVICES)
