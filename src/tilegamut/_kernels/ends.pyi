from tilegamut._kernels.slabs import Slabs
from tilegamut.model.arrays import Triple

def brightest_ends(
    slabs: Slabs, contrast_slack: float
) -> tuple[Triple, Triple, float, tuple[Triple, ...], int, int] | None: ...
def ends_on_ray(slabs: Slabs, direction: Triple) -> tuple[Triple, Triple, float] | None: ...
