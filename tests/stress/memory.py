"""Watch the process's resident memory over many calls. Linux only."""

import contextlib
import gc
import os
import warnings
from pathlib import Path

from tests.stress.walls import generate
from tilegamut import GamutError, optimize_gamut

STATM = Path("/proc/self/statm")


def growth_over_calls(calls):
    """Bytes gained over `calls` calls: every kind of wall, errors too, one call in five exact."""
    cases = [generate(seed)[1:] for seed in range(101)]

    def resident_after(count):
        for call in range(count):
            devices, options = cases[call % len(cases)]
            method = "fast" if call % 5 else "exact"
            with contextlib.suppress(GamutError):
                assert len(optimize_gamut(devices, method=method, **options).matrices)
        gc.collect()
        return int(STATM.read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        before = resident_after(5 * len(cases))
        return resident_after(calls) - before
