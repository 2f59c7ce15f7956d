"""NumPy's .npy, holding corners of shape (n, 4, 3). It is the format for very large walls."""

import warnings
from pathlib import Path

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.fitting.fit import gamma_assumed
from tilegamut.model.device import Device
from tilegamut.model.finding import Finding
from tilegamut.model.gamut import CORNER_NAMES, CORNER_RGB, Gamut
from tilegamut.model.readings import Readings
from tilegamut.readers.limits import MAX_MAGNITUDE
from tilegamut.readers.record import Record, Source, quoted

MAGIC = b"\x93NUMPY"

_HOW = (
    ("Format", "NumPy .npy"),
    ("Columns", "X, Y, Z of black, red, green and blue"),
    ("Unit", "not stated"),
    ("Named by", "its position in the array"),
)
_UNREAD = Finding(
    "reading-missing",
    "a reading is NaN.",
    "Measure it again, or leave it out with --drop or, on a large wall, --outliers.",
)


def is_npy(path: Path) -> bool:
    """Whether this is an ordinary file that starts as .npy does. A pipe is left unread."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return file.read(len(MAGIC)) == MAGIC
    except (OSError, ValueError):
        return False


def map_npy(path: Path) -> Floats:
    """Map the array into memory, read-only and in the type that it was saved in."""
    source = Source(str(path))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about the spelling of an old or damaged header
            array: Floats = np.load(path, mmap_mode="r", allow_pickle=False)
    except Exception as error:  # a damaged header raises whatever its parser meets first
        raise source.error(f"is not a whole .npy file of numbers ({quoted(error)})") from None
    if array.dtype.kind not in "fiu" or array.shape[1:] != (4, 3) or not len(array):
        raise source.error(
            f"holds {array.dtype} of shape {array.shape}, but a wall is real numbers of shape "
            "(n, 4, 3): the XYZ of each device's black, red, green and blue"
        )
    return array


def read_npy(path: Path) -> list[Record]:
    array = map_npy(path)
    is_unread = np.asarray(np.isnan(array).any(axis=(1, 2)))
    is_unusable = (np.abs(array) > np.float64(MAX_MAGNITUDE)).any(axis=(1, 2)) | is_unread.all()
    if is_unusable.any():
        place = Source(str(path)).at(f"device {is_unusable.argmax()}")
        raise place.error("has a value that is not finite; correct or remove it")
    return [
        _record(f"device {position}", corners, is_unread[position], path)
        for position, corners in enumerate(array)
    ]


def _record(name: str, corners: Floats, is_unread: bool, path: Path) -> Record:
    if not is_unread:
        origins = [f"{path}, {name}, {corner}" for corner in CORNER_NAMES[:4]]
        return Record(Readings(name, CORNER_RGB[:4], corners), origins=origins, how=_HOW)
    unfitted = Device(name, Gamut(*corners), findings=(gamma_assumed(name),))
    return Record(unfitted, remarks=(_UNREAD,), how=_HOW)
