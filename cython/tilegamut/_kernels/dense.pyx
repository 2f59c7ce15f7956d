"""The LP kernel for rows that the caller holds in an array."""

from libc.math cimport INFINITY

from tilegamut._kernels.lp cimport (
    INFEASIBLE,
    MAX_DIMENSION,
    OPTIMAL,
    Outcome,
    Program,
    lp_add_row,
    lp_bound,
    lp_create,
    lp_destroy,
    lp_row,
    lp_solve,
    lp_start,
    raise_on_failure,
)
from tilegamut._kernels.vectors cimport dot

import numpy as np


cdef int dimension_of(const double[:, ::1] rows, const double[:, ::1] box) except -1:
    if not 0 < box.shape[1] <= MAX_DIMENSION:
        raise ValueError(f"the LP takes 1 to {MAX_DIMENSION} variables")
    if box.shape[0] != 2 or rows.shape[1] != box.shape[1] + 1:
        raise ValueError("the shapes of the rows and the box do not match")
    return box.shape[1]


def maximize(const double[::1] objective, const double[:, ::1] rows, const double[:, ::1] box):
    """Return (x, bound, multipliers, pivots), or None if there is no feasible point.

    Each row is its coefficients and then its limit; `box` holds the lower and upper bounds.
    """
    cdef int k, d = dimension_of(rows, box)
    cdef Py_ssize_t row
    cdef Program lp
    cdef Outcome outcome
    if objective.shape[0] != d:
        raise ValueError("the objective must have one entry for each variable")
    with nogil:
        lp_create(&lp, d, &box[0, 0], &box[1, 0])
        for row in range(rows.shape[0]):
            lp_add_row(&lp, &rows[row, 0], rows[row, d], row)
        lp_start(&lp, &objective[0])
        outcome = lp_solve(&lp, -INFINITY)
    try:
        raise_on_failure(outcome)
        if outcome == INFEASIBLE:
            return None
        multipliers = np.zeros(rows.shape[0])
        for k in range(d):
            if lp.tags[lp.basis[k]] >= 0:
                multipliers[lp.tags[lp.basis[k]]] += lp.multipliers[k]
        return np.array([lp.x[k] for k in range(d)]), lp_bound(&lp), multipliers, lp.pivots
    finally:
        lp_destroy(&lp)


def irredundant(const double[:, ::1] rows, const double[:, ::1] box, double tolerance):
    """Return the rows that cut more than `tolerance` off what the others and the box allow."""
    cdef int d = dimension_of(rows, box)
    cdef Py_ssize_t row
    cdef double limit
    cdef Program lp
    lp_create(&lp, d, &box[0, 0], &box[1, 0])
    try:
        with nogil:
            # The first sweep keeps the program small; the second tests each row against the rest.
            for row in range(rows.shape[0]):
                if can_exceed(&lp, &rows[row, 0], rows[row, d] + tolerance):
                    lp_add_row(&lp, &rows[row, 0], rows[row, d], row)
            for row in range(2 * d, lp.count):
                limit = lp_row(&lp, row)[d]
                lp_row(&lp, row)[d] = INFINITY
                if can_exceed(&lp, lp_row(&lp, row), limit + tolerance):
                    lp_row(&lp, row)[d] = limit
        if lp.out_of_memory:
            raise MemoryError()
        kept = [lp.tags[row] for row in range(2 * d, lp.count) if lp_row(&lp, row)[d] < INFINITY]
        return np.array(kept, dtype=np.intp)
    finally:
        lp_destroy(&lp)


cdef bint can_exceed(Program* lp, const double* direction, double limit) noexcept nogil:
    lp_start(lp, direction)
    cdef Outcome outcome = lp_solve(lp, limit)
    if outcome == OPTIMAL:
        return dot(lp.x, direction, lp.dimension) > limit
    return outcome > INFEASIBLE  # in doubt, keep the row
