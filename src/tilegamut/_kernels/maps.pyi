import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

class Layers:
    def __init__(
        self, own: _Floats, layers: list[tuple[int, int, _Floats]], has_masks: bool
    ) -> None: ...
    def write(self, table: float, light: NDArray[np.float32]) -> None: ...
