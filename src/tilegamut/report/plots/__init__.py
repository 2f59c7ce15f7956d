"""The report's plots. Each `plot_` takes a result and an optional `ax`, and returns the Axes."""

from tilegamut.report.extra import require

require("matplotlib")

from tilegamut.report.plots.before_after import before_after_figure  # noqa: E402
from tilegamut.report.plots.chromaticity import plot_chromaticity  # noqa: E402
from tilegamut.report.plots.differences import plot_differences  # noqa: E402
from tilegamut.report.plots.levels import plot_black, plot_luminance  # noqa: E402
from tilegamut.report.plots.solid import plot_intersection  # noqa: E402
from tilegamut.report.plots.tone import plot_tone_curves  # noqa: E402
from tilegamut.report.plots.wall import plot_wall  # noqa: E402

__all__ = [
    "before_after_figure",
    "plot_black",
    "plot_chromaticity",
    "plot_differences",
    "plot_intersection",
    "plot_luminance",
    "plot_tone_curves",
    "plot_wall",
]
