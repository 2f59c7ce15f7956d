"""The best gamut so far."""

cimport cython
from libc.math cimport INFINITY, fabs, sqrt

from tilegamut._kernels.lp cimport lp_row
from tilegamut._kernels.region cimport BLUE, GREEN
from tilegamut._kernels.vectors cimport add_multiple, copy, dot, largest, normalise

# Two gamuts tie if they are APART and the size between them falls by less than FLAT × distance²,
# held within SAME_SIZE and NEAR_SIZE. An ordinary maximum curves far more than that.
cdef double APART = 1e-7
cdef double FLAT = 1e-4
cdef double SAME_SIZE = 1e-12
cdef double NEAR_SIZE = 1e-9
cdef double SLIDE = 1e-6


@cython.final
cdef class Incumbent:
    def __cinit__(self, Region region not None):
        cdef int k
        self.region = region
        for k in range(6):
            self.x[k] = -region.half_white[k % 3] / 3

    cdef bint is_contender(self, const double* candidate) noexcept nogil:
        cdef double least = self.size * (1 - NEAR_SIZE)
        return (
            self.region.product(candidate, candidate) > least * least
            and self.distance(candidate) >= SAME_SIZE
        )

    cdef void offer_solution(self, const Program* lp, double excess) noexcept nogil:
        # A point on the slope of a rounded top comes close to it in size, but is no rival.
        cdef bint is_on_slope = self.offer_top_of_face(lp)
        self.offer(lp.x, excess, not is_on_slope)

    cdef void offer(self, const double* candidate, double excess, bint may_tie) noexcept nogil:
        cdef double x[6]
        if not self.is_contender(candidate):
            return
        copy(x, candidate, 6)
        self.region.pull_inside(x, excess)
        cdef double distance = self.distance(x)
        cdef double size = sqrt(self.region.product(x, x))
        cdef double tie = min(max(FLAT * distance * distance, SAME_SIZE), NEAR_SIZE)
        if may_tie and distance > APART and fabs(size - self.size) < tie * size:
            self.is_tied = True
        elif size > self.size * (1 + NEAR_SIZE):
            self.is_tied = False
        if size > self.size:
            self.size = size
            copy(self.x, x, 6)

    cdef double distance(self, const double* other) noexcept nogil:
        cdef double turned[6]
        cdef double difference[6]
        cdef double nearest = INFINITY
        copy(turned, other, 6)
        for _ in range(3):
            copy(difference, turned, 6)
            add_multiple(difference, -1, self.x, 6)
            nearest = min(nearest, largest(difference, 6))
            self.region.cycle_primaries(turned)
        return nearest

    cdef bint offer_top_of_face(self, const Program* lp) noexcept nogil:
        # The edges that leave the basis's cuts keep all its halfspaces tight, so they span the
        # face. One combination of them moves only the LP's seventh variable.
        cdef double directions[3][6]
        cdef double top[6]
        cdef double curvature
        cdef int k, other, count = 0
        for k in range(lp.dimension):
            if lp.tags[lp.basis[k]] < 0:
                if count == 3:
                    return False  # the volume has no maximum inside a face above dimension 2
                copy(directions[count], lp.edges + k * lp.dimension, 6)
                normalise(directions[count], 6)
                count += 1
        if count < 2:
            return False
        copy(top, lp.x, 6)
        for k in range(count - 1):
            # Conjugate directions, each climbed to its top.
            curvature = self.region.product(directions[k], directions[k])
            if not curvature < -FLAT:
                return False
            add_multiple(
                top, -self.region.product(top, directions[k]) / curvature, directions[k], 6
            )
            for other in range(k + 1, count - 1):
                add_multiple(
                    directions[other],
                    -self.region.product(directions[other], directions[k]) / curvature,
                    directions[k],
                    6,
                )
        if largest(top, 6) <= 1 + SLIDE and self.is_contender(top):
            self.offer(top, self.region.worst_excess(top), True)
        return True

    cdef void check_for_slide(self, const Program* lp) noexcept nogil:
        # Only the LP's halfspaces are asked: to miss one that blocks costs just time.
        cdef bint blocked[2][3]
        cdef double step = SLIDE / largest(self.region.half_white, 3)
        cdef double climb
        cdef const double* row
        cdef Py_ssize_t index
        cdef int primary
        blocked = [[False, False, False], [False, False, False]]
        for index in range(lp.count):
            if lp.tags[index] < 0:
                continue
            row = lp_row(lp, index)
            primary = lp.tags[index] % 6 // 2
            climb = step * dot(row + 3 * (primary == BLUE), self.region.half_white, 3)
            if primary == GREEN:
                climb = -climb
            if dot(row, self.x, 6) + fabs(climb) > row[lp.dimension] + SAME_SIZE:
                blocked[climb > 0][primary] = True
        for primary in range(3):
            if not blocked[0][primary] and not (
                blocked[1][(primary + 1) % 3] and blocked[1][(primary + 2) % 3]
            ):
                self.is_tied = True
