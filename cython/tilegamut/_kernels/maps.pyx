from libc.math cimport ceil, sqrtf

import numpy as np


cdef struct Run:
    # Pixels of one row that lie in one cell of the grid.
    Py_ssize_t row, column
    float down
    int count
    float across[BLOCK]
    float weight[BLOCK]
    float total[BLOCK]
    float black[3][BLOCK]


cdef class Layers:
    """`layers` holds the first row, the first column and the values of each window."""

    def __init__(self, own, floor, offset, layers, has_masks):
        self.own = np.ascontiguousarray(own, dtype=np.float32)
        self.values = np.concatenate([each.ravel() for _, _, each in layers], dtype=np.float32)
        starts = np.cumsum([0] + [each.size for _, _, each in layers])
        self.windows = np.array(
            [(row, column, *each.shape[:2], at) for (row, column, each), at in zip(layers, starts)],
            dtype=np.intp,
        )
        self.floor, self.offset, self.has_masks = floor, offset, has_masks

    def write(self, float[:, :, ::1] gain, float[:, :, ::1] lift):
        """Fill two images of the same shape, (height, width, 3)."""
        cdef MapBlock block
        cdef Py_ssize_t height = gain.shape[0], width = gain.shape[1], row, first
        cdef int count, channel, i
        with nogil:
            for row in range(height):
                first = 0
                while first < width:
                    count = <int>min(<Py_ssize_t>BLOCK, width - first)
                    self.fill(&block, row, first, count, width, height)
                    for i in range(count):
                        for channel in range(3):
                            gain[row, first + i, channel] = block.gain[channel][i]
                            lift[row, first + i, channel] = block.lift[channel][i]
                    first += count

    cdef void fill(
        self, MapBlock* block, Py_ssize_t row, Py_ssize_t first, int count,
        Py_ssize_t width, Py_ssize_t height,
    ) noexcept nogil:
        cdef Run run
        cdef Py_ssize_t cells = self.own.shape[0] - 1, layer
        cdef double step = <double>cells / width, position = (row + 0.5) * cells / height
        cdef float start, stride = <float>step
        cdef int done = 0, i
        cdef bint is_shared
        run.row = <Py_ssize_t>position
        run.down = <float>(position - run.row)
        while done < count:
            position = (first + done + 0.5) * step
            run.column = <Py_ssize_t>position
            start = <float>(position - run.column)
            run.count = <int>min(<double>(count - done), ceil((run.column + 1 - position) / step))
            for i in range(run.count):
                run.across[i] = start + i * stride
            is_shared = False
            for layer in range(1, self.windows.shape[0]):
                if reaches(self, &run, layer):
                    add_layer(self, &run, layer, is_shared)
                    is_shared = True
            if is_shared or self.has_masks or not is_all_lit(self, &run):
                add_layer(self, &run, 0, is_shared)
                write_shared(self, &run, block, done)
            else:
                write_alone(self, &run, block, done)
            done += run.count


cdef inline void cell_ends(
    const float* node, Py_ssize_t row_length, int planes, float down, float* left, float* rise
) noexcept nogil:
    """Each plane's value on this row at the cell's left, and how far it rises to its right."""
    cdef const float* below = node + row_length * planes
    cdef int k
    for k in range(planes):
        left[k] = node[k] + down * (below[k] - node[k])
        rise[k] = node[planes + k] + down * (below[planes + k] - node[planes + k]) - left[k]


cdef inline void layer_ends(
    Layers maps, const Run* run, Py_ssize_t layer, float* left, float* rise
) noexcept nogil:
    cdef const Py_ssize_t* window = &maps.windows[layer, 0]
    cdef Py_ssize_t node = (run.row - window[0]) * window[3] + run.column - window[1]
    cdef const float* values = &maps.values[window[4] + node * LAYER_PLANES]
    cell_ends(values, window[3], LAYER_PLANES, run.down, left, rise)


cdef inline bint reaches(Layers maps, const Run* run, Py_ssize_t layer) noexcept nogil:
    cdef const Py_ssize_t* window = &maps.windows[layer, 0]
    cdef float left[LAYER_PLANES]
    cdef float rise[LAYER_PLANES]
    if not (0 <= run.row - window[0] < window[2] - 1 and 0 <= run.column - window[1] < window[3] - 1):
        return False
    layer_ends(maps, run, layer, left, rise)
    return max(left[0], left[0] + rise[0]) > 0 and max(left[1], left[1] + rise[1]) > 0


cdef inline bint is_all_lit(Layers maps, const Run* run) noexcept nogil:
    """False where the projector's warp leaves part of the cell unused."""
    cdef float left[LAYER_PLANES]
    cdef float rise[LAYER_PLANES]
    layer_ends(maps, run, 0, left, rise)
    return min(left[0], left[0] + rise[0]) > 0


cdef inline void add_layer(Layers maps, Run* run, Py_ssize_t layer, bint has_any) noexcept nogil:
    """Add a picture's weight and black, and leave its weight in `run.weight`."""
    cdef float left[LAYER_PLANES]
    cdef float rise[LAYER_PLANES]
    cdef float plain = 1 if maps.has_masks else 0, faded = 1 - plain, t, a, b, c, inside, product
    cdef int i
    layer_ends(maps, run, layer, left, rise)
    if not has_any:
        for i in range(run.count):
            run.total[i] = run.black[0][i] = run.black[1][i] = run.black[2][i] = 0
    for i in range(run.count):
        t = run.across[i]
        a, b, c = left[0] + t * rise[0], left[1] + t * rise[1], left[2] + t * rise[2]
        inside = <float>((a > 0) & (b > 0))
        product = inside * a * b
        run.weight[i] = <float>(c > 0) * c * (plain * inside + faded * product * sqrtf(product))
        run.total[i] += run.weight[i]
        run.black[0][i] += inside * (left[3] + t * rise[3])
        run.black[1][i] += inside * (left[4] + t * rise[4])
        run.black[2][i] += inside * (left[5] + t * rise[5])


cdef inline void write_shared(Layers maps, Run* run, MapBlock* block, int at) noexcept nogil:
    cdef float left[OWN_PLANES]
    cdef float rise[OWN_PLANES]
    cdef float t, load, brightness, floor, offset
    cdef int channel, i
    cell_ends(&maps.own[run.row, run.column, 0], maps.own.shape[1], OWN_PLANES, run.down, left, rise)
    for i in range(run.count):
        run.weight[i] /= run.total[i] + <float>1e-36
    for channel in range(3):
        floor, offset = maps.floor[channel], maps.offset[channel]
        for i in range(run.count):
            t = run.across[i]
            load = run.weight[i] * (left[channel] + t * rise[channel])
            brightness = left[3] + t * rise[3]
            block.gain[channel][at + i] = load * brightness
            block.lift[channel][at + i] = load * (
                floor - run.black[channel][i] - brightness * offset
            )


cdef inline void write_alone(Layers maps, const Run* run, MapBlock* block, int at) noexcept nogil:
    """With one picture alone, gain and lift are as smooth as their parts."""
    cdef float own[OWN_PLANES]
    cdef float own_rise[OWN_PLANES]
    cdef float left[LAYER_PLANES]
    cdef float rise[LAYER_PLANES]
    cdef float gain, lift, last_gain, last_lift, scale, floor, offset
    cdef int channel, i
    cell_ends(
        &maps.own[run.row, run.column, 0], maps.own.shape[1], OWN_PLANES, run.down, own, own_rise
    )
    layer_ends(maps, run, 0, left, rise)
    for channel in range(3):
        floor, offset = maps.floor[channel] - left[3 + channel], maps.offset[channel]
        gain = own[channel] * own[3]
        lift = own[channel] * floor - gain * offset
        scale = own[channel] + own_rise[channel]
        last_gain = scale * (own[3] + own_rise[3])
        last_lift = scale * (floor - rise[3 + channel]) - last_gain * offset
        for i in range(run.count):
            block.gain[channel][at + i] = gain + run.across[i] * (last_gain - gain)
            block.lift[channel][at + i] = lift + run.across[i] * (last_lift - lift)
