"""Choose the instruction set of the vectorised loops at run time."""

cdef extern from "dispatch.h":
    int tg_supported_passes(const Passes** tables)

cdef const Passes* supported[3]
cdef int supported_count = tg_supported_passes(supported)
cdef const Passes* chosen = supported[supported_count - 1]


cdef const Passes* loops() noexcept nogil:
    return chosen


def instruction_sets():
    """Name the instruction sets that this processor runs. The last is the default."""
    return [supported[index].name.decode() for index in range(supported_count)]


def use_instruction_set(name):
    """Switch to another instruction set, for tests and benchmarks."""
    global chosen
    chosen = supported[<int>instruction_sets().index(name)]
