"""Turn device names into file names and identifiers that are safe and distinct everywhere."""

import json
import re
import unicodedata
from collections.abc import Iterable

from tilegamut.common.printable import printable

_MAX_STEM_BYTES = 100
_MAX_QUOTED = 200
_WINDOWS_DEVICE = re.compile(r"^(con|prn|aux|nul|com\d|lpt\d)(?= *\.|$)", re.IGNORECASE)


def file_stems(names: Iterable[str]) -> list[str]:
    """One stem for each name. A name that is already safe is kept, and the rest make way for it."""
    names = list(names)
    stems = [_stem(name) for name in names]
    return _distinct(stems, [stem == name for stem, name in zip(stems, names, strict=True)], "-")


def identifiers(names: Iterable[str]) -> list[str]:
    """ASCII letters and digits joined by single underscores, as GLSL demands."""
    letters = (unicodedata.normalize("NFKD", name).encode("ascii", "ignore") for name in names)
    words = [re.findall("[A-Za-z0-9]+", each.decode()) for each in letters]
    joined = ["_".join(each)[:_MAX_STEM_BYTES].rstrip("_") or "device" for each in words]
    return _distinct(joined, [False] * len(joined), "_")


def region_names(names: Iterable[str]) -> list[str]:
    """The names as printable text, numbered only where they would be the same."""
    names = list(names)
    texts = [printable(name) or "device" for name in names]
    return _distinct(texts, [text == name for text, name in zip(texts, names, strict=True)], "-")


def quoted(name: str) -> str:
    """The name as one short line of printable ASCII, in JSON's notation, for a comment."""
    text, kept = json.dumps(name), min(len(name), _MAX_QUOTED)
    while len(text) > _MAX_QUOTED:
        kept -= 1
        text = json.dumps(name[:kept] + "...")
    return text


def _stem(name: str) -> str:
    kept = "".join(
        char if unicodedata.category(char)[0] in "LMN" or char in " -_.+()#" else "_"
        for char in unicodedata.normalize("NFC", name)
    )
    short = kept.encode()[:_MAX_STEM_BYTES].decode(errors="ignore")
    stem = re.sub(r"\.{2,}", "_", short).lstrip(" .-").rstrip(" .")
    return _WINDOWS_DEVICE.sub(r"\1_", stem) or "device"


def _distinct(wanted: list[str], privileged: list[bool], separator: str) -> list[str]:
    """Number the names that would collide on a file system that ignores case and composition."""
    chosen: dict[int, str] = {}
    taken: set[str] = set()

    def claim(index: int, name: str) -> None:
        key = unicodedata.normalize("NFKC", name.upper()).casefold()
        if key not in taken:
            taken.add(key)
            chosen[index] = name

    for index in sorted(range(len(wanted)), key=lambda index: not privileged[index]):
        claim(index, wanted[index])
    numbers = dict.fromkeys(wanted, 1)
    for index, name in enumerate(wanted):
        while index not in chosen:
            numbers[name] += 1
            claim(index, f"{name}{separator}{numbers[name]}")
    return [chosen[index] for index in range(len(wanted))]
