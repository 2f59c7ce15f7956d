"""Passes over an (n, 4, 3) array of devices. Each reads it once and releases the GIL."""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from tilegamut._kernels.blocks cimport BLOCK, Blocks
from tilegamut._kernels.simd cimport PADDING, loops, padded
from tilegamut._kernels.tolerances cimport FLAT_DEVICE
from tilegamut._kernels.vectors cimport add_multiple, fill


@cython.final
cdef class Survey:
    """Check the devices, and collect their means and the range of their edges."""

    def __cinit__(self, devices):
        cdef Blocks blocks = Blocks(devices)
        cdef Py_ssize_t first = 0, size
        self.count = blocks.count
        self.first_unsound = -1
        fill(self.totals.edge_low, INFINITY, 9)
        fill(self.totals.edge_high, -INFINITY, 9)
        with nogil:
            while first < blocks.count and self.first_unsound < 0:
                size = min(<Py_ssize_t>BLOCK, blocks.count - first)
                loops().survey(
                    blocks.read(first, size), padded(size), size, FLAT_DEVICE, &self.totals
                )
                if self.totals.unsound:
                    self.first_unsound = find_unsound(blocks, first)
                first += size

    def extend(self, Survey following not None):
        """Take in the survey of the devices that come next."""
        cdef int k
        if self.first_unsound < 0 <= following.first_unsound:
            self.first_unsound = self.count + following.first_unsound
        self.count += following.count
        add_multiple(self.totals.sum, 1, following.totals.sum, 12)
        add_multiple(self.totals.white_xy_sum, 1, following.totals.white_xy_sum, 2)
        for k in range(9):
            self.totals.edge_low[k] = min(self.totals.edge_low[k], following.totals.edge_low[k])
            self.totals.edge_high[k] = max(self.totals.edge_high[k], following.totals.edge_high[k])

    @property
    def mean(self):
        return [self.totals.sum[k] / self.count for k in range(12)]

    @property
    def average_white(self):
        return self.totals.white_xy_sum[0] / self.count, self.totals.white_xy_sum[1] / self.count


cdef Py_ssize_t find_unsound(Blocks blocks, Py_ssize_t device) noexcept nogil:
    cdef Totals totals
    memset(&totals, 0, sizeof(totals))
    while True:
        loops().survey(blocks.read(device, 1), PADDING, 1, FLAT_DEVICE, &totals)
        if totals.unsound:
            return device
        device += 1


def write_excess(devices, const double[:, ::1] points, double[::1] out):
    """Write how far the worst of `points` leaves each device, in drive."""
    cdef Blocks blocks = Blocks(devices)
    cdef Py_ssize_t first = 0, size
    cdef double excess[BLOCK]
    if points.shape[0] == 0 or points.shape[1] != 3 or out.shape[0] != blocks.count:
        raise ValueError("points must have shape (m, 3), and out one entry for each device")
    with nogil:
        while first < blocks.count:
            size = min(<Py_ssize_t>BLOCK, blocks.count - first)
            loops().excess(
                blocks.read(first, size), padded(size), &points[0, 0], points.shape[0], excess
            )
            memcpy(&out[first], excess, size * sizeof(double))
            first += size


def write_matrices(devices, const double[:, ::1] gamut, bint lift_black, double[:, :, ::1] out):
    """Write each device's 4×4 matrix. `gamut` holds three edges, then black."""
    cdef Blocks blocks = Blocks(devices)
    cdef Py_ssize_t first = 0, size
    cdef double tail[16 * PADDING]
    if gamut.shape[0] != 4 or gamut.shape[1] != 3:
        raise ValueError("gamut must have shape (4, 3)")
    if out.shape[0] != blocks.count or out.shape[1] != 4 or out.shape[2] != 4:
        raise ValueError("out must have shape (n, 4, 4)")
    with nogil:
        while blocks.count - first >= PADDING:
            size = min(<Py_ssize_t>BLOCK, (blocks.count - first) // PADDING * PADDING)
            loops().matrices(
                blocks.read(first, size), size, &gamut[0, 0], lift_black, &out[first, 0, 0]
            )
            first += size
        size = blocks.count - first
        if size:
            loops().matrices(blocks.read(first, size), PADDING, &gamut[0, 0], lift_black, tail)
            memcpy(&out[first, 0, 0], tail, 16 * size * sizeof(double))
