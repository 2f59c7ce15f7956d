"""Calibrate, refine and let drift the simulated projectors of tests/projectors.py.

    python -m benchmarks.refining [--seeds 10] [--first 0] [--family each] [--rounds 3]

Each wall has five projectors, read with 0.2 % of noise in each of X, Y and Z. At each of 1,000
colours that are never read, the two that differ most give a ΔE2000. A wall has the mean and the
worst of those. The table gives the average and the greatest of each over the walls.
"""

import argparse
import sys
from collections import defaultdict

import numpy as np

from benchmarks.markdown import table
from tests import projectors
from tests.refining import calibrated, drifted, read, refined, worst_pair
from tilegamut import patches_for


def stages(seed: int, family: str, rounds: int):
    """Yield the name of each stage, the projectors as they then are, and the result."""
    random, wall = np.random.default_rng(seed), projectors.wall(seed, family)

    def refine(result, wall, *count):
        return refined(result, read(wall, result, patches_for(result, *count), random))

    results = [calibrated(wall, random)]
    yield "From the thorough list", wall, results[0]
    for count in range(rounds):
        results.append(refine(results[-1], wall))
        yield f"Refined, round {count + 1}", wall, results[-1]
    later = drifted(wall, random, extreme=True)
    yield "Round 1, after the lamps drift", later, results[1]
    yield "Followed by eight patches", later, refine(results[1], later, 8)
    yield "The same for a wall that was never refined", later, refine(results[0], later, 8)
    yield "That wall, with 128 patches in place of eight", later, refine(results[0], later)


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--family", choices=["each", *projectors.FAMILIES], default="each")
    parser.add_argument("--rounds", type=int, choices=range(1, 10), default=3)
    args, figures = parser.parse_args(), defaultdict(list)
    for seed in range(args.first, args.first + args.seeds):
        for stage, wall, result in stages(seed, args.family, args.rounds):
            errors = worst_pair(wall, result)
            figures[stage].append((errors.mean(), errors.max()))
            print(f"{seed} {errors.mean():.4f} {errors.max():.4f} {stage}", file=sys.stderr)
    rows = [
        [stage, *(f"{column.mean():.2f} ({column.max():.2f})" for column in np.transpose(pairs))]
        for stage, pairs in figures.items()
    ]
    print(table(["Stage", "Mean", "Worst"], rows))


if __name__ == "__main__":
    main()
