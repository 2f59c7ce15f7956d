"""Decide which edge of a gamut is red, which green and which blue."""

from tilegamut._kernels.passes cimport Survey
from tilegamut._kernels.vectors cimport add_multiple, copy, dot, largest, normalise

from numpy import dtype, ndarray

cdef object FLOAT64 = dtype(float)

# The primaries of sRGB for a white of Y = 1.
cdef double TYPICAL[9]
TYPICAL = [0.4124, 0.2126, 0.0193, 0.3576, 0.7152, 0.1192, 0.1805, 0.0722, 0.9505]
# Their weight where the devices' own primaries leave two labellings equally near.
cdef double TIE_BREAK = 1e-6
cdef int ORDERS[6][3]
ORDERS = [[0, 1, 2], [1, 2, 0], [2, 0, 1], [0, 2, 1], [1, 0, 2], [2, 1, 0]]


def labelled_corners(Survey survey not None, black, edges):
    """Return black, red, green and blue as a read-only (4, 3) array, the edges nearest in
    direction to the devices' own.

    The devices' own edge is the most typical one within their range. Unlike a mean, that stays
    the same when a device is listed twice.
    """
    cdef double base[3]
    cdef double given[3][3]
    cdef double directions[3][3]
    cdef double own[9]
    cdef double corners[4][3]
    cdef double score, best_score = -4, size = largest(survey.totals.edge_high, 9)
    cdef int k, order, best = 0
    base = black
    given = edges
    for k in range(9):
        own[k] = min(max(size * TYPICAL[k], survey.totals.edge_low[k]), survey.totals.edge_high[k])
    for k in range(3):
        copy(directions[k], given[k], 3)
        normalise(directions[k], 3)
        normalise(own + 3 * k, 3)
    add_multiple(own, TIE_BREAK, TYPICAL, 9)
    for order in range(6):
        score = 0
        for k in range(3):
            score += dot(own + 3 * k, directions[ORDERS[order][k]], 3)
        if score > best_score:
            best_score, best = score, order

    for k in range(4):
        copy(corners[k], base, 3)
        if k > 0:
            add_multiple(corners[k], 1, given[ORDERS[best][k - 1]], 3)
    return ndarray((4, 3), FLOAT64, (<char*>corners)[:sizeof(corners)])
