# Reads an (n, 4, 3) array of float32 or float64, with any strides, a block at a time.

cdef enum:
    BLOCK = 256  # devices; a block stays in the first-level cache


cdef class Blocks:
    cdef Py_buffer view
    cdef bint contiguous
    cdef Py_ssize_t count
    cdef double* scratch

    # Returns `size` devices, at most BLOCK, as contiguous float64 padded with the last one.
    cdef const double* read(self, Py_ssize_t first, Py_ssize_t size) noexcept nogil
