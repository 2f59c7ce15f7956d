"""A projector's gain and lift at each pixel of a frame of any size.

Everything smooth is held at a grid of nodes over the projector's picture and interpolated. What is
not smooth is worked out for each pixel: which pictures light it, and so their blend and the sum of
their blacks. Edges therefore fall on the right pixel, and the memory is the same for any frame.

Each picture that reaches into this one is a layer, this one first. A layer holds, at the nodes of
a window: a and b, which are both positive inside that picture; its weight c; and its black.

    share = own weight / sum of weights, a weight being c·(a·b)^1.5, or c alone with masks
    gain  = share · scale · brightness
    lift  = share · scale · (floor − sum of blacks − brightness · offset)
"""

cdef enum:
    BLOCK = 256  # pixels that stay in the first-level cache
    OWN_PLANES = 4  # scale for each channel, brightness
    LAYER_PLANES = 6  # a, b, c, black for each channel


cdef struct MapBlock:
    float gain[3][BLOCK]
    float lift[3][BLOCK]


cdef class Layers:
    cdef const float[:, :, ::1] own  # (nodes, nodes, OWN_PLANES)
    cdef const float[::1] values  # the layers' windows, each (rows, columns, LAYER_PLANES)
    cdef const Py_ssize_t[:, ::1] windows  # first row and column, rows, columns, start in values
    cdef float floor[3]
    cdef float offset[3]
    cdef bint has_masks

    # Write `count` ≤ BLOCK pixels of one row, from column `first`, into `block`.
    cdef void fill(
        self, MapBlock* block, Py_ssize_t row, Py_ssize_t first, int count,
        Py_ssize_t width, Py_ssize_t height,
    ) noexcept nogil
