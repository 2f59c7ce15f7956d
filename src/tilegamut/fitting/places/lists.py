"""The places to measure."""

import math
import re

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.errors import OptionError
from tilegamut.model.places import INSET

_MOST_A_SIDE = 33


def place_list(count: int | str) -> Floats:
    """Return places in reading order, (n, 2), for a count such as 9 or a grid such as "5x3".

    A square number is a grid, and the sum of two neighbouring squares, such as 5 or 13, is a grid
    with a place in the middle of each cell. Any other count is the squarest grid that has it.
    """
    text = str(count).strip().lower()
    if match := re.fullmatch(r"([0-9]{1,4}) ?[x×*] ?([0-9]{1,4})", text):
        columns, rows, between = int(match[1]), int(match[2]), False
    elif re.fullmatch("[0-9]{1,4}", text) and (number := int(text)):
        columns = rows = math.isqrt(number // 2) + 1
        if not (between := number != 25 and columns**2 + (columns - 1) ** 2 == number):
            rows = max(one for one in range(1, math.isqrt(number) + 1) if number % one == 0)
            columns = number // rows
    else:
        columns = rows = between = False
    if (columns, rows) != (1, 1) and not 2 <= min(columns, rows) <= max(
        columns, rows
    ) <= _MOST_A_SIDE:
        raise OptionError(
            f"cannot lay out {text!r} places; give a count such as 5, 9, 13 or 25, or columns by "
            f"rows such as 5x3, from 2 to {_MOST_A_SIDE} each"
        )
    if between:
        columns = rows = 2 * columns - 1
    across, down = (np.linspace(INSET, 1 - INSET, n) if n > 1 else [0.5] for n in (columns, rows))
    places = np.array([(x, y) for y in down for x in across]).round(4)
    return places[::2] if between else places
