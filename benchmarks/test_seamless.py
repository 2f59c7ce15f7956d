"""A blended wall: solving beside a plain wall, `apply` beside the same without maps, and memory."""

import tracemalloc
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from benchmarks.timing import in_turns, walls
from tests.rooms import Room, dome_meshes
from tilegamut import Layout, optimize_gamut
from tilegamut.common.grids import nodes

SIZES = {"1920 × 1080": (1920, 1080), "3840 × 2160": (3840, 2160)}
ROOMS = {"a 3 × 3 grid": (Room.grid(3, 3, keystone=0.02), 4), "a dome": (Room(dome_meshes()), 1)}


def record(benchmark, rounds):
    ours, plain = np.array([list(each.values()) for each in rounds]).T
    seconds = [np.median(ours), np.median(plain)]
    benchmark.extra_info.update(seconds=seconds, ratio=np.median(ours / plain))


@pytest.mark.parametrize("smooth", [None, 0.1])
def test_blended_wall(benchmark, smooth):
    """Each solve is given a new layout, so that nothing is kept from the one before."""
    room = Room.grid(20, 10, keystone=0.02)
    fitted = Room.grid().devices()
    devices = [replace(fitted[at % 6], name=name) for at, name in enumerate(room.names)]
    calls = {
        "blended": lambda: optimize_gamut(devices, white="D65", layout=room.layout, smooth=smooth),
        "plain": partial(optimize_gamut, walls(100_000)[0], method="fast"),
    }
    record(benchmark, in_turns(benchmark, [calls], 5))


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("wall", ROOMS)
def test_frame_with_maps(benchmark, wall, size):
    room, index = ROOMS[wall]
    devices = room.known_devices()
    results = {
        "maps": optimize_gamut(devices, white="D65", layout=room.layout),
        "none": optimize_gamut([replace(each, field=None) for each in devices], white="D65"),
    }
    frame = np.random.default_rng(0).integers(0, 256, (*SIZES[size][::-1], 3), np.uint8)
    options = {"out": frame.copy(), "threads": 1}
    calls = {name: partial(one.apply, index, frame, **options) for name, one in results.items()}
    record(benchmark, in_turns(benchmark, [calls], 7))


@pytest.mark.parametrize("size", SIZES)
def test_memory_with_maps(benchmark, size):
    """The warps have a node for each pixel. They and the frame are the caller's own."""
    room = Room.grid(2, 1)
    devices, frame = room.known_devices(), np.zeros((*SIZES[size][::-1], 3), np.uint8)
    warps = [room.layout.to_wall(index, nodes(*SIZES[size])).astype(np.float32) for index in (0, 1)]

    def job():
        result = optimize_gamut(devices, white="D65", layout=Layout.from_warps(warps))
        result.apply(0, frame, out=frame)

    job()
    tracemalloc.start()
    benchmark.pedantic(job)
    benchmark.extra_info["bytes"] = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
