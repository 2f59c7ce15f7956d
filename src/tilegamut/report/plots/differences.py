"""ΔE2000 between the devices, before and after correction."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from tilegamut.report.plots import style
from tilegamut.report.predictions import PATCHES, Differences, predict_differences
from tilegamut.report.seamless.unevenness import wall_figures
from tilegamut.result import Result

_JUST_VISIBLE = 1.0
_BAR_WIDTH = 0.36
_NOTHING = 0.001


def plot_differences(result: Result, ax: Axes | None = None) -> Axes:
    """Draw the predicted ΔE2000 between pairs of devices on eleven colours, before and after.

    On a wall with maps, it is that of each place from the wall's median.
    """
    if result.has_maps:
        return draw_differences(wall_figures(result).differences(result), ax)
    return draw_differences(predict_differences(result), ax)


def _label(error: float) -> str:
    return "<0.1" if _NOTHING < error < 0.05 else f"{error:.1f}"


def draw_differences(differences: Differences, ax: Axes | None) -> Axes:
    of_places = differences.over_the_wall
    what, one = ("from the median", "place") if of_places else ("between devices", "pair")
    ax = style.prepared(ax, ylabel=f"Difference {what} (ΔE2000)")
    keys = []
    for name, spread, colour, side in (
        ("Before", differences.before, style.WARM, -1),
        ("After (predicted)", differences.after, style.ACCENT, 1),
    ):
        places = np.arange(len(PATCHES)) + side * (_BAR_WIDTH / 2 + 0.02)
        worst = ax.bar(places, spread.worst, _BAR_WIDTH, color=colour, alpha=0.3, lw=0)
        ax.bar(places, spread.mean, _BAR_WIDTH, color=colour, lw=0)
        ax.bar_label(worst, fmt=_label, padding=2, color=colour, size=style.FONT_SIZE - 1)
        keys.append(Patch(color=colour, label=name))

    ax.set_xticks(range(len(PATCHES)), [name.replace(" ", "\n") for name in PATCHES])
    ax.tick_params(axis="x", length=0, labelcolor=style.INK)
    highest = max(differences.before.worst.max(), differences.after.worst.max(), _JUST_VISIBLE)
    ax.set(xlim=(-0.6, len(PATCHES) - 0.4), ylim=(0, 1.1 * highest))
    if of_places or len(differences.devices) > 2:
        keys.append(Patch(color=style.MUTED, label=f"Average {one}"))
        keys.append(Patch(color=style.MUTED, alpha=0.3, lw=0, label=f"Worst {one}"))
    style.add_legend(
        ax, keys, loc="lower left", bbox_to_anchor=(0, 1), ncols=4, handlelength=1, borderaxespad=0
    )
    return ax
