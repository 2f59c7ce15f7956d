"""The matrices as one .npy array of shape (n, 4, 4), written in pieces."""

from collections.abc import Callable
from typing import BinaryIO

import numpy as np

from tilegamut.result import Result

PIECE = 131_072  # devices; 16 MB of matrices


def write_matrices(
    result: Result, file: BinaryIO, progress: Callable[[int], object] | None = None
) -> None:
    """Write `result.matrices` without ever holding them all. `progress` gets each piece's size."""
    count = len(result.wall)
    header = {"descr": np.dtype(np.float64).str, "fortran_order": False, "shape": (count, 4, 4)}
    np.lib.format.write_array_header_1_0(file, header)
    for start in range(0, count, PIECE):
        piece = result.matrices_of(slice(start, start + PIECE))
        piece += 0.0  # no minus zero
        file.write(piece.data)
        if progress:
            progress(len(piece))
