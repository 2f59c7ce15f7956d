# The best gamut that the search has seen, and whether another one ties with it.

from tilegamut._kernels.lp cimport Program
from tilegamut._kernels.region cimport Region


cdef class Incumbent:
    cdef Region region
    cdef double x[6]  # always fits the region
    cdef double size  # the root of x·form·x
    cdef bint is_tied

    cdef bint is_contender(self, const double* candidate) noexcept nogil
    # `excess` is how far the candidate breaks the region's worst halfspace.
    cdef void offer(self, const double* candidate, double excess) noexcept nogil
    # Offers the maximum over the edge or polygon of the region on which the LP's solution lies.
    cdef void offer_top_of_face(self, const Program* lp) noexcept nogil
    # Notes a tie if two primaries can slide opposite ways along white, which keeps the volume.
    cdef void check_for_slide(self, const Program* lp) noexcept nogil
    cdef double distance(self, const double* other) noexcept nogil
