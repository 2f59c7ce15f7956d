import numpy as np
from numpy.typing import NDArray

def looked_up(table: NDArray[np.float64], shares: NDArray[np.float64]) -> NDArray[np.float64]: ...
