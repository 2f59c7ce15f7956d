"""Look up a residual's table in double precision."""

import numpy as np


def looked_up(const double[:, :, :, ::1] table, const double[:, ::1] shares):
    """The values of `table`, (size, size, size, 3), at `shares` of its axes, (m, 3).

    Beyond 0–1 they are those of the nearest face.
    """
    values = np.empty((shares.shape[0], 3))
    cdef double[:, ::1] out = values
    cdef int size = <int>table.shape[0], i, j, k
    cdef double r, g, b
    cdef Py_ssize_t row
    with nogil:
        for row in range(shares.shape[0]):
            r = locate(shares[row, 0], size - 1, &i)
            g = locate(shares[row, 1], size - 1, &j)
            b = locate(shares[row, 2], size - 1, &k)
            blend(&table[i, j, k, 0], size, r, g, b, &out[row, 0])
    return values
