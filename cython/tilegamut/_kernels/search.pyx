"""Branch and bound for the gamut of greatest volume.

The size of a gamut is sqrt(|z|² − |u|²), the root of its volume. Within a sector of z's angle,
|z| is at most chord·z, and for any slope s in the plane

    size ≤ sqrt(1 + |s|²)·(chord·z) − s·u.

So a few such cuts bound a sector by a linear program. Cycling the primaries turns z by 120°, so
sectors that cover 120° cover every gamut.
"""

cimport cython
from libc.math cimport INFINITY, fabs, sqrt
from libc.stdlib cimport free, malloc

from tilegamut._kernels.incumbent cimport Incumbent
from tilegamut._kernels.lp cimport (
    BELOW_CUTOFF,
    BOX_TAG,
    OPTIMAL,
    Outcome,
    Program,
    lp_add_row,
    lp_bound,
    lp_create,
    lp_destroy,
    lp_has_tag,
    lp_remove_tags_below,
    lp_solve,
    lp_start,
)
from tilegamut._kernels.region cimport GREEN, Region
from tilegamut._kernels.tolerances cimport FEASIBLE, ROUNDING
from tilegamut._kernels.vectors cimport add_multiple, copy, dot, normalise, scale

cdef enum:
    # The LP maximises the first cut minus SHORTFALL, which the other cuts force above zero.
    SHORTFALL = 6
    VARIABLES = 7
    MAX_CUTS = 12
    FIRST_CUT_TAG = BOX_TAG - 1  # cut k has the tag FIRST_CUT_TAG − k

# The region holds the frame's octahedron, and with it a gamut of about this size.
cdef double LEAST_SIZE = 0.3
# A sector whose bound is this far under the best size holds no rival, and is dropped unsolved.
cdef double CLEARLY_WORSE = 1e-6
# Where gamuts tie, the exact stage has to finish; the search then only collects its rows.
cdef double GAP_ON_A_TIE = 1e-4


cdef struct Sector:
    double start[2]  # unit vectors, anticlockwise
    double end[2]
    Sector* following
    double bound
    int cut_count
    double slopes[MAX_CUTS][2]
    Py_ssize_t tags[VARIABLES]  # the halfspaces that prove the bound; -1 where there is none


@cython.final
cdef class Search:
    """Search a region until the volume is within `gap` of the best, or `budget` LPs are spent."""

    cdef Region region
    cdef Incumbent best
    cdef Program lp
    cdef Sector* sectors
    cdef int sector_count
    cdef double first_cut[VARIABLES]
    cdef double excess  # by which the LP's solution breaks the region; rounding at most
    cdef readonly int linear_programs

    def __cinit__(self, Region region not None, double gap, int budget):
        self.region = region
        self.best = Incumbent(region)
        self.sectors = <Sector*>malloc((max(budget, 0) + 2) * sizeof(Sector))
        self.set_up_program()
        if self.sectors == NULL or self.lp.out_of_memory:
            raise MemoryError()
        with nogil:
            self.run(gap, budget)

    def __dealloc__(self):
        free(self.sectors)
        lp_destroy(&self.lp)

    cdef void run(self, double gap, int budget) noexcept nogil:
        cdef Sector* sector
        self.seed()
        while self.linear_programs < budget:
            sector = self.most_promising()
            if self.is_closed(sector, gap):
                break
            if not self.bound_sector(sector, gap, budget):
                break
            if not self.is_closed(sector, gap):
                self.split(sector)
        self.best.check_for_slide(&self.lp)

    cdef void seed(self) noexcept nogil:
        # Find a first gamut, and open one sector of 60° on each side of it.
        cdef Sector* left = self.sectors
        cdef Sector* right = self.sectors + 1
        cdef double middle[2]
        cdef int k
        middle = [1, 0]
        left.start = middle
        left.end = middle
        left.cut_count = 0
        self.start_program(left)
        if self.solve_program(-INFINITY) == OPTIMAL:
            self.best.offer(self.lp.x, self.excess)
        if self.best.size > 0:
            self.get_z(self.best.x, middle)
            normalise(middle, 2)
        left.bound = INFINITY
        left.cut_count = 0
        for k in range(VARIABLES):
            left.tags[k] = -1
        left.following = NULL
        right[0] = left[0]
        left.following = right
        left.end = middle
        right.start = middle
        turn(middle, -1, left.start)
        turn(middle, 1, right.end)
        self.sector_count = 2

    cdef Sector* most_promising(self) noexcept nogil:
        cdef int index, best = 0
        for index in range(1, self.sector_count):
            if self.sectors[index].bound > self.sectors[best].bound:
                best = index
        return self.sectors + best

    cdef inline bint is_closed(self, const Sector* sector, double gap) noexcept nogil:
        if self.best.is_tied:
            gap = max(gap, GAP_ON_A_TIE)
        return sector.bound <= self.best.size * (1 + gap / 2)

    cdef bint bound_sector(self, Sector* sector, double gap, int budget) noexcept nogil:
        # Add cuts while they, not the sector's width, are the larger error. False if the LP fails.
        cdef Outcome outcome
        self.start_program(sector)
        while True:
            outcome = self.solve_program(self.best.size * (1 - CLEARLY_WORSE))
            if outcome != OPTIMAL and outcome != BELOW_CUTOFF:
                return False
            self.record_bound(sector)
            if outcome == BELOW_CUTOFF:
                return True
            self.best.offer(self.lp.x, self.excess)
            self.best.offer_top_of_face(&self.lp)
            if (
                self.is_closed(sector, gap)
                or sector.cut_count == MAX_CUTS
                or self.linear_programs >= budget
                or not self.needs_cut(sector)
            ):
                return True
            self.add_cut(sector)

    cdef bint needs_cut(self, const Sector* sector) noexcept nogil:
        cdef double relaxed = self.relaxed_size(sector, self.lp.x)
        cdef double actual = sqrt(max(self.region.product(self.lp.x, self.lp.x), 0.0))
        return dot(self.first_cut, self.lp.x, VARIABLES) - relaxed > relaxed - actual

    cdef void split(self, Sector* sector) noexcept nogil:
        # The bound is exact at a sector's edges: put one through the best gamut if that is
        # inside, or else through the LP's solution.
        cdef double edge[2]
        cdef Sector* sibling = self.sectors + self.sector_count
        self.get_z(self.best.x, edge)
        if not is_inside(sector, edge, 1e-7):
            self.get_z(self.lp.x, edge)
            if not is_inside(sector, edge, 1e-7):
                get_chord(sector, edge)
        normalise(edge, 2)
        self.keep_binding_cuts(sector)
        sibling[0] = sector[0]
        sector.following = sibling
        sector.end = edge
        sibling.start = edge
        self.sector_count += 1

    cdef void keep_binding_cuts(self, Sector* sector) noexcept nogil:
        cdef int cut, k, kept = 0
        for cut in range(1, sector.cut_count):
            for k in range(VARIABLES):
                if self.lp.tags[self.lp.basis[k]] == FIRST_CUT_TAG - cut:
                    copy(sector.slopes[kept], sector.slopes[cut], 2)
                    kept += 1
                    break
        sector.cut_count = kept

    # The linear program

    cdef void set_up_program(self) noexcept nogil:
        cdef double lower[VARIABLES]
        cdef double upper[VARIABLES]
        cdef int axis, face, primary
        lower = [-1, -1, -1, -1, -1, -1, 0]
        upper = [1, 1, 1, 1, 1, 1, 100]
        lp_create(&self.lp, VARIABLES, lower, upper)
        if self.lp.out_of_memory:
            return
        # The box is made of real halfspaces.
        for axis in range(3):
            for face in range(2):
                for primary in range(2):
                    self.lp.tags[6 * primary + 2 * axis + face] = (
                        6 * self.region.frame.slab[axis] + 2 * primary + face
                    )
                self.add_halfspace(6 * self.region.frame.slab[axis] + 2 * GREEN + face)

    cdef bint add_halfspace(self, Py_ssize_t tag) noexcept nogil:
        cdef double row[VARIABLES]
        if lp_has_tag(&self.lp, tag):
            return False
        cdef double limit = self.region.get_row(tag, row)
        row[SHORTFALL] = 0
        lp_add_row(&self.lp, row, limit, tag)
        return True

    cdef void start_program(self, Sector* sector) noexcept nogil:
        # The first cut is exact at the best gamut; the inherited ones move up to make room.
        cdef int cut
        copy(sector.slopes[sector.cut_count], sector.slopes[0], 2)
        sector.cut_count += 1
        self.get_slope(self.best.x, self.best.size, sector.slopes[0])
        self.get_cut(sector, 0, self.first_cut)
        lp_remove_tags_below(&self.lp, BOX_TAG)
        for cut in range(1, sector.cut_count):
            self.add_cut_row(sector, cut)
        lp_start(&self.lp, self.first_cut)

    cdef Outcome solve_program(self, double cutoff) noexcept nogil:
        # The LP holds only the halfspaces that some solution has broken.
        cdef Py_ssize_t tags[3]
        cdef double excess[3]
        cdef Outcome outcome
        cdef bint added = True
        cdef int primary
        self.linear_programs += 1
        while added:
            outcome = lp_solve(&self.lp, cutoff)
            if outcome != OPTIMAL:
                return outcome
            self.excess = self.region.scan(self.lp.x, tags, excess)
            added = False
            for primary in range(3):
                if excess[primary] > 2 * FEASIBLE:
                    added |= self.add_halfspace(tags[primary])
        return OPTIMAL

    cdef void record_bound(self, Sector* sector) noexcept nogil:
        cdef int k
        cdef double bound = lp_bound(&self.lp) + ROUNDING
        if bound < sector.bound:
            sector.bound = bound
            for k in range(VARIABLES):
                sector.tags[k] = (
                    self.lp.tags[self.lp.basis[k]] if self.lp.multipliers[k] > 0 else -1
                )

    # Cuts

    cdef void add_cut(self, Sector* sector) noexcept nogil:
        cdef double size = self.relaxed_size(sector, self.lp.x)
        self.get_slope(self.lp.x, size, sector.slopes[sector.cut_count])
        self.add_cut_row(sector, sector.cut_count)
        sector.cut_count += 1

    cdef void add_cut_row(self, const Sector* sector, int cut) noexcept nogil:
        cdef double row[VARIABLES]
        self.get_cut(sector, cut, row)
        scale(row, -1, 6)
        add_multiple(row, 1, self.first_cut, 6)
        lp_add_row(&self.lp, row, 0, FIRST_CUT_TAG - cut)

    cdef void get_cut(self, const Sector* sector, int cut, double* out) noexcept nogil:
        cdef double chord[2]
        cdef const double* slope = sector.slopes[cut]
        cdef int k
        get_chord(sector, chord)
        scale(chord, sqrt(1 + dot(slope, slope, 2)), 2)
        for k in range(6):
            out[k] = chord[0] * self.region.z[0][k] + chord[1] * self.region.z[1][k]
            out[k] -= slope[0] * self.region.u[0][k] + slope[1] * self.region.u[1][k]
        out[SHORTFALL] = -1

    cdef void get_slope(self, const double* x, double size, double* out) noexcept nogil:
        # The cut is exact at x, unless x is so small that this would take a useless, steep one.
        cdef int k
        for k in range(2):
            out[k] = dot(self.region.u[k], x, 6) / max(size, LEAST_SIZE)

    cdef double relaxed_size(self, const Sector* sector, const double* x) noexcept nogil:
        cdef double chord[2]
        cdef double z[2]
        get_chord(sector, chord)
        self.get_z(x, z)
        cdef double length = max(dot(chord, z, 2), 0.0)
        return sqrt(max(length * length - dot(z, z, 2) + self.region.product(x, x), 0.0))

    cdef inline void get_z(self, const double* x, double* out) noexcept nogil:
        out[0] = dot(self.region.z[0], x, 6)
        out[1] = dot(self.region.z[1], x, 6)

    # Results

    @property
    def point(self):
        """The best gamut found. It fits every halfspace."""
        return self.best.x

    @property
    def gap(self):
        """The proven share by which its volume may fall short of the best."""
        cdef double ratio = self.best.size / self.most_promising().bound
        return max(1 - ratio * ratio, 0.0)

    @property
    def is_tied(self):
        """Whether a different gamut may be just as large."""
        return self.best.is_tied

    @property
    def pivots(self):
        return self.lp.pivots

    def proof(self):
        """Return each sector, anticlockwise, as its two edges and the tags of the halfspaces
        that its bound rests on."""
        cdef Sector* sector = self.sectors
        found = []
        while sector != NULL:
            tags = {sector.tags[k] for k in range(VARIABLES) if sector.tags[k] >= 0}
            found.append((sector.start, sector.end, tags))
            sector = sector.following
        return found


cdef inline void get_chord(const Sector* sector, double* out) noexcept nogil:
    # chord·z is 1 at both unit edges of the sector, and so at least |z| between them.
    cdef double divisor = 1 + dot(sector.start, sector.end, 2)
    out[0] = (sector.start[0] + sector.end[0]) / divisor
    out[1] = (sector.start[1] + sector.end[1]) / divisor


cdef inline bint is_inside(const Sector* sector, const double* z, double margin) noexcept nogil:
    margin *= fabs(z[0]) + fabs(z[1])
    return (
        sector.start[0] * z[1] - sector.start[1] * z[0] > margin
        and z[0] * sector.end[1] - z[1] * sector.end[0] > margin
    )


cdef inline void turn(const double* vector, double sixths, double* out) noexcept nogil:
    # By 60°, anticlockwise for +1 and clockwise for −1.
    cdef double sine = sixths * sqrt(3) / 2
    out[0] = vector[0] / 2 - sine * vector[1]
    out[1] = vector[1] / 2 + sine * vector[0]
