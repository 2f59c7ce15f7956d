"""Say first that much is to be written, and refuse what the disk cannot hold."""

import math
import os
import shutil
from pathlib import Path

from tilegamut.common.warn import warn_caller
from tilegamut.errors import WriteError
from tilegamut.exporters.staging import PathLike

MUCH = 2 * 10**9  # bytes


def free_bytes(folder: PathLike) -> float:
    """On the disk where `folder` is or will be. Infinite if it does not say, as some shares do."""
    path = Path(os.path.realpath(folder))
    try:
        usage = shutil.disk_usage(next(filter(os.path.exists, (path, *path.parents)), path))
    except OSError:
        return math.inf
    return usage.free if usage.total else math.inf


def check_room(folder: PathLike, size: float, remark: str = "") -> None:
    """`remark` says what takes the room, or how to need less."""
    if size > (free := free_bytes(folder)):
        raise WriteError(
            f"the files would take about {in_units(size)}, and {folder} has only {in_units(free)} "
            f"free. No file was changed. Make room, or write to another disk. {remark}".rstrip()
        )
    if size >= MUCH:
        warn_caller(f"This will write about {in_units(size)} to {folder}. {remark}".rstrip())


def in_units(size: float) -> str:
    for power, unit in ((12, "TB"), (9, "GB"), (6, "MB")):
        if size >= 10**power:
            return f"{size / 10**power:,.1f} {unit}"
    return f"{size / 1000:.0f} kB"
