import numpy as np
import pytest

from tilegamut.errors import OptionError
from tilegamut.report.grid import as_grid


@pytest.mark.parametrize("grid", ["4x3", "4X3", " 4 × 3 ", (4, 3), [4, 3], np.array([4, 3])])
def test_columns_come_first(grid):
    assert as_grid(grid, 11).tiles(100).tolist() == [[0, 1, 2, 3], [4, 5, 6, 7], [8, 9, 10, -1]]


@pytest.mark.parametrize("grid", ["", "12", "4x", "4x3x1", "0x3", "-4x-3", "1.5x8", (4.0, 3), 12])
def test_a_malformed_grid_is_refused(grid):
    with pytest.raises(OptionError, match="such as 4x3"):
        as_grid(grid, 12)


@pytest.mark.parametrize("grid", ["3x3", "4x4", "13x1", "1000000000x1"])
def test_a_grid_must_suit_the_devices(grid):
    with pytest.raises(OptionError, match=r"devices is 12.*such as 4x3"):
        as_grid(grid, 12)


def test_an_assumed_grid_is_one_that_could_be_given():
    for devices in (*range(1, 600), 100_003):
        grid = as_grid(None, devices)
        assert as_grid((grid.columns, grid.rows), devices) == grid
        assert grid.rows <= grid.columns <= 5 * grid.rows


def test_a_large_grid_is_thinned_evenly():
    tiles = as_grid("400x250", 100_000).tiles(2000)
    assert tiles.shape == (32, 50)
    assert tiles[:2, :2].tolist() == [[0, 8], [3200, 3208]]
