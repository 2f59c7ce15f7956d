# The gamuts whose z lies between two directions, and what is known about the best of them.

from libc.math cimport fabs

from tilegamut._kernels.vectors cimport dot

cdef enum:
    MAX_CUTS = 12
    PROOF_ROWS = 7


cdef struct Sector:
    double start[2]  # unit vectors, anticlockwise
    double end[2]
    Sector* following  # the next one anticlockwise, or NULL
    double bound  # on the size of its gamuts
    Py_ssize_t tags[PROOF_ROWS]  # the halfspaces that prove the bound; -1 where there is none
    int cut_count
    double slopes[MAX_CUTS][2]


# chord·z is 1 at both edges of the sector, and so at least |z| between them.
cdef inline void get_chord(const Sector* sector, double* out) noexcept nogil:
    cdef double divisor = 1 + dot(sector.start, sector.end, 2)
    out[0] = (sector.start[0] + sector.end[0]) / divisor
    out[1] = (sector.start[1] + sector.end[1]) / divisor


# Whether z is far enough from both edges to split the sector there.
cdef inline bint is_well_inside(const Sector* sector, const double* z) noexcept nogil:
    cdef double margin = 1e-7 * (fabs(z[0]) + fabs(z[1]))
    return (
        sector.start[0] * z[1] - sector.start[1] * z[0] > margin
        and z[0] * sector.end[1] - z[1] * sector.end[0] > margin
    )
