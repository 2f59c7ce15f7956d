"""A short slice of `make stress`, and the smallest wall of each kind that once broke a promise."""

import pytest

from tests.stress.other_options import VARIANTS, run_variant
from tests.stress.trial import run_trial
from tests.stress.walls import KINDS


@pytest.mark.parametrize("kind", range(len(KINDS)), ids=[kind.__name__ for kind in KINDS])
def test_generated_walls(kind):
    seeds = range(kind, 60 * len(KINDS), len(KINDS))
    outcomes = [run_trial(seed, with_scip=index < 2) for index, seed in enumerate(seeds)]
    assert "solved" in outcomes


@pytest.mark.parametrize(("index", "name"), list(enumerate(VARIANTS)))
def test_other_options_and_solvers(index, name):
    seeds = range(index, len(KINDS) * len(VARIANTS), len(VARIANTS))
    assert f"{name}: solved" in [run_variant(seed) for seed in seeds]


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(4111, id="a vertex beside the optimum is not a tie"),
        pytest.param(5354, id="labellings that are equally near"),
        pytest.param(7318, id="one of several brightest whites leaves no room"),
        pytest.param(29012, id="rounding in a nearly flat device must not break a tie in contrast"),
        pytest.param(84464, id="a flat top needs a gap far below the promised one"),
        pytest.param(45763, id="the same, in any order"),
    ],
)
def test_known_hard_wall(seed):
    assert run_trial(seed) == "solved"


def test_an_overlap_too_thin_for_doubles_is_refused():
    assert run_trial(18964) == "no overlap"
