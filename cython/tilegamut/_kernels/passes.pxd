from tilegamut._kernels.simd cimport Totals


# What one pass learns about a run of devices.
cdef class Survey:
    cdef Totals totals
    cdef readonly Py_ssize_t count
    cdef readonly Py_ssize_t first_unsound  # -1 if every device is finite and has volume
