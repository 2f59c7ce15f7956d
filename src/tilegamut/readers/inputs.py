"""What a caller gives to be read: files, folders and tables in memory, alone or in lists."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

from tilegamut.common.tables import is_table
from tilegamut.errors import OptionError
from tilegamut.readers.files import read_paths
from tilegamut.readers.observers import check_observer
from tilegamut.readers.record import Found, Source


def _flattened(paths: Iterable[Any]) -> list[Any]:
    """The paths and the tables, out of any lists of them."""
    try:
        flat = [
            one if _is_held(one) else os.fspath(one)
            for some in paths
            for one in ([some] if isinstance(some, str | os.PathLike) or _is_held(some) else some)
        ]
        if flat and all(one for one in flat if isinstance(one, str)):
            return [one if _is_held(one) else Path(one) for one in flat]
    except TypeError:
        pass
    raise OptionError("give the paths of one or more measurement files or folders, or a table")


def _is_held(given: Any) -> bool:
    """Whether it is a table in memory. A dict may also be a collection of paths, by its keys."""
    if isinstance(given, Mapping) and given:
        return not all(
            isinstance(key, os.PathLike) or (isinstance(key, str) and os.path.isfile(key))
            for key in given
        )
    return is_table(given)


def read_inputs(given: Iterable[Any], options: Source) -> Iterator[Found]:
    """Yield each device with its file. A table in memory is called "table"."""
    inputs = _flattened(given)
    count, number = sum(not isinstance(one, Path) for one in inputs), 0
    for are_paths, some in groupby(inputs, key=lambda one: isinstance(one, Path)):
        if are_paths:
            yield from read_paths(some, options)
            continue
        from tilegamut.readers.frames import read_held_table

        for table in some:
            number += 1
            source = replace(options, label=f"table {number}" if count > 1 else "table")
            for record in read_held_table(table, source):
                check_observer(record, source)
                yield Path(source.label), record
