# The best gamut that the search has seen, and whether another one ties with it.

from tilegamut._kernels.lp cimport Program
from tilegamut._kernels.region cimport Region


cdef class Incumbent:
    cdef Region region
    cdef double x[6]  # always fits the region
    cdef double size  # the root of x·form·x
    cdef bint is_tied

    # Offers the LP's solution, which breaks the region by `excess`, and the top of its face.
    cdef void offer_solution(self, const Program* lp, double excess) noexcept nogil
    cdef void offer(self, const double* candidate, double excess, bint may_tie) noexcept nogil
    # Returns whether the solution lies inside an edge or polygon over which the volume curves down.
    cdef bint offer_top_of_face(self, const Program* lp) noexcept nogil
    cdef bint is_contender(self, const double* candidate) noexcept nogil
    # Notes a tie if two primaries can slide opposite ways along white, which keeps the volume.
    cdef void check_for_slide(self, const Program* lp) noexcept nogil
    cdef double distance(self, const double* other) noexcept nogil
