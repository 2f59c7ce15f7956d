"""The procedure that the paper sets out to improve on."""

from collections.abc import Sequence

from tilegamut.findings import warn_about_devices, warn_about_white
from tilegamut.model.solution import Work
from tilegamut.result import Result
from tilegamut.solvers.black_white import white_chromaticity
from tilegamut.solvers.stone import stones_procedure
from tilegamut.solvers.wall import Devices, as_wall
from tilegamut.wall_options import usable_wall


def stone_gamut(
    devices: Devices,
    *,
    white: str | Sequence[float] | None = None,
    margin: float | Sequence[float] | None = None,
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
        threads: As in `optimize_gamut`.

    Raises:
        GamutError: The input is unusable, or the procedure finds no gamut. `optimize_gamut` still
            may.

    >>> from tilegamut.synthetic import same_model_wall
    >>> stone_gamut(same_model_wall(12), white="average").matrices.shape
    (12, 4, 4)
    """
    wall = as_wall(devices, threads)
    findings = warn_about_devices(wall)
    chromaticity = white_chromaticity(white, wall)
    usable, options = usable_wall(wall, True, None, margin)
    work = Work()

    gamut = stones_procedure(usable, chromaticity, work)

    findings += warn_about_white(wall, gamut, chosen_freely=white is None)
    options["white"] = list(chromaticity) if chromaticity and not isinstance(white, str) else white
    return Result(gamut, wall, "stone", options, work=work, findings=findings)
