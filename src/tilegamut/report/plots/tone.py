"""How each device turns signal into light."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import PercentFormatter

from tilegamut.errors import OptionError
from tilegamut.model.tone import ToneCurve
from tilegamut.report.plots import style
from tilegamut.result import Result

CHANNELS = ("red", "green", "blue")
_SIGNALS = np.linspace(0, 1, 52)


def plot_tone_curves(
    result: Result,
    ax: Axes | None = None,
    *,
    channel: str = "green",
    highlight: style.Highlight = None,
) -> Axes:
    """Draw one channel's tone curve for each device, and the one they share once corrected."""
    if channel not in CHANNELS:
        raise OptionError(f"channel must be one of {', '.join(CHANNELS)}, not {channel!r}")
    return draw_tone_curves(result, style.Selection.of(result, highlight), ax, channel)


def draw_tone_curves(result: Result, drawn: style.Selection, ax: Axes | None, channel: str) -> Axes:
    ax = style.prepared(ax, "Signal", "Light above black")

    def curve(index: int) -> ToneCurve:
        return result.devices[index].curve(CHANNELS.index(channel))

    distinct = dict.fromkeys(curve(int(index)) for index in drawn.others)
    lines = [np.column_stack([_SIGNALS, one.signal_to_drive(_SIGNALS)]) for one in distinct]
    ax.add_collection(LineCollection(lines, color=style.DEVICE, lw=0.7, alpha=0.6))
    corrected = result.export_options.signal.transfer.decode(_SIGNALS)
    ax.plot(_SIGNALS, corrected, color=style.ACCENT, ls=(0, (3, 2)), label="Matched wall", zorder=3)
    for index, mark in drawn.marks.items():
        light = curve(index).signal_to_drive(_SIGNALS)
        ax.plot(_SIGNALS, light, color=mark.colour, lw=1.1, label=mark.label)

    ax.set(xlim=(0, 1), ylim=(0, 1))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_ticks([0, 0.25, 0.5, 0.75, 1])
        axis.set_major_formatter(PercentFormatter(1))
    ax.grid(color=style.RULE, lw=0.5)
    style.set_title(ax, channel.capitalize())
    style.add_legend(ax, list(ax.lines), loc="upper left", handlelength=1.4, borderaxespad=0.2)
    return ax
