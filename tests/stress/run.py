"""The long stress run: python -m tests.stress.run [--walls N]"""

import argparse
import collections
import functools
import sys
import time
import traceback
import warnings
from concurrent.futures import ProcessPoolExecutor

from tests.readers.fuzzing import fuzz
from tests.stress.memory import growth_over_calls
from tests.stress.other_options import run_variant
from tests.stress.trial import run_trial

SCIP_EVERY = 80  # coprime to the number of kinds, so that each is checked
CALLS = 100_000
MOST_GROWTH = 1_000_000  # bytes


def wall(seed):
    return {run_trial(seed, with_scip=seed % SCIP_EVERY == 0): 1}


def variant(seed):
    return {run_variant(seed): 1}


def files(seed):
    return fuzz(seed, 100)


def judged(trial, seed):
    warnings.simplefilter("ignore")
    start = time.process_time()
    try:
        outcomes = trial(seed)
    except Exception as error:
        line = traceback.extract_tb(error.__traceback__)[-1].line
        print(f"{trial.__name__}({seed}): {error!r:.200} at {line}", flush=True)
        outcomes = {"FAILED": 1}
    return outcomes, time.process_time() - start


def all_pass(title, trial, seeds):
    print(title, flush=True)
    totals, slowest = collections.Counter(), 0
    with ProcessPoolExecutor() as pool:
        runs = pool.map(functools.partial(judged, trial), seeds, chunksize=1 + len(seeds) // 500)
        for outcomes, seconds in runs:
            totals.update(outcomes)
            slowest = max(slowest, seconds)
    for outcome, count in sorted(totals.items()):
        print(f"{count:8} {outcome}")
    print(f"  slowest trial, with its checks: {slowest:.2f} s", flush=True)
    return "FAILED" not in totals


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--walls", type=int, default=100_000)
    parser.add_argument("--first-seed", type=int, default=0)
    args = parser.parse_args()

    seeds = range(args.first_seed, args.first_seed + args.walls)
    passed = [
        all_pass("Walls", wall, seeds),
        all_pass("Other options and solvers", variant, seeds[: len(seeds) // 5]),
        all_pass("Mutated files", files, seeds[: len(seeds) // 1000]),
    ]
    growth = growth_over_calls(CALLS)
    print(f"Resident memory grew by {growth} bytes over {CALLS} calls")
    return int(not all(passed) or growth > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
