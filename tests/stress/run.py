"""The long stress run: python -m tests.stress.run [--walls N]"""

import argparse
import collections
import sys
import time
import traceback
import warnings
from concurrent.futures import ProcessPoolExecutor

from tests.stress.memory import growth_over_calls
from tests.stress.trial import run_trial
from tests.stress.walls import generate

SCIP_EVERY = 80  # coprime to the number of kinds, so that each is checked
CALLS = 100_000
MOST_GROWTH = 1_000_000  # bytes


def judge(seed):
    warnings.simplefilter("ignore")
    start = time.process_time()
    with_scip = seed % SCIP_EVERY == 0
    try:
        outcome = run_trial(seed, with_scip=with_scip)
    except Exception as error:
        line = traceback.extract_tb(error.__traceback__)[-1].line
        print(f"seed {seed} ({generate(seed)[0]}): {error!r} at {line}", flush=True)
        outcome = "FAILED"
    return outcome, 0 if with_scip else time.process_time() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--walls", type=int, default=100_000)
    parser.add_argument("--first-seed", type=int, default=0)
    args = parser.parse_args()

    seeds = range(args.first_seed, args.first_seed + args.walls)
    with ProcessPoolExecutor() as pool:
        outcomes, seconds = zip(*pool.map(judge, seeds, chunksize=200), strict=True)
    for outcome, count in collections.Counter(outcomes).most_common():
        print(f"{count:8} {outcome}")
    print(f"slowest trial without SCIP: {max(seconds):.2f} s")

    growth = growth_over_calls(CALLS)
    print(f"resident memory grew by {growth} bytes over {CALLS} calls")
    return int("FAILED" in outcomes or growth > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
