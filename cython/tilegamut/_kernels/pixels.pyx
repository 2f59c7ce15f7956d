# distutils: extra_compile_args = -funroll-loops
"""Run pixels through a correction: decode, two matrices with their white boosts, encode.

Pixels go in blocks that stay in the first-level cache, one plane a channel, so that the compiler
can vectorise every stage but the table look-ups.
"""

from libc.stdint cimport int32_t, uint8_t, uint16_t
from libc.string cimport memcpy, memset

from tilegamut._kernels.lattice cimport blend, locate
from tilegamut._kernels.maps cimport BLOCK, Layers, Plane

import numpy as np

ctypedef fused sample:
    uint8_t
    uint16_t
    float
    double

cdef enum:
    # The encoding tables are indexed by a float's exponent and first mantissa bits. Their steps
    # shrink toward black, where an inverse gamma is steepest.
    OCTAVES = 48
    STEP_BITS = 8
    FRACTION_BITS = 23 - STEP_BITS
    FIRST_BITS = (127 - OCTAVES) << 23
    LAST_BITS = 127 << 23
    ENCODING_SIZE = (OCTAVES << STEP_BITS) + 2


cdef struct Block:
    Plane plane[3]
    int32_t index[BLOCK]
    float scratch[BLOCK]
    float least[BLOCK]
    float dither[BLOCK]


def encoding_drives():
    """The drives at which an encoding table is sampled. The last is repeated, as padding."""
    bits = FIRST_BITS + (np.arange(ENCODING_SIZE, dtype=np.int32) << FRACTION_BITS)
    drives = np.minimum(bits.astype(np.int32).view(np.float32), 1).astype(np.float64)
    drives[0] = 0
    return drives


cdef class Pipeline:
    """The tables of one correction for one sample type.

    decoding: linear light for each integer code or, for floats, at even steps from `black` to
        `white` with the last entry repeated.
    to_wall, to_device: (3, 4) matrices; `to_wall` may be None.
    lifts: those of the wall's shared boost, which comes between the matrices; empty without one.
    knots: (4, ·), for a shared boost that `lifts` cannot describe: its levels, and the slope of
        what is added to each channel from each level on. None without one.
    thresholds, slopes, extra: (3, k + 1), (3, k) and (3,); the boost rises by `slopes` between
        `thresholds`, and k is 0 without one.
    residual, top: (n, n, n, 3) and (3,), as in a `Residual`; None without one.
    encoding: (3, ·) output samples at `encoding_drives()`, plus a half for integers.
    """

    cdef const float[::1] decoding, lifts, extra, top
    cdef const float[:, ::1] to_wall, to_device, thresholds, slopes, encoding
    cdef const float[:, ::1] knots
    cdef const float[:, :, :, ::1] residual
    cdef float black, white
    cdef bint has_source, has_knots, has_residual

    def __init__(
        self, decoding, black, white, to_wall, lifts, to_device, thresholds, slopes, extra,
        encoding, knots=None, residual=None, top=None,
    ):
        self.residual, self.top, self.has_residual = residual, top, residual is not None
        self.knots, self.has_knots = knots, knots is not None
        self.decoding, self.black, self.white = decoding, black, white
        self.to_wall, self.to_device, self.has_source = to_wall, to_device, to_wall is not None
        self.thresholds, self.slopes, self.extra = thresholds, slopes, extra
        self.lifts, self.encoding = lifts, encoding

    def run(
        self, const sample[:, ::1] pixels, sample[:, ::1] out, Py_ssize_t first=0,
        Layers maps=None, Py_ssize_t width=1, Py_ssize_t height=1,
        const float[:, ::1] dither=None,
    ):
        """Correct the first three columns of `pixels` into `out`, which may be the same array.

        With `maps`, the pixels are those of frames of this size, from pixel number `first` on.
        `dither` is a square pattern, in codes, that is added before they are rounded.
        """
        cdef Block block
        cdef bint has_maps = maps is not None
        cdef bint is_dithered = dither is not None
        cdef Py_ssize_t row = 0, column = 0
        cdef Py_ssize_t start = 0, stride = pixels.shape[1]
        cdef int count, channel
        memset(block.plane, 0, sizeof(block.plane))  # the maps read a little past the last pixel
        with nogil:
            while start < pixels.shape[0]:
                count = <int>min(<Py_ssize_t>BLOCK, pixels.shape[0] - start)
                if has_maps:
                    row, column = (first + start) // width % height, (first + start) % width
                    count = <int>min(<Py_ssize_t>count, width - column)
                for channel in range(3):
                    decode(self, &block, channel, &pixels[start, channel], stride, count)
                if self.has_source:
                    multiply(&block, &self.to_wall[0, 0], count)
                    clip(&block, count)
                if self.lifts.shape[0]:
                    add_shared_boost(self, &block, count)
                elif self.has_knots:
                    add_tinted_boost(self, &block, count)
                multiply(&block, &self.to_device[0, 0], count)
                if has_maps:
                    maps.apply(block.plane, row, column, count, width, height)
                if self.has_residual:
                    add_residual(self, &block, count)
                if self.slopes.shape[1]:
                    remove_boost(self, &block, count)
                if is_dithered:
                    repeat(&block, &dither[row % len(dither), 0], len(dither), column, count)
                for channel in range(3):
                    encode(self, &block, channel, &out[start, channel], stride, count, is_dithered)
                start += count


cdef inline float clamp(float value, float high) noexcept nogil:
    """Clamp to 0..high; NaN becomes 0."""
    value = value if value > <float>0 else <float>0
    return value if value < high else high


cdef inline void decode(
    Pipeline tables, Block* block, int channel, const sample* pixels, Py_ssize_t stride, int count
) noexcept nogil:
    cdef const float* table = &tables.decoding[0]
    cdef float* plane = block.plane[channel]
    cdef float last = tables.decoding.shape[0] - 2, black = tables.black
    cdef float scale = last / (tables.white - black), position
    cdef int i
    if sample is uint8_t or sample is uint16_t:
        for i in range(count):
            plane[i] = table[pixels[i * stride]]
    else:
        for i in range(count):
            plane[i] = <float>pixels[i * stride]
        for i in range(count):
            position = clamp((plane[i] - black) * scale, last)
            block.index[i] = <int32_t>position
            block.scratch[i] = position - block.index[i]
        for i in range(count):
            plane[i] = interpolate(table + block.index[i], block.scratch[i])


cdef inline float interpolate(const float* pair, float fraction) noexcept nogil:
    return pair[0] + fraction * (pair[1] - pair[0])


cdef inline void multiply(Block* block, const float* matrix, int count) noexcept nogil:
    cdef float m[12]
    cdef float r, g, b
    cdef int i
    memcpy(m, matrix, sizeof(m))
    for i in range(count):
        r, g, b = block.plane[0][i], block.plane[1][i], block.plane[2][i]
        block.plane[0][i] = m[0] * r + m[1] * g + m[2] * b + m[3]
        block.plane[1][i] = m[4] * r + m[5] * g + m[6] * b + m[7]
        block.plane[2][i] = m[8] * r + m[9] * g + m[10] * b + m[11]


cdef inline void clip(Block* block, int count) noexcept nogil:
    cdef int channel, i
    for channel in range(3):
        for i in range(count):
            block.plane[channel][i] = clamp(block.plane[channel][i], 1)


cdef void add_shared_boost(Pipeline tables, Block* block, int count) noexcept nogil:
    """Add to every channel the lift at the least of the three."""
    cdef const float* lifts = &tables.lifts[0]
    cdef int pieces = <int>tables.lifts.shape[0] - 1, channel, i
    cdef float position
    for i in range(count):
        position = pieces * min(block.plane[0][i], block.plane[1][i], block.plane[2][i])
        block.index[i] = min(<int32_t>position, pieces - 1)
        block.scratch[i] = position - block.index[i]
    for i in range(count):
        block.least[i] = interpolate(lifts + block.index[i], block.scratch[i])
    for channel in range(3):
        for i in range(count):
            block.plane[channel][i] += block.least[i]


cdef void add_tinted_boost(Pipeline tables, Block* block, int count) noexcept nogil:
    """Add to each channel its own rise over every piece that the least of the three has climbed."""
    cdef float start, width, red, green, blue, climbed
    cdef int piece, i
    for i in range(count):
        block.least[i] = min(block.plane[0][i], block.plane[1][i], block.plane[2][i])
    for piece in range(<int>tables.knots.shape[1] - 1):
        start = tables.knots[0, piece]
        width = tables.knots[0, piece + 1] - start
        red, green, blue = tables.knots[1, piece], tables.knots[2, piece], tables.knots[3, piece]
        for i in range(count):
            climbed = clamp(block.least[i] - start, width)
            block.plane[0][i] += red * climbed
            block.plane[1][i] += green * climbed
            block.plane[2][i] += blue * climbed


cdef void add_residual(Pipeline tables, Block* block, int count) noexcept nogil:
    cdef const float* table = &tables.residual[0, 0, 0, 0]
    cdef int size = <int>tables.residual.shape[0], channel, cell, i
    cdef Plane through[3]
    cdef float added[3]
    cdef float scale
    memset(block.index, 0, sizeof(block.index))
    for channel in range(3):
        scale = 1 / tables.top[channel]
        for i in range(count):
            through[channel][i] = locate(block.plane[channel][i] * scale, size - 1, &cell)
            block.index[i] = block.index[i] * size + cell
    for i in range(count):
        blend(table + 3 * block.index[i], size, through[0][i], through[1][i], through[2][i], added)
        for channel in range(3):
            block.plane[channel][i] += added[channel]


cdef void remove_boost(Pipeline tables, Block* block, int count) noexcept nogil:
    """Each channel's light allows some amount of boost; the device adds the least of them."""
    cdef float start, width, slope, extra
    cdef int channel, piece, i
    for i in range(count):
        block.least[i] = 1
    for channel in range(3):
        for i in range(count):
            block.scratch[i] = 0
        for piece in range(<int>tables.slopes.shape[1]):
            start, slope = tables.thresholds[channel, piece], tables.slopes[channel, piece]
            width = tables.thresholds[channel, piece + 1] - start
            for i in range(count):
                block.scratch[i] += slope * clamp(block.plane[channel][i] - start, width)
        for i in range(count):
            block.least[i] = min(block.least[i], block.scratch[i])
    for channel in range(3):
        extra = tables.extra[channel]
        for i in range(count):
            block.plane[channel][i] -= extra * block.least[i]


cdef inline void repeat(
    Block* block, const float* pattern, Py_ssize_t length, Py_ssize_t first, int count
) noexcept nogil:
    cdef int filled
    for filled in range(length):
        block.dither[filled] = pattern[(first + filled) % length]
    filled = <int>length
    while filled < count:
        memcpy(&block.dither[filled], block.dither, min(filled, count - filled) * sizeof(float))
        filled *= 2


cdef inline void encode(
    Pipeline tables, Block* block, int channel, sample* out, Py_ssize_t stride, int count,
    bint is_dithered,
) noexcept nogil:
    cdef const float* table = &tables.encoding[channel, 0]
    cdef float step = 1.0 / (1 << FRACTION_BITS)
    cdef int32_t bits
    cdef int i
    # Floats above zero sort as their bits do and those below are negative, so this also clips.
    memcpy(block.index, block.plane[channel], count * sizeof(float))
    for i in range(count):
        bits = min(max(block.index[i], <int32_t>FIRST_BITS), <int32_t>LAST_BITS) - FIRST_BITS
        block.index[i] = bits >> FRACTION_BITS
        block.scratch[i] = (bits & ((1 << FRACTION_BITS) - 1)) * step
    if is_dithered:
        for i in range(count):
            out[i * stride] = <sample>(
                interpolate(table + block.index[i], block.scratch[i]) + block.dither[i]
            )
    else:
        for i in range(count):
            out[i * stride] = <sample>interpolate(table + block.index[i], block.scratch[i])
