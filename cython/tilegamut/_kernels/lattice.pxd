"""Tetrahedral interpolation on a cubic lattice whose nodes stand at the squares of even steps.

The nodes crowd toward black as signals do, but between them the weights are linear in light.
"""

from cython cimport floating
from libc.math cimport sqrt, sqrtf


cdef inline floating locate(floating share, int cells, int* cell) noexcept nogil:
    """Set the cell of a share of the axis, and return how far through it that is. NaN is 0."""
    cdef floating position = share if share > 0 else 0
    cdef int found
    position = (position if position < 1 else 1) * (cells * cells)
    if floating is float:
        found = <int>sqrtf(position)
    else:
        found = <int>sqrt(position)
    found = found if found < cells else cells - 1
    cell[0] = found
    return (position - found * found) / (2 * found + 1)


cdef inline void blend(
    const floating* first, int size, floating r, floating g, floating b, floating* value
) noexcept nogil:
    """Write 3 to `value`. `first` is the cell's lowest node in a table (size, size, size, 3)."""
    cdef int red = 3 * size * size, green = 3 * size, blue = 3, channel
    cdef floating most = max(r, max(g, b)), least = min(r, min(g, b))
    cdef floating middle = max(min(r, g), min(max(r, g), b))
    cdef const floating* last = first + red + green + blue
    # Where two tie, the node between them has no weight.
    cdef const floating* second = first + (red if r == most else green if g == most else blue)
    cdef const floating* third = last - (blue if b == least else green if g == least else red)
    for channel in range(3):
        value[channel] = (
            (1 - most) * first[channel] + (most - middle) * second[channel]
            + (middle - least) * third[channel] + least * last[channel]
        )
