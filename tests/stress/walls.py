"""Seeded synthetic walls of every awkward kind, with options to solve them under."""

import numpy as np

from tilegamut.synthetic import mixed_wall, same_model_wall, turned_boxes


def _seed(random):
    return int(random.integers(2**32))


def _with_black(wall, black):
    return wall - wall[:, :1] + np.reshape(black, (-1, 1, 3))


def same_model(random, n):
    return same_model_wall(n, _seed(random), spread=random.choice([0.2, 1, 3]))


def mixed(random, n):
    return mixed_wall(n, _seed(random))


def identical(random, n):
    return np.repeat(same_model_wall(1, _seed(random)), n, axis=0)


def nearly_identical(random, n):
    difference = 10 ** random.uniform(-15, -3)
    return identical(random, n) * (1 + difference * random.normal(size=(n, 4, 3)))


def brightness_only(random, n):
    return identical(random, n) * random.uniform(0.6, 1.4, (n, 1, 1))


def zero_blacks(random, n):
    wall = same_model(random, n)
    return _with_black(wall, wall[:, 0] * (random.random((n, 1)) < random.choice([0, 0.5])))


def tiny_blacks(random, n):
    wall = same_model(random, n)
    return _with_black(wall, wall[:, 0] * 10 ** random.uniform(-20, -5))


def negative_blacks(random, n):
    wall = same_model(random, n)
    noise = random.normal(size=(n, 3)) * 10 ** random.uniform(-4, -1)
    return _with_black(wall, noise - wall[:, 0] * random.choice([0, 0.1]))


def any_contrast(random, n):
    contrast = 10 ** random.uniform(np.log10(2), 7)
    return same_model_wall(n, _seed(random), contrast=contrast, spread=random.choice([0.3, 1]))


def nearly_flat(random, n):
    """A whole wall squashed along one direction, or devices with one feeble channel."""
    wall, thinness = same_model(random, n), 10 ** random.uniform(-7, -1)
    if random.random() < 0.5:
        direction = np.cross(wall[0, 1:].sum(axis=0), random.normal(size=3))
        direction /= np.linalg.norm(direction)
        return wall - (1 - thinness) * (wall @ direction)[..., None] * direction
    wall = _with_black(wall, np.zeros(3))
    wall[: random.integers(1, n + 1), random.integers(1, 4)] *= thinness
    return wall


def barely_overlapping(random, n):
    """Two groups of devices, one shifted along its own edges almost or quite out of the other."""
    wall = identical(random, max(n, 2))
    overlap = 10 ** random.uniform(-12, -1) * random.choice([1, 1, 1, 0, -1])
    shift = (1 - overlap) * (random.permutation(3) < random.integers(1, 4))
    wall[::2] += shift @ (wall[0, 1:] - wall[0, 0])
    return wall


def boxes(random, n):
    return turned_boxes(n, _seed(random), turn=random.choice([0.05, 0.3, 3]))


def lattice(random, n):
    """Small whole numbers, where exact ties and degenerate vertices abound."""
    edges = 4 * np.eye(3) + random.integers(-1, 2, (n, 3, 3)) * (random.random((n, 3, 3)) < 0.4)
    wall = np.concatenate([np.zeros((n, 1, 3)), edges], axis=1)
    return wall + random.integers(0, 2, (n, 1, 3)) * random.integers(2)


KINDS = [
    same_model,
    mixed,
    identical,
    nearly_identical,
    brightness_only,
    zero_blacks,
    tiny_blacks,
    negative_blacks,
    any_contrast,
    nearly_flat,
    barely_overlapping,
    boxes,
    lattice,
]


def generate(seed):
    """Return the kind's name, the devices and the options for one seed."""
    random = np.random.default_rng(seed)
    kind = KINDS[seed % len(KINDS)]
    n = random.choice(
        [1, 2, 3, 4, 6, 12, 48, 500, 9000], p=np.array([8, 24, 20, 16, 12, 12, 6, 1.8, 0.2]) / 100
    )
    devices = kind(random, int(n)) * 10.0 ** random.choice([0, 0, -6, 6])
    whites = [None, None, None, None, "D65", "average", tuple(random.uniform(0.25, 0.4, 2))]
    options = {
        "white": whites[random.integers(len(whites))],
        "contrast_slack": random.choice([0, 0.05, 0.05, 0.05, 0.5, 1]),
    }
    return kind.__name__, devices, options
