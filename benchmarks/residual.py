"""How closely the model follows devices that do not add up.

    python -m benchmarks.residual FILE...   held-out ΔE2000 on real readings
    python -m benchmarks.residual           the worst pair of five simulated projectors

Each prints a table of docs/residual.md.
"""

import sys
import warnings
from itertools import combinations
from pathlib import Path

import numpy as np

from tests.projectors import FAMILIES, wall
from tilegamut import Readings, fit_device, optimize_gamut, patch_list, read_readings
from tilegamut.fitting.corners import is_corner
from tilegamut.model.colour import delta_E_2000

MODELS = ("additive", "auto")
SPLITS, MOST_FITTED = 3, 700


def held_out(readings: Readings, seed: int) -> list[np.ndarray]:
    """Each model's errors on a quarter of the patches. Corners are always fitted."""
    patches, joined = readings.averaged()
    corners = is_corner(patches.rgb)
    others = np.random.default_rng(seed).permutation(np.flatnonzero(~corners))
    unseen, rest = np.split(others, [len(others) // 4])
    fitted = np.append(np.flatnonzero(corners), rest)[:MOST_FITTED]
    seen, test = readings.subset(np.isin(joined, fitted)), patches.subset(unseen)
    devices = [fit_device(seen, model=model) for model in MODELS]
    return [delta_E_2000(one.signal_to_XYZ(test.rgb), test.XYZ, one.white) for one in devices]


def worst_pairs(family: str, seed: int) -> list[np.ndarray]:
    """For each model, how far apart the corrected projectors truly are, over random colours."""
    random, rgb, true = np.random.default_rng(seed), patch_list("thorough"), wall(seed, family)
    readings = [Readings(name, rgb, one.read(rgb, random)) for name, one in true.items()]
    colours, errors = random.random((1000, 3)), []
    for model in MODELS:
        result = optimize_gamut([fit_device(one, model=model) for one in readings], white="D65")
        shown = [one(result.correction(name)(colours)) for name, one in true.items()]
        pairs = [delta_E_2000(*pair, result.white) for pair in combinations(shown, 2)]
        errors.append(np.max(pairs, axis=0))
    return errors


def row(name: str, trials: list[list[np.ndarray]]) -> None:
    cells = [
        f"{one.mean():.2f} / {one.max(axis=1).mean():.1f}" for one in np.swapaxes(trials, 0, 1)
    ]
    print(f"| {name} | {' | '.join(cells)} |", flush=True)


def main(files: list[str]) -> None:
    warnings.simplefilter("ignore")
    print(f"| {'File' if files else 'Crosstalk'} | Additive | With a residual |\n|---|---|---|")
    for file in files:
        readings = read_readings(file)[0]
        row(Path(file).name, [held_out(readings, seed) for seed in range(SPLITS)])
    for family in () if files else ("each", *FAMILIES):
        row(family, [worst_pairs(family, 1)])


if __name__ == "__main__":
    main(sys.argv[1:])
