"""Read devices in blocks, so that no array is ever converted as a whole."""

cimport cython
from cpython.buffer cimport (
    PyBUF_RECORDS_RO,
    PyBuffer_IsContiguous,
    PyBuffer_Release,
    PyObject_GetBuffer,
)
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, strcmp

from tilegamut._kernels.simd cimport loops, padded


@cython.final
cdef class Blocks:
    def __cinit__(self, devices):
        PyObject_GetBuffer(devices, &self.view, PyBUF_RECORDS_RO)
        if self.view.ndim != 3 or self.view.shape[1] != 4 or self.view.shape[2] != 3:
            raise ValueError("devices must have shape (n, 4, 3)")
        cdef const char* kind = self.view.format + (self.view.format[0] in b"<=@")
        if strcmp(kind, "d") != 0 and strcmp(kind, "f") != 0:
            raise TypeError("devices must be native float32 or float64")
        self.count = self.view.shape[0]
        self.scratch = <double*>malloc(12 * BLOCK * sizeof(double))
        if self.scratch == NULL:
            raise MemoryError()
        self.contiguous = (
            PyBuffer_IsContiguous(&self.view, b"C")
            and <size_t>self.view.buf % self.view.itemsize == 0
        )

    def __dealloc__(self):
        free(self.scratch)
        PyBuffer_Release(&self.view)

    cdef const double* read(self, Py_ssize_t first, Py_ssize_t size) noexcept nogil:
        cdef const char* start = <const char*>self.view.buf + first * self.view.strides[0]
        cdef Py_ssize_t device
        if not self.contiguous:
            gather(&self.view, start, size, self.scratch)
        elif self.view.itemsize == sizeof(float):
            loops().widen(<const float*>start, 12 * size, self.scratch)
        elif size == padded(size):
            return <const double*>start
        else:
            memcpy(self.scratch, start, 12 * size * sizeof(double))
        for device in range(size, padded(size)):
            memcpy(self.scratch + 12 * device, self.scratch + 12 * (size - 1), 12 * sizeof(double))
        return self.scratch


cdef void gather(
    const Py_buffer* view, const char* start, Py_ssize_t size, double* out
) noexcept nogil:
    cdef Py_ssize_t device, entry
    cdef const char* source
    cdef float narrow
    for entry in range(12):
        source = start + entry // 3 * view.strides[1] + entry % 3 * view.strides[2]
        for device in range(size):
            # memcpy, because a field of a packed record may not be aligned.
            if view.itemsize == sizeof(float):
                memcpy(&narrow, source + device * view.strides[0], sizeof(float))
                out[12 * device + entry] = narrow
            else:
                memcpy(out + 12 * device + entry, source + device * view.strides[0], sizeof(double))
