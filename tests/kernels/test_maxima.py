import numpy as np
import pytest

from tilegamut._kernels.maxima import interior_maxima


@pytest.mark.parametrize("dimension", range(1, 6))
def test_agrees_with_eigenvalues(dimension):
    random = np.random.default_rng(dimension)
    form = np.diag([1.0, -1, -2, -3, -1, -2])
    vertices = random.normal(size=(60, 6)) * [0.7, 1, 1, 1, 1, 1]
    simplices = np.array([random.permutation(60)[: dimension + 1] for _ in range(800)], np.int32)

    expected = []
    for apex, *others in vertices[simplices]:
        edges = others - apex
        curvature = edges @ form @ edges.T
        weights = np.linalg.solve(curvature, -edges @ form @ apex)
        if np.linalg.eigvalsh(curvature).max() < 0 and weights.min() >= 0 and weights.sum() <= 1:
            expected.append(apex + weights @ edges)

    assert 0 < len(expected) < len(simplices)
    assert interior_maxima(vertices, simplices, form) == pytest.approx(np.array(expected))


def test_a_flat_edge_leaves_only_its_ends():
    simplices = np.array([[0, -1], [1, -1], [1, 0]], np.int32)
    assert np.array_equal(interior_maxima(np.eye(2, 6), simplices, np.zeros((6, 6))), np.eye(2, 6))
