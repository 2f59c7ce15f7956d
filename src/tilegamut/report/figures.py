"""Lay the plots out for the page, as inline SVG and PNG."""

import base64
import io
import math
import re
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import matplotlib.style
import numpy as np
from markupsafe import Markup
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from PIL import Image

from tilegamut.geometry.polyhedron import Polyhedron
from tilegamut.report.plots import chromaticity, differences, levels, solid, style, tone
from tilegamut.report.predictions import Differences
from tilegamut.report.screen import Pixels
from tilegamut.result import Result
from tilegamut.result.summary import text

_WIDTH = 8.0  # inches; the page scales it to the column
# Text stays text, because the browser's fonts have the scripts that matplotlib's lack.
_SETTINGS = {"svg.fonttype": "none"}
_NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])
# matplotlib's settings are global, so two pages cannot be drawn at once.
_DRAWING = threading.Lock()


def draw_figures(
    result: Result, drawn: style.Selection, predicted: Differences, shared: Polyhedron | None
) -> dict[str, Markup]:
    """Return each of the page's figures by name. Without `shared` there is no 3-D view."""
    with _own_settings():
        figures = {
            "differences": _differences(predicted),
            "chromaticity": _chromaticity(result, drawn),
            "levels": _levels(result, drawn),
            "tone": _tone(result, drawn),
        }
        if shared:
            figures["solid"] = _solid(result, shared)
        return {name: _svg(figure, name) for name, figure in figures.items()}


def png_address(pixels: Pixels) -> str:
    """The image as a data: address."""
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "PNG")
    return "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()


@contextmanager
def _own_settings() -> Iterator[None]:
    with _DRAWING, matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def _svg(figure: Figure, name: str) -> Markup:
    _lay_out(figure)
    file = io.StringIO()
    # Ids are hashes of printed numbers, and other libraries change how NumPy prints them.
    with matplotlib.rc_context({"svg.hashsalt": name}), np.printoptions(legacy=False):
        figure.savefig(file, format="svg", metadata=_NO_METADATA, transparent=True)
    svg = file.getvalue()
    svg = svg[svg.index("<svg") :]
    # Every figure numbers its groups from 1, but an id may stand only once in a page. These
    # patterns start at a "<", which matplotlib has escaped wherever it was part of a name.
    svg = re.sub(r'<g id="[^"]*"', "<g", svg)
    # Older versions of matplotlib name a clipping path after its address in memory.
    for number, clip in enumerate(re.findall(r'<clipPath id="(\w+)">\s*<path', svg)):
        svg = svg.replace(clip, f"{name}-clip-{number}")
    svg = re.sub(r"<(?:path|use) [^>]*>", _compacted, svg)
    return Markup(re.sub(r">\s*\n\s*<", "><", svg))


def _lay_out(figure: Figure) -> None:
    """Run the layout engine once. Given to the figure, it would have everything drawn twice."""
    # The engine can push labels off the figure while an aspect is fixed.
    aspects = {ax: ax.get_aspect() for ax in figure.axes}
    for ax in aspects:
        ax.set_aspect("auto")
    ConstrainedLayoutEngine().execute(figure)
    for ax, aspect in aspects.items():
        ax.set_aspect(aspect)


def _compacted(tag: re.Match[str]) -> str:
    """Cut coordinates to a hundredth of a point."""
    return re.sub(r"(\.\d\d)\d+(?=[ \"\n])", r"\1", tag[0]).replace(" \n", " ")


def _differences(predicted: Differences) -> Figure:
    figure = Figure((_WIDTH, 2.9))
    differences.draw_differences(predicted, figure.add_subplot())
    return figure


def _chromaticity(result: Result, drawn: style.Selection) -> Figure:
    figure = Figure((_WIDTH, 4.9))
    panels = figure.subplot_mosaic(
        [["all", "red", "green"], ["all", "blue", "white"]],
        width_ratios=[2.3, 1, 1],
        gridspec_kw={"wspace": 0.04, "hspace": 0.08},
    )
    chromaticity.draw_chromaticity(result, drawn, panels["all"], None)
    for corner in chromaticity.ZOOMS:
        chromaticity.draw_chromaticity(result, drawn, panels[corner], corner)
        panels[corner].set(xlabel="", ylabel="")
    _add_key(figure, _take_legend(panels["all"]))
    return figure


def _solid(result: Result, shared: Polyhedron) -> Figure:
    figure = Figure((_WIDTH, 2.8))
    views = {"Yellow side": (48, 30), "Cyan side": (168, 30), "Magenta side": (288, 30)}
    for ax, (title, angles) in zip(figure.subplots(1, 3), views.items(), strict=True):
        solid.draw_intersection(result, shared, ax, *angles)
        ax.set_adjustable("datalim")
        style.set_title(ax, title)
    return figure


def _levels(result: Result, drawn: style.Selection) -> Figure:
    count, highlight = len(result.wall), list(drawn.marks)
    named = count <= levels.MOST_NAMED
    figure = Figure((_WIDTH, 0.95 + 0.2 * count if named else 2.9))
    left, right = figure.subplots(1, 2, gridspec_kw={"wspace": 0.06})
    levels.plot_luminance(result, left, highlight=highlight)
    levels.plot_black(result, right, highlight=highlight)
    if named:
        right.tick_params(labelleft=False)
    elif highlight:
        _add_key(figure, list(left.lines)[: len(highlight)])
    return figure


def _tone(result: Result, drawn: style.Selection) -> Figure:
    figure = Figure((_WIDTH, 2.5))
    panels = figure.subplots(1, 3, sharey=True, gridspec_kw={"wspace": 0.05})
    for ax, channel in zip(panels, tone.CHANNELS, strict=True):
        tone.draw_tone_curves(result, drawn, ax, channel)
        ax.label_outer()
        entries = _take_legend(ax)
    _add_key(figure, entries)
    return figure


def _take_legend(ax: Axes) -> list[Artist]:
    legend = ax.get_legend()
    assert legend
    legend.remove()
    return [handle for handle in legend.legend_handles if handle]


def _add_key(figure: Figure, entries: Sequence[Artist]) -> None:
    """One legend under all the panels, where no name is long enough to cover anything."""
    widest = max(text.width(str(entry.get_label())) for entry in entries)
    columns = 5 if widest <= 14 else 4 if widest <= 18 else 3
    rows = math.ceil(len(entries) / columns)
    style.add_legend(
        figure, entries, loc="outside lower center", ncols=math.ceil(len(entries) / rows)
    )
