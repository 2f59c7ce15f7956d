"""The pulling triangulation of a polytope, from which rows each vertex lies on.

Every face is coned from its first vertex. So a simplex is a falling list of vertices in which
each is the first vertex of the smallest face that holds it and all before it. A face is known by
the set of rows that are tight on it, and adding a vertex intersects that set with the vertex's.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, uint64_t
from libc.stdlib cimport free, realloc
from libc.string cimport memcpy

import numpy as np


def pulling_simplices(incidence, int dimension, int max_dimension):
    """Return every simplex of the triangulation that lies in a face of at most `max_dimension`.

    `incidence[v, r]` says whether vertex v of a polytope of this `dimension` lies on row r. Each
    simplex is a row of vertex numbers, filled up with -1. Where more rows meet in a face than
    its dimension needs, simplices of higher faces may come too.
    """
    bits = np.packbits(np.asarray(incidence, dtype=bool), axis=1)
    words = np.zeros((bits.shape[0], (bits.shape[1] + 7) // 8 * 8), dtype=np.uint8)
    words[:, :bits.shape[1]] = bits
    cdef Puller puller = Puller(words.view(np.uint64), dimension, max_dimension)
    cdef int32_t vertex
    for vertex in range(puller.tight.shape[0]):
        with nogil:
            puller.simplex[0] = vertex
            puller.visit(1, &puller.tight[vertex, 0])
        PyErr_CheckSignals()
    if puller.out_of_memory:
        raise MemoryError()
    if puller.count == 0:
        return np.empty((0, puller.width), dtype=np.int32)
    return np.array(<int32_t[:puller.count, :puller.width]>puller.simplices)


@cython.final
cdef class Puller:
    cdef const uint64_t[:, ::1] tight
    cdef uint64_t[:, :, ::1] faces  # at each depth, the faces that already have a first vertex
    cdef int32_t[::1] simplex
    cdef int width, least_rows
    cdef int32_t* simplices
    cdef Py_ssize_t count, capacity
    cdef bint out_of_memory

    def __cinit__(self, tight, int dimension, int max_dimension):
        if max_dimension < 0 or tight.shape[1] == 0:
            raise ValueError("a polytope needs rows, and a simplex a dimension of at least 0")
        self.tight = tight
        self.width = max_dimension + 1
        self.least_rows = dimension - max_dimension
        self.faces = np.empty((self.width, tight.shape[0] + 1, tight.shape[1]), dtype=np.uint64)
        self.simplex = np.full(self.width, -1, dtype=np.int32)

    def __dealloc__(self):
        free(self.simplices)

    cdef void visit(self, int size, const uint64_t* face) noexcept nogil:
        cdef Py_ssize_t word, words = self.tight.shape[1], claimed = 0
        cdef uint64_t* joined
        cdef int32_t vertex
        cdef int rows
        self.emit()
        if size == self.width:
            return
        for vertex in range(self.simplex[size - 1]):
            joined = &self.faces[size, claimed, 0]
            rows = 0
            for word in range(words):
                joined[word] = face[word] & self.tight[vertex, word]
                rows += count_bits(joined[word])
            if rows >= self.least_rows and not has_earlier_vertex(
                joined, &self.faces[size, 0, 0], claimed, words
            ):
                claimed += 1
                self.simplex[size] = vertex
                self.visit(size + 1, joined)
        self.simplex[size] = -1

    cdef void emit(self) noexcept nogil:
        cdef void* memory
        if self.count == self.capacity:
            memory = realloc(self.simplices, (2 * self.count + 256) * self.width * sizeof(int32_t))
            if memory == NULL:
                self.out_of_memory = True
                return
            self.simplices = <int32_t*>memory
            self.capacity = 2 * self.count + 256
        memcpy(
            self.simplices + self.count * self.width, &self.simplex[0], self.width * sizeof(int32_t)
        )
        self.count += 1


cdef inline bint has_earlier_vertex(
    const uint64_t* face, const uint64_t* claimed, Py_ssize_t count, Py_ssize_t words
) noexcept nogil:
    # It has if it contains a claimed face: one on which all its own rows are tight.
    cdef Py_ssize_t other, word
    for other in range(count):
        for word in range(words):
            if face[word] & ~claimed[other * words + word]:
                break
        else:
            return True
    return False


cdef inline int count_bits(uint64_t word) noexcept nogil:
    cdef int bits = 0
    while word:
        word &= word - 1
        bits += 1
    return bits
