"""The matrices, or the devices, as one .npy array that is written in pieces."""

from collections.abc import Callable
from typing import BinaryIO

import numpy as np

from tilegamut.common.arrays import DeviceArray
from tilegamut.result import Result
from tilegamut.result.matrix_warning import warn_of_matrices, warn_of_residuals

PIECE = 131_072  # devices; 16 MB of matrices


def write_matrices(
    result: Result, file: BinaryIO, progress: Callable[[int], object] | None = None
) -> None:
    """Write `result.matrices` without ever holding them all. `progress` gets each piece's size."""
    warn_of_matrices(result.wall, slice(None), result.boost, result.has_maps)
    warn_of_residuals(result.wall, result._left_by_matrices())
    _write(file, result._matrices_of, len(result.wall), progress)


def write_devices(result: Result, file: BinaryIO) -> None:
    """Write the (n, 4, 3) array as it was read, in its own precision."""
    _write(file, lambda piece: result.wall.array[piece], len(result.wall), None)


def _write(
    file: BinaryIO,
    rows: Callable[[slice], DeviceArray],
    count: int,
    progress: Callable[[int], object] | None,
) -> None:
    first = rows(slice(1))
    header = {"descr": first.dtype.str, "fortran_order": False, "shape": (count, *first.shape[1:])}
    np.lib.format.write_array_header_1_0(file, header)
    for start in range(0, count, PIECE):
        piece = np.add(rows(slice(start, start + PIECE)), 0.0, order="C")  # no minus zero
        file.write(piece.data)
        if progress:
            progress(len(piece))
