"""A picture of the wall."""

from matplotlib.axes import Axes

from tilegamut.report.grid import GridLike, as_grid
from tilegamut.report.picture import wall_pictures
from tilegamut.report.plots import style
from tilegamut.result import Result


def plot_wall(
    result: Result,
    ax: Axes | None = None,
    *,
    grid: GridLike = None,
    scene: str = "gradient",
    corrected: bool = True,
) -> Axes:
    """Draw how the wall is predicted to look, tile by tile, with or without the corrections.

    `grid` is columns x rows, as "4x3" or (4, 3). `scene` is "gradient", "white", "light grey",
    "mid grey", "dark grey", "black" (much brightened), or a primary or secondary such as "red".
    Both pictures of a scene have the same exposure.
    """
    layout = as_grid(grid, len(result.wall))
    (picture,) = wall_pictures(result, layout, [scene]).values()
    ax = style.prepared(ax)
    pixels = picture.after if corrected else picture.before
    ax.imshow(pixels, extent=(0, layout.aspect, 0, 1), interpolation="nearest")
    ax.set_axis_off()
    style.set_title(ax, "After (predicted)" if corrected else "Before (predicted)")
    return ax
