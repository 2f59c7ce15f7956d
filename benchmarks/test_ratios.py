"""The headline ratios. The sides take turns, so a machine whose speed wanders slows both."""

import functools
import itertools
import subprocess
import sys
import time

import numpy as np
import pytest

from benchmarks.baselines import highs_qhull_scip, highs_qhull_slsqp
from benchmarks.timing import walls
from tilegamut import advise, optimize_gamut

ROUNDS = 45
TURN_SECONDS = 0.03

fast = functools.partial(optimize_gamut, method="fast")


def timed(call, prepare=lambda devices: devices):
    """Return a function from a wall to the median seconds of `call` during one turn."""

    def seconds(devices):
        argument, times = prepare(devices), []
        while len(times) < 2 or sum(times) < TURN_SECONDS:
            start = time.perf_counter()
            call(argument)
            times.append(time.perf_counter() - start)
        return float(np.median(times))

    return seconds


def imported(module):
    """The same for the import statement alone, in a fresh interpreter."""
    code = f"import time; t = time.perf_counter(); import {module}; print(time.perf_counter() - t)"
    return lambda _: float(subprocess.check_output([sys.executable, "-c", code]))


SIDES = {
    "exact": timed(optimize_gamut),
    "fast": timed(fast),
    "HiGHS + Qhull + SCIP": timed(highs_qhull_scip),
    "HiGHS + Qhull + SLSQP": timed(highs_qhull_slsqp),
    "devices.sum()": timed(np.sum),
    "devices.copy()": timed(np.copy),
    "matrices": timed(lambda result: result.matrices_of(slice(None)), fast),
    "advise": timed(advise, fast),
    "import numpy": imported("numpy"),
    "import tilegamut": imported("tilegamut"),
}


@pytest.mark.parametrize(
    ("n", "above", "below"),
    [
        (12, "HiGHS + Qhull + SCIP", "exact"),
        (12, "HiGHS + Qhull + SCIP", "fast"),
        (500, "HiGHS + Qhull + SCIP", "exact"),
        (500, "HiGHS + Qhull + SCIP", "fast"),
        (500, "HiGHS + Qhull + SLSQP", "fast"),
        (500, "advise", "fast"),
        (1_000_000, "fast", "devices.sum()"),
        (1_000_000, "matrices", "devices.copy()"),
        (1, "import tilegamut", "import numpy"),
    ],
)
def test_ratio(benchmark, n, above, below):
    turns, pairs = itertools.cycle(walls(n)), []

    def take_turns():
        devices = next(turns)
        pairs.append((SIDES[above](devices), SIDES[below](devices)))

    benchmark.pedantic(take_turns, rounds=ROUNDS)
    first, second = np.transpose(pairs)
    benchmark.extra_info.update(
        seconds=np.median(pairs, axis=0).tolist(),
        quartiles=np.percentile(first / second, [25, 50, 75]).tolist(),
    )
