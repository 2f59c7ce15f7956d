"""A device's response as one vector of parameters, with its derivatives."""

import numpy as np

from tilegamut.common.arrays import Floats, Indices

KNOT_COUNT = 33
LEVEL_COUNT = 17
# The least drives at which the white boost is tabulated, unless they follow its onset.
BOOST_LEVELS = np.linspace(0, 1, LEVEL_COUNT) ** 2

_ENDS = np.cumsum([3, 9, 3, 3, 3 * KNOT_COUNT, LEVEL_COUNT])
SIZE = int(_ENDS[-1])
BLACK, _EDGES, EXTRA, GAMMAS, _KNOTS, AMOUNTS = np.split(np.arange(SIZE), _ENDS[:-1])
EDGES = _EDGES.reshape(3, 3)
KNOTS = _KNOTS.reshape(3, KNOT_COUNT)

_TINY = 1e-9


class Response:
    """The colours that any parameters predict for fixed signals, shape (m, 3)."""

    def __init__(self, rgb: Floats, levels: Floats = BOOST_LEVELS) -> None:
        self._levels = levels
        below, self._share = _bracket(rgb, np.linspace(0, 1, KNOT_COUNT))
        self._knot = KNOTS[np.arange(3), below]
        self._patch = np.arange(len(rgb))

    def drives(self, parameters: Floats) -> Floats:
        return np.asarray(self._shaped(parameters) ** parameters[GAMMAS])

    def predict(self, parameters: Floats) -> Floats:
        drives = self.drives(parameters)
        boost = np.interp(drives.min(axis=1), self._levels, parameters[AMOUNTS])
        return np.asarray(
            parameters[BLACK] + drives @ parameters[EDGES] + np.outer(boost, parameters[EXTRA])
        )

    def jacobian(self, parameters: Floats) -> Floats:
        """The derivatives of `predict`, shape (m, 3, SIZE)."""
        gammas, amounts, extra = parameters[GAMMAS], parameters[AMOUNTS], parameters[EXTRA]
        shaped = np.maximum(self._shaped(parameters), _TINY)
        drives = shaped**gammas
        least = drives.min(axis=1)
        level, share = _bracket(least, self._levels)

        # The light that a little more drive adds, (m, channel, XYZ). The least drive also boosts.
        gains = np.tile(parameters[EDGES], (len(drives), 1, 1))
        boost_slopes = (np.diff(amounts) / np.diff(self._levels))[level]
        gains[self._patch, drives.argmin(axis=1)] += np.outer(boost_slopes, extra)

        columns = np.zeros((len(drives), SIZE, 3))
        columns[:, BLACK] = np.eye(3)
        columns[:, EDGES] = drives[:, :, None, None] * np.eye(3)
        columns[:, EXTRA] = np.interp(least, self._levels, amounts)[:, None, None] * np.eye(3)
        columns[:, GAMMAS] = gains * (drives * np.log(shaped))[..., None]
        by_knot = gains * (gammas * drives / shaped)[..., None]
        columns[self._patch[:, None], self._knot] = by_knot * (1 - self._share[..., None])
        columns[self._patch[:, None], self._knot + 1] = by_knot * self._share[..., None]
        columns[self._patch, AMOUNTS[level]] = np.outer(1 - share, extra)
        columns[self._patch, AMOUNTS[level + 1]] = np.outer(share, extra)
        return columns.transpose(0, 2, 1)

    def _shaped(self, parameters: Floats) -> Floats:
        low, high = parameters[self._knot], parameters[self._knot + 1]
        return np.clip(low + self._share * (high - low), 0, 1)


def plain_parameters(corners: Floats, gamma: float) -> Floats:
    """The parameters of an additive device with the given (4, 3) corners and one gamma."""
    parameters = np.zeros(SIZE)
    parameters[BLACK] = corners[0]
    parameters[EDGES] = corners[1:] - corners[0]
    parameters[GAMMAS] = gamma
    parameters[KNOTS] = np.linspace(0, 1, KNOT_COUNT)
    parameters[AMOUNTS] = BOOST_LEVELS
    return parameters


def corner_rows(rgb: Floats) -> Floats:
    """The (3, SIZE) matrix that takes parameters to the colour at one corner of the RGB cube."""
    rows = np.zeros((3, SIZE))
    rows[:, BLACK] = np.eye(3)
    rows[:, EDGES] = rgb[None, :, None] * np.eye(3)[:, None, :]
    rows[:, EXTRA] = rgb.min() * np.eye(3)
    return rows


def _bracket(values: Floats, grid: Floats) -> tuple[Indices, Floats]:
    """The grid point below each value, and how far the value is towards the next."""
    below = np.clip(np.searchsorted(grid, values, side="right") - 1, 0, len(grid) - 2)
    return below, (values - grid[below]) / np.diff(grid)[below]
