"""How each file was read, for `check`. Files that were read alike are told of once."""

import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from tilegamut.common.printable import printable
from tilegamut.model.finding import some_names
from tilegamut.readers.record import Record

How = dict[str, str]

_ORDER = ("Format", "Columns", "Patches", "Signals", "Unit", "Luminance", "Named by", "Places")
_MOST_WAYS = 5
_MOST_APART = 3


def files_read(found: Iterable[tuple[Path, Record]]) -> list[dict[str, Any]]:
    """For each file its devices and how it was read, as plain data for JSON."""
    names: dict[Path, list[str]] = {}
    said: dict[Path, dict[str, dict[str, None]]] = {}
    for path, record in found:
        names.setdefault(path, []).append(record.content.name)
        for topic, text in ({"Named by": "the file"} | dict(record.how)).items():
            said.setdefault(path, {}).setdefault(topic, {})[text] = None
    return [{"file": str(path), "devices": names[path], "how": _how(said[path])} for path in names]


def files_text(files: list[dict[str, Any]]) -> str:
    ways: dict[tuple[tuple[str, str], ...], list[str]] = {}
    for file in files:
        ways.setdefault(tuple(file["how"].items()), []).append(file["file"])
    lines = []
    for how, paths in list(ways.items())[:_MOST_WAYS]:
        lines.append(printable(f"Read {some_names(paths, 3)}"))
        lines += [
            textwrap.fill(
                printable(text), 100, initial_indent=f"  {topic:<15}", subsequent_indent=" " * 17
            )
            for topic, text in how
        ]
    if rest := sum(map(len, list(ways.values())[_MOST_WAYS:])):
        lines.append(f"and {rest:,} more files, in other ways; --json lists them all")
    return "\n".join(lines)


def _how(said: dict[str, dict[str, None]]) -> How:
    topics = sorted(said, key=lambda topic: (*_ORDER, topic).index(topic))
    return {
        topic: "; ".join(
            [*list(said[topic])[:_MOST_APART], *["…"] * (len(said[topic]) > _MOST_APART)]
        )
        for topic in topics
    }
