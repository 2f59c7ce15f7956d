"""The best gamut so far."""

cimport cython
from libc.math cimport INFINITY, fabs, sqrt

from tilegamut._kernels.simd cimport Extremes, loops
from tilegamut._kernels.vectors cimport add_multiple, copy, largest, normalise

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

    cdef void offer(self, const double* candidate) noexcept nogil:
        cdef double x[6]
        cdef double least = self.size * (1 - NEAR_SIZE)
        if not self.region.product(candidate, candidate) > least * least:
            return
        cdef double distance = self.distance(candidate)
        if distance < SAME_SIZE:
            return
        copy(x, candidate, 6)
        self.region.pull_inside(x)
        cdef double size = sqrt(self.region.product(x, x))
        cdef double tie = min(max(FLAT * distance * distance, SAME_SIZE), NEAR_SIZE)
        if distance > APART and fabs(size - self.size) < tie * size:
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

    cdef void offer_top_of_face(self, const Program* lp) noexcept nogil:
        # The edges that leave the basis's cuts keep all its halfspaces tight, so they span the
        # face. One combination of them moves only the LP's seventh variable.
        cdef double directions[3][6]
        cdef double top[6]
        cdef double curvature
        cdef int k, other, count = 0
        for k in range(lp.dimension):
            if lp.tags[lp.basis[k]] < 0:
                if count == 3:
                    return  # the volume has no maximum inside a face above dimension 2
                copy(directions[count], lp.edges + k * lp.dimension, 6)
                normalise(directions[count], 6)
                count += 1
        if count < 2:
            return
        copy(top, lp.x, 6)
        for k in range(count - 1):
            # Conjugate directions, each climbed to its top.
            curvature = self.region.product(directions[k], directions[k])
            if not curvature < 0:
                return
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
        if largest(top, 6) <= 1 + SLIDE:
            self.offer(top)

    cdef void check_for_slide(self) noexcept nogil:
        cdef bint can_move[2][3]
        cdef double point[3]
        cdef double step = SLIDE / largest(self.region.half_white, 3)
        cdef Extremes along
        cdef int down, primary
        for down in range(2):
            for primary in range(3):
                self.region.get_primary(self.x, primary, point)
                add_multiple(point, -step if down else step, self.region.half_white, 3)
                along = loops().extremes(&self.region.slabs.columns, point, 0)
                can_move[down][primary] = max(along.high, -along.low) <= 1 + SAME_SIZE
        for primary in range(3):
            if can_move[0][primary] and (
                can_move[1][(primary + 1) % 3] or can_move[1][(primary + 2) % 3]
            ):
                self.is_tied = True
