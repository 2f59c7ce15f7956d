"""What the page says about evenness, and how far that can be trusted."""

from collections.abc import Callable

import numpy as np

from tilegamut.report.seamless.unevenness import Levels, Unevenness, WallFigures
from tilegamut.result import Result
from tilegamut.result.summary import evenness, residuals, survey, text
from tilegamut.result.summary.table import Phrase, Table
from tilegamut.result.summary.verdict import KeyFigure


def key_figure(result: Result, figures: WallFigures) -> KeyFigure:
    label = "Evenness of white"
    if not evenness.is_known(result):
        return KeyFigure(label, "Unknown", "some pictures were read at one spot")
    shares = (text.percent(each.white.evenness) for each in (figures.before, figures.after))
    note = "with the slope that was asked for" if result.brightness else "a real wall is less even"
    label += ", matched part" if figures.leaves_out else ""
    return KeyFigure(label, " → ".join(shares), f"before → in the model; {note}")


def table(result: Result, figures: WallFigures) -> Table:
    white, black = (survey.with_unit(name, result) for name in ("White", "Black"))

    def delta_E(error: float) -> str:
        return residuals.rounded_up(error) if result.shortfall else f"{error:.1f}"

    cells: dict[str, Callable[[Unevenness], str]] = {
        "Evenness of white": lambda each: text.percent(each.white.evenness),
        "Evenness of black": lambda each: text.percent(each.black.evenness),
        "Mean ΔE2000 over the wall": lambda each: delta_E(each.spread.mean.mean()),
        "Largest ΔE2000": lambda each: delta_E(each.spread.worst.max()),
        white: lambda each: _span(each.white),
        black: lambda each: _span(each.black),
        "Contrast of the mean white and black": lambda each: text.ratio(
            float(survey.contrast(np.array(each.white.mean), np.array(each.black.mean)))
        ),
    }
    rows: list[list[Phrase]] = [
        [label, cell(figures.before), cell(figures.after)] for label, cell in cells.items()
    ]
    if figures.beyond_smooth is not None:
        row = ["Largest ΔE2000 apart from the slow change", "–", delta_E(figures.beyond_smooth)]
        rows.insert(4, list(row))
    if result.shortfall:
        rows.insert(4, ["Largest shortfall of any colour", "–", delta_E(result.shortfall.worst)])
    note = (
        "Evenness is the dimmest place as a share of the brightest. ΔE2000 is that of eleven flat "
        "colours, each from its own median over the wall; side by side, 1 is just visible."
    )
    if figures.leaves_out and (trim := result.room.layout.trim):
        note += f" The wall’s rim, {text.percent(trim)} of a picture wide, may be dimmer."
        note += " It is drawn, but not counted."
    if figures.leaves_out and len(result.dropped):
        note += " The places lit by a device that was left out are drawn, but not counted."
    known = "" if evenness.is_known(result) else ", if unread pictures were flat"
    return Table([f"In the model{known}", "Before", "After"], rows, note)


def trust(result: Result) -> str:
    """The model undoes itself exactly, so only its error on readings says what to expect."""
    sentences = ["The corrections are made from this same model, so “after” takes it to be exact."]
    if result.shortfall:
        sentences.append(
            "It is also for the GLSL or the library: tables with maps undo a residual only nearly, "
            "and their files say what they leave."
        )
    if (error := evenness.held_out(result)) is not None:
        sentences.append(
            "When each place was left out and predicted from the others, its brightness was missed "
            f"by {_share(error)} on the worst device (root mean square)."
        )
    elif evenness.fields(result):
        sentences.append("Too few places were read to test the model of every picture.")
    fits = (result.devices[index].fit for index in survey.matched(result))
    if misses := [fit.held_out_worst for fit in fits if fit and fit.held_out_worst is not None]:
        sentences.append(
            f"Colours that were left out were missed by up to ΔE2000 {max(misses):.1f}."
        )
    floor = "about that much" if error is not None or misses else "some"
    sentences.append(
        f"Expect {floor} error on the real wall, and more in the corners of the pictures, where "
        "overlaps are out of line, and as the devices drift. Only readings of the corrected wall "
        "can tell how much."
    )
    return " ".join(sentences)


def _share(error: float) -> str:
    return text.percent(max(error, 0.001))


def _span(levels: Levels) -> str:
    return " to ".join(dict.fromkeys(map(text.number, (levels.least, levels.most))))
