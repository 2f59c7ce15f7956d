"""The public face of Stone's procedure."""

from collections.abc import Sequence

from tilegamut.model.layout.layout import Layout
from tilegamut.problem.options import checked_options
from tilegamut.problem.wall import Devices
from tilegamut.result import Result
from tilegamut.solvers.pipeline import solve
from tilegamut.solvers.stone.procedure import StonesProcedure


def stone_gamut(
    devices: Devices,
    *,
    white: str | Sequence[float] | None = None,
    margin: float | Sequence[float] | None = None,
    keep_boost: bool = False,
    black_floor: float | None = None,
    layout: Layout | None = None,
    smooth: float | None = None,
    threads: int | None = None,
) -> Result:
    """Find a common gamut by Stone's procedure, which optimises nothing and so proves no gap.

    The primaries are the largest triangle of chromaticities that all devices share. Black is the
    darkest colour of the blacks' average chromaticity, and white is dimmed until the gamut fits.

    Args:
        devices: As in `optimize_gamut`.
        white: None gives white the chromaticity of black, as the procedure says. Real blacks are
            blue, so "average", a name such as "D65" or an (x, y) pair usually does better.
        margin: As in `optimize_gamut`.
        keep_boost: As in `optimize_gamut`.
        black_floor: As in `optimize_gamut`.
        layout, smooth: As in `optimize_gamut`.
        threads: As in `optimize_gamut`.

    Raises:
        GamutError: The input is unusable, or the procedure finds no gamut. `optimize_gamut` still
            may.

    >>> from tilegamut.synthetic import same_model_wall
    >>> stone_gamut(same_model_wall(12), white="average").matrices.shape
    (12, 4, 4)
    """
    options = checked_options(white, True, margin, keep_boost, black_floor, layout, smooth)
    return solve(devices, StonesProcedure(), options, threads)
