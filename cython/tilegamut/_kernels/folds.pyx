"""One round of the projections that take the folds out of a residual's table."""

from libc.math cimport sqrt
from libc.string cimport memset

from tilegamut._kernels.vectors cimport cross, dot

import numpy as np


cdef struct Fault:
    double shortfall
    double gradient[3][3]  # in the slopes: by channel, the light shown for a unit of it


def projections(
    const double[:, ::1] shown, const double[::1] ease, const unsigned char[::1] moved,
    const Py_ssize_t[:, ::1] starts, const Py_ssize_t[:, ::1] ends,
    const double[:, ::1] widths, const double[:, ::1] greys, const double[::1] luminances,
    double least_rise, double least_volume,
):
    """Add up the steps that would each mend one tetrahedron, of those with a node that `moved`.

    Returns, for each node, the sum of its steps (3), of their lengths and of their squared lengths.
    """
    totals = np.zeros((shown.shape[0], 5))
    cdef double[:, ::1] sums = totals
    cdef double slopes[3][3]
    cdef double pulls[6][3]
    cdef Py_ssize_t nodes[6]
    cdef Py_ssize_t row
    cdef Fault fault
    cdef double reach, square
    cdef int i, j, k
    with nogil:
        for row in range(starts.shape[0]):
            k = 0
            for i in range(3):
                nodes[i], nodes[i + 3] = starts[row, i], ends[row, i]
                k |= moved[nodes[i]] | moved[nodes[i + 3]]
            if not k:
                continue
            for i in range(3):
                for k in range(3):
                    slopes[i][k] = (shown[nodes[i + 3], k] - shown[nodes[i], k]) / widths[row, i]
            if not is_faulty(
                slopes, &greys[row, 0], &luminances[0], least_rise, least_volume, &fault
            ):
                continue
            for i in range(3):
                for k in range(3):
                    pulls[i + 3][k] = fault.gradient[i][k] / widths[row, i]
                    pulls[i][k] = -pulls[i + 3][k]
            reach = 1e-12
            for i in range(6):
                for j in range(6):
                    if nodes[i] == nodes[j]:  # the two inner nodes end one edge and start the next
                        reach += ease[nodes[i]] * dot(pulls[i], pulls[j], 3)
            for i in range(6):
                for k in range(3):
                    pulls[i][k] *= fault.shortfall / reach
                    sums[nodes[i], k] += pulls[i][k]
                square = dot(pulls[i], pulls[i], 3)
                sums[nodes[i], 3] += sqrt(square)
                sums[nodes[i], 4] += square
    return totals


cdef bint is_faulty(
    double[3][3] slopes, const double* grey, const double* luminances, double least_rise,
    double least_volume, Fault* fault,
) noexcept nogil:
    """Describe the first rule that is broken. A step aims for twice the least, so that they end."""
    cdef double light = 0, volume, least
    cdef int i, k
    for i in range(3):
        if slopes[i][i] < least_rise:
            memset(fault.gradient, 0, sizeof(fault.gradient))
            fault.gradient[i][i], fault.shortfall = 1, 2 * least_rise - slopes[i][i]
            return True
        light += grey[i] * dot(slopes[i], luminances, 3)
    if grey[0] > 0 and light < least_rise:
        for i in range(3):
            for k in range(3):
                fault.gradient[i][k] = grey[i] * luminances[k]
        fault.shortfall = 2 * least_rise - light
        return True
    for i in range(3):
        cross(slopes[(i + 1) % 3], slopes[(i + 2) % 3], fault.gradient[i])
    volume = dot(slopes[0], fault.gradient[0], 3)
    least = least_volume * min(slopes[0][0] * slopes[1][1] * slopes[2][2], 1)
    fault.shortfall = 2 * least - volume
    return volume < least
