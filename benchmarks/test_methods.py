"""Whole calls on synthetic same-model walls, beside their baselines."""

import tracemalloc

import numpy as np
import pytest

from benchmarks.baselines import highs_qhull_scip, highs_qhull_slsqp
from benchmarks.timing import time_over, walls
from tests.reference import CASES
from tilegamut import GamutError, optimize_gamut
from tilegamut._kernels.simd import instruction_sets, use_instruction_set
from tilegamut.synthetic import turned_boxes

SIZES = [2, 4, 12, 48, 500, 10_000, 100_000, 1_000_000, 10_000_000]
# Each solver, and the largest wall that it is run on.
SOLVERS = {
    "scip": (highs_qhull_scip, 10_000),
    "slsqp": (highs_qhull_slsqp, 10_000),
    "sum": (np.sum, SIZES[-1]),
    "fast": (lambda devices: optimize_gamut(devices, method="fast"), SIZES[-1]),
    "exact": (optimize_gamut, SIZES[-1]),
    "exhaustive": (lambda devices: optimize_gamut(devices, method="exhaustive"), 12),
}


@pytest.mark.parametrize(
    ("n", "solver"), [(n, name) for n in SIZES for name, (_, most) in SOLVERS.items() if n <= most]
)
def test_solve(benchmark, n, solver):
    call = SOLVERS[solver][0]
    time_over(benchmark, call, walls(n)[: 3 if solver == "exhaustive" else None])
    if solver == "scip":
        assert call(walls(n)[0]) == pytest.approx(optimize_gamut(walls(n)[0]).gamut.volume, 1e-4)


@pytest.mark.parametrize("order", ["shuffled", "sorted", "float32"])
@pytest.mark.parametrize("n", [100_000, 1_000_000, 10_000_000], scope="module")
def test_stream(benchmark, n, order):
    inputs = walls(n)
    if order == "sorted":
        inputs = [devices[np.argsort(-devices[:, 1:, 1].sum(axis=1))] for devices in inputs]
    if order == "float32":
        inputs = [devices.astype(np.float32) for devices in inputs]
    time_over(benchmark, SOLVERS["fast"][0], inputs)

    tracemalloc.start()
    work = optimize_gamut(inputs[0], method="fast").work
    # The kernels' own two copies of the working set's slabs are not traced.
    extra = tracemalloc.get_traced_memory()[1] + 2 * 96 * work.working_devices
    tracemalloc.stop()
    benchmark.extra_info.update(passes=work.passes, memory_share=extra / inputs[0].nbytes)


@pytest.mark.parametrize("instruction_set", instruction_sets())
def test_instruction_set(benchmark, instruction_set):
    use_instruction_set(instruction_set)
    try:
        time_over(
            benchmark, lambda wall: optimize_gamut(wall, method="fast", threads=1), walls(1_000_000)
        )
    finally:
        use_instruction_set(instruction_sets()[-1])


@pytest.mark.parametrize("method", ["fast", "exact"])
@pytest.mark.parametrize("family", ["reference", "boxes"])
def test_hard(benchmark, family, method):
    def solve(case):
        try:
            optimize_gamut(case["devices"], method=method, **case["options"])
        except GamutError:
            assert family == "boxes"  # some have no room between their black and white

    sizes = [2, 3, 6, 25, 60]
    boxes = [{"devices": turned_boxes(sizes[seed % 5], seed), "options": {}} for seed in range(500)]
    time_over(benchmark, solve, boxes if family == "boxes" else list(CASES.values()))
