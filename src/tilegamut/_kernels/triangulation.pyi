import numpy as np
from numpy.typing import ArrayLike, NDArray

def pulling_simplices(
    incidence: ArrayLike, dimension: int, max_dimension: int
) -> NDArray[np.int32]: ...
