"""The luminance of each device's white and black."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from tilegamut.common.arrays import Floats
from tilegamut.report.plots import style
from tilegamut.result import Result
from tilegamut.result.summary import survey, text

MOST_NAMED = 24
_BINS = 60


def plot_luminance(
    result: Result, ax: Axes | None = None, *, highlight: style.Highlight = None
) -> Axes:
    """Draw the luminance of each device's white, with the matched wall's as a line.

    Up to 24 devices are named bars, up to 500 are dots, and more are a histogram.
    """
    return _plot_levels(result, ax, "white", highlight)


def plot_black(
    result: Result, ax: Axes | None = None, *, highlight: style.Highlight = None
) -> Axes:
    """Draw the luminance of each device's black, in the manner of `plot_luminance`."""
    return _plot_levels(result, ax, "black", highlight)


def _plot_levels(result: Result, ax: Axes | None, corner: str, highlight: style.Highlight) -> Axes:
    marks = style.marks(result, highlight)
    levels = survey.colours(result, corner)[:, 1]
    label = survey.with_unit("Luminance", result)
    if len(levels) <= MOST_NAMED:
        ax = _bars(style.prepared(ax, label), result, levels, marks)
    elif len(levels) <= survey.MOST_DRAWN:
        ax = _dots(
            style.prepared(ax, "Devices, in the order of the readings", label), levels, marks
        )
    else:
        ax = _histogram(style.prepared(ax, label, "Devices"), levels, marks)

    upright = MOST_NAMED < len(levels) <= survey.MOST_DRAWN
    axis, draw_line = (ax.yaxis, ax.axhline) if upright else (ax.xaxis, ax.axvline)
    axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(style.plain_ticks())
    axis.grid(color=style.RULE, lw=0.5)
    key: Artist
    if corner == "black" and not levels.any():
        axis.set_ticks([0])
        key = Patch(visible=False, label="Every black is zero")
    elif corner == "black" and not result.lift_black:
        key = Patch(visible=False, label="Not matched")
    else:
        common = survey.wall_colour(result, corner)[1]
        label = f"Matched wall: {text.number(common)}"
        label += " or more" if corner == "white" and result.brightness else ""
        key = draw_line(common, color=style.ACCENT, lw=1.6, label=label, zorder=4)
    style.set_title(ax, corner.capitalize())
    style.add_legend(ax, [key], loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0)
    return ax


def _bars(ax: Axes, result: Result, levels: Floats, marks: dict[int, style.Mark]) -> Axes:
    indices = range(len(levels))
    colours = [marks[index].colour if index in marks else style.DEVICE for index in indices]
    ax.barh(indices, levels, height=0.6, color=colours, alpha=0.85)
    ax.set_yticks(indices, list(style.labels(result, indices).values()))
    ax.tick_params(axis="y", length=0, labelcolor=style.INK)
    ax.set_ylim(len(levels) - 0.4, -0.6)
    return ax


def _dots(ax: Axes, levels: Floats, marks: dict[int, style.Mark]) -> Axes:
    area = 16 if len(levels) <= 100 else 7
    ax.scatter(range(len(levels)), levels, area, style.MUTED, alpha=0.55, lw=0)
    for index, mark in marks.items():
        mark.draw(ax, index, levels[index])
    ax.set_xticks([])
    return ax


def _histogram(ax: Axes, levels: Floats, marks: dict[int, style.Mark]) -> Axes:
    # Nearly identical devices leave too narrow a range to cut into bins.
    padding = 1e-3 * (np.abs(levels).max() or 1)
    counts, edges = np.histogram(levels, _BINS, (levels.min() - padding, levels.max() + padding))
    ax.stairs(counts, edges, fill=True, color=style.DEVICE, baseline=0.5)
    # The few outliers set the limits, and only a logarithmic count shows them.
    ax.set(yscale="log", ylim=(0.5, 2 * counts.max()))
    ax.yaxis.set_major_formatter(style.plain_ticks())
    ax.minorticks_off()
    for index, mark in marks.items():
        mark.draw(ax, levels[index], 1)
    return ax
