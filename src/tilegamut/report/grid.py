"""Where each device stands in the wall."""

import math
from dataclasses import dataclass

import numpy as np

from tilegamut.common.arrays import Indices
from tilegamut.errors import OptionError
from tilegamut.model.layout.building import columns_and_rows

GridLike = str | tuple[int, int] | None
_TILE_ASPECT = 16 / 9
_ASPECT_RANGE = (1.2, 4.0)


@dataclass(frozen=True)
class Grid:
    """Devices in reading order: along the top row from the left, then the next row."""

    columns: int
    rows: int
    devices: int

    @property
    def aspect(self) -> float:
        """The width of the wall's picture over its height, kept to what fits a page."""
        return float(np.clip(_TILE_ASPECT * self.columns / self.rows, *_ASPECT_RANGE))

    def stride(self, most: int) -> int:
        """The least step, taken both across and down, that visits at most `most` tiles."""
        step = 1
        while math.ceil(self.columns / step) * math.ceil(self.rows / step) > most:
            step += 1
        return step

    def tiles(self, most: int) -> Indices:
        """The device at each tile drawn, shape (rows, columns); -1 where the last row has none."""
        step = self.stride(most)
        rows, columns = np.ogrid[0 : self.rows : step, 0 : self.columns : step]
        position = rows * self.columns + columns
        return np.where(position < self.devices, position, -1)


def as_grid(grid: GridLike, devices: int) -> Grid:
    """Check "4x3" or (4, 3) against the number of devices; for None, choose a likely layout."""
    if grid is None:
        return _likely_grid(devices)
    columns, rows = columns_and_rows(grid)
    if columns > devices or not columns * (rows - 1) < devices <= columns * rows:
        likely = _likely_grid(devices)
        raise OptionError(
            f"a grid of {columns}x{rows} has {columns * rows} tiles, but the number of devices is "
            f"{devices}; give columns x rows to suit, such as {likely.columns}x{likely.rows}"
        )
    return Grid(columns, rows, devices)


def _likely_grid(devices: int) -> Grid:
    """The squarest full grid, or one with a short last row if that would be a mere strip."""
    side = math.isqrt(devices)
    rows = max(rows for rows in range(1, side + 1) if devices % rows == 0)
    if devices // rows > 5 * rows:
        rows = side
    return Grid(math.ceil(devices / rows), rows, devices)
