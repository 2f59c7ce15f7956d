import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

class Layers:
    def __init__(
        self,
        own: _Floats,
        floor: _Floats,
        offset: _Floats,
        layers: list[tuple[int, int, _Floats]],
        has_masks: bool,
    ) -> None: ...
    def write(self, gain: NDArray[np.float32], lift: NDArray[np.float32]) -> None: ...
