import numpy as np
import pytest

from tilegamut.model.colour import delta_E_2000
from tilegamut.model.spaces import COLOUR_SPACES
from tilegamut.solvers.minimax.qualities import Formula, perceptual_matrices


@pytest.mark.parametrize("space", COLOUR_SPACES.values(), ids=COLOUR_SPACES)
def test_a_small_perceptual_cost_is_the_colour_difference(space):
    ideals = space.gamut(120).corners
    misses = 1e-3 * np.random.default_rng(0).normal(size=(20, 3))
    for ideal, matrix in zip(ideals, perceptual_matrices(ideals, ideals[7]), strict=True):
        costs = [Formula(ideal, matrix)(ideal + miss) for miss in misses]
        np.testing.assert_allclose(costs, delta_E_2000(ideal, ideal + misses, ideals[7]), rtol=0.01)
