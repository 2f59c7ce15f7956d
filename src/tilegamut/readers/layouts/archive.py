"""The files of an MPCDI package, zipped or unpacked."""

import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from tilegamut.errors import GamutError
from tilegamut.readers.files import CLUTTER
from tilegamut.readers.naming import tidied
from tilegamut.readers.record import Source, quoted

# What zipfile raises for damage, for a password, and for a compression that it lacks.
_ZIP_FAULTS = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(EOFError, OSError, RuntimeError, ValueError, OverflowError),
)


@dataclass(frozen=True)
class Member:
    open: Callable[[], IO[bytes]]
    size: int
    source: Source


@dataclass(frozen=True)
class Package:
    """`members` are by their paths. Nothing outside them is ever opened."""

    members: Mapping[str, Member]
    source: Source

    def find(self, path: str) -> Member:
        """Programs differ in the case of a name, its slashes and the folder that it is in."""
        if path in self.members:
            return self.members[path]
        wanted = _parts(path)
        for tail in (wanted, wanted[-1:]):
            found = [one for at, one in self.members.items() if _parts(at)[-len(tail) :] == tail]
            if len(found) == 1:
                return found[0]
        raise self.source.error(
            f"names the file {quoted(path)}, but holds {'several' if found else 'none'} of that "
            "name; export it again"
        )


@contextmanager
def zipped(path: Path, source: Source) -> Iterator[Package]:
    try:
        with zipfile.ZipFile(path) as archive:
            members = {
                part.filename: Member(
                    partial(archive.open, part), part.file_size, source.at(part.filename)
                )
                for part in archive.infolist()
                if _is_content(part.filename)
            }
            yield Package(members, source)
    except GamutError:
        raise
    except _ZIP_FAULTS as error:
        raise source.error(
            f"is a damaged or locked archive ({quoted(error)}); export it again"
        ) from None


def unpacked(folder: Path, source: Source) -> Package:
    paths = (path for depth in ("*", "*/*", "*/*/*") for path in folder.glob(depth))
    members = {
        path.relative_to(folder).as_posix(): Member(
            partial(_opened, path), path.stat().st_size, replace(source, label=str(path))
        )
        for path in paths
        if path.is_file() and _is_content(path.name)
    }
    return Package(members, source)


def _opened(path: Path) -> IO[bytes]:
    return path.open("rb")


def _is_content(path: str) -> bool:
    parts = _parts(path)
    return bool(parts) and not path.endswith("/") and not CLUTTER.match(parts[-1])


def _parts(path: str) -> tuple[str, ...]:
    return PurePosixPath(tidied(path).casefold().replace("\\", "/")).parts
