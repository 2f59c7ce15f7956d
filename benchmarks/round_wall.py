"""A synthetic wall with as many facets as a wall can have."""

import numpy as np

from tilegamut.synthetic import turned_boxes


def round_wall(count, seed=0):
    """Unit cubes turned about (2, 2, 2): every face is a facet, and they meet in nearly a ball."""
    boxes = turned_boxes(count, seed, turn=100)
    edges = boxes[:, 1:] - boxes[:, :1]
    edges /= np.linalg.norm(edges, axis=2, keepdims=True)
    black = 2 - edges.sum(axis=1, keepdims=True) / 2
    return np.concatenate([black, black + edges], axis=1)
