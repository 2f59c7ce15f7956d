"""Advice as tables that an installer can read."""

import math
from collections.abc import Sequence

import numpy as np

from tilegamut.analysis.advice.advice import Advice
from tilegamut.analysis.dropping.dropping import DropStep
from tilegamut.analysis.gain import Gain, figures, signed_percent
from tilegamut.cli.columns import in_columns
from tilegamut.cli.summary import rounded, summary
from tilegamut.common.arrays import Floats
from tilegamut.common.printable import counted
from tilegamut.result import Result

# Longer lists are cut to their most telling rows; --json holds them all.
MOST_ROWS = 24
MOST_NAMES = 4

_GAIN_HEADINGS = [name.title() for name in Gain._fields]
_HEADROOM_KEY = """\
  White: how much it could dim. Black: how much darker a black it could match.
  Red, green, blue: drive to spare. Below zero, a dropped device clips."""


def advice_text(
    result: Result, advice: Advice, curve: Sequence[DropStep], spare: str | None
) -> str:
    sections = [summary(result)]
    if curve:
        sections.append(_curve(result, curve))
    if len(result.dropped):
        sections.append(_dropped(result, advice))
    sections += [_limits(result, advice), _places(advice), _gains(advice)]
    if spare is not None:
        sections.append(_swaps(advice, spare))
    notes = [f"Note: {note}" for note in advice.notes]
    return "\n\n".join(filter(None, [*sections, _headroom(result, advice), "\n".join(notes)]))


def _curve(result: Result, curve: Sequence[DropStep]) -> str:
    steps = [curve[round(at)] for at in np.linspace(0, len(curve) - 1, min(len(curve), MOST_ROWS))]
    rows = [
        [
            f"{step.count:,}",
            *(_gain_cells(step.gain) if curve[0].gamut else _figure_cells(step)),
            ("proven" if step.proven else "greedy") if step.count else "",
            _names(result, step.dropped.tolist()) if step.gamut else "",
        ]
        for step in steps
    ]
    title = "Gain" if curve[0].gamut else "Gamut"
    headings = ["At most", *_GAIN_HEADINGS, "Choice", "Devices"]
    return _table(f"{title} against the number of devices dropped", ">>>><<", [headings, *rows])


def _dropped(result: Result, advice: Advice) -> str:
    order = np.argsort(-advice.dropped_errors, kind="stable")[:MOST_ROWS]
    rows = [[result.wall.name(result.dropped[i]), f"{advice.dropped_errors[i]:.1f}"] for i in order]
    title = "Dropped devices, whose corrections clip" + _cut(len(rows), len(result.dropped))
    return _table(title, "<>", [["Device", "Worst ΔE2000"], *rows])


def _limits(result: Result, advice: Advice) -> str:
    rows = [
        [aspect.title(), _names(result, positions.tolist()) or "none"]
        for aspect, positions in advice.limits.items()
    ]
    return _table("Devices that limit", "<<", rows)


def _places(advice: Advice) -> str:
    rows = [
        [aspect.title(), f"{device.name}, at {device.places[aspect]}"]
        for aspect in advice.limits
        for device in advice.limiting
        if aspect in device.places
    ]
    title = "Where they limit it" + _cut(min(len(rows), MOST_ROWS), len(rows))
    return _table(title, "<<", rows[:MOST_ROWS]) if rows else ""


def _gains(advice: Advice) -> str:
    if not any(device.gain for device in advice.limiting):
        return ""
    rows = [
        [device.name, *_gain_cells(device.gain), ", ".join(device.limits)]
        for device in advice.limiting[:MOST_ROWS]
    ]
    title = "Gain from leaving out one device, or replacing it by a better one"
    table = _table(
        title + _cut(len(rows), len(advice.limiting)),
        "<>>><",
        [["Device", *_GAIN_HEADINGS, "Limits"], *rows],
    )
    has_others = len(rows) == len(advice.limiting) < len(advice.headroom["white"])
    return table + "\n  Any other device gains nothing." * (advice.complete and has_others)


def _swaps(advice: Advice, spare: str) -> str:
    rows = [[one.name, *_gain_cells(one.replacement_gain)] for one in advice.limiting[:MOST_ROWS]]
    title = f"Gain from putting {spare} in the place of one device"
    return _table(title, "<>>>", [["Device", *_GAIN_HEADINGS], *rows])


def _headroom(result: Result, advice: Advice) -> str:
    count = len(result.wall)
    title, shares = "Headroom", np.array(list(advice.headroom.values()))
    if count <= 2 * MOST_ROWS:
        rows = [[result.wall.name(i), *_percentages(shares[:, i])] for i in range(count)]
    else:
        kept = np.delete(shares, result.dropped, axis=1)
        title += f" of {counted(kept.shape[1], 'device')}, by percentile"
        labels = {"least": 0, "1st": 1, "10th": 10, "median": 50, "most": 100}
        levels = np.percentile(kept, list(labels.values()), axis=1)
        rows = [[label, *_percentages(level)] for label, level in zip(labels, levels, strict=True)]
    headings = ["", *(aspect.title() for aspect in advice.headroom)]
    return f"{_table(title, '<>>>>>', [headings, *rows])}\n{_HEADROOM_KEY}"


def _gain_cells(gain: Gain | None) -> list[str]:
    return [signed_percent(share) for share in gain] if gain else ["no gamut", "", ""]


def _figure_cells(step: DropStep) -> list[str]:
    if not step.gamut:
        return _gain_cells(None)
    luminance, contrast, volume = figures(step.gamut)
    ratio = f"{rounded(contrast)}:1" if contrast < math.inf else "unbounded"
    return [rounded(luminance), ratio, rounded(volume)]


def _percentages(shares: Floats) -> list[str]:
    return [f"{round(100 * share, 1) + 0.0:,.1f} %" for share in shares.tolist()]


def _names(result: Result, positions: list[int]) -> str:
    if len(positions) <= MOST_NAMES + 1:
        return ", ".join(map(result.wall.name, positions))
    return f"{_names(result, positions[:MOST_NAMES])} and {len(positions) - MOST_NAMES:,} more"


def _cut(shown: int, count: int) -> str:
    return f" (the first {shown} of {count:,})" if shown < count else ""


def _table(title: str, alignments: str, rows: list[list[str]]) -> str:
    return "\n  ".join([title, *in_columns(rows, alignments)])
