import numpy as np
from numpy.typing import NDArray

from tilegamut.common.arrays import Floats, Indices

def projections(
    shown: Floats,
    ease: Floats,
    moved: NDArray[np.uint8],
    starts: Indices,
    ends: Indices,
    widths: Floats,
    greys: Floats,
    luminances: Floats,
    least_rise: float,
    least_volume: float,
) -> Floats: ...
