"""What each column of a table holds, from its headings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from tilegamut.readers.table.colour_columns import ColourColumns, colour_columns, read_heading
from tilegamut.readers.table.patch_names import folded, named_patch
from tilegamut.readers.table.units import split_full_signal, split_light_unit

Cells = Sequence[str]

_NOT_MEASURED = re.compile(r"\b(target|ref|reference|expected|aim|delta|error|std|pos|position)\b")
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
_CHANNELS = ("r red rot rouge", "g green grun gruen vert", "b blue blau bleu")
_SIGNAL_WORDS = {"level", "signal", "stimulus", "code", "drive", "input", "dac", "digital"}
_CHANNEL_FILLERS = _SIGNAL_WORDS | {"rgb", "in", "value", "device", "patch", "channel", "8", "10"}
# In order of their claim to name the device.
_DEVICE_WORDS = (
    *("device", "projector", "display", "monitor", "screen", "tile", "panel", "pixel", "cabinet"),
    *("module", "beamer", "projektor", "gerat", "projecteur", "appareil", "proj", "pj", "unit"),
    *("serial", "sn", "name", "label", "id", "model"),
)
_NAMING_FILLERS = {"no", "nr", "number"}
# Headings of columns that tell repeats apart, not devices.
_REMARK_WORDS = {
    *("run", "repeat", "repetition", "rep", "trial", "pass", "take", "try", "attempt", "reading"),
    *("measurement", "sample", "time", "date", "datetime", "timestamp", "note", "notes", "comment"),
    *("comments", "remark", "remarks", "operator", "user", "meter", "probe", "instrument"),
    *("temperature", "temp", "status"),
}


@dataclass(frozen=True)
class Layout:
    """`colours` has a set of columns for each patch if `is_wide`, else for each device, or one."""

    headings: Cells
    colours: list[ColourColumns]
    is_wide: bool
    # Patches that have some of their three columns only.
    partial: list[str]
    rgb: tuple[int, ...]
    level: int | None
    full_signal: float | None
    # Columns that may name the device, best first, and others that might tell devices apart.
    naming: list[int]
    unknown: list[int]
    # Columns that could hold the patch's name.
    textual: list[int]


def read_layout(headings: Cells, above: Cells, sample: Sequence[Cells]) -> Layout | None:
    """Return the layout if `headings` is a row of headings, perhaps under those of `above`."""
    if len(headings) < 3 or not any(
        "x" in text.lower() or "u" in text.lower() for text in headings
    ):
        return None
    headings = _with_upper_row(headings, above)
    colours, partial = colour_columns(headings, sample)
    if not colours:  # brackets may hold a unit or a remark that means nothing here
        colours, partial = colour_columns(list(map(_without_remarks, headings)), sample)
    by_patch = [one for one in colours if named_patch(one.label)]
    measured = [one for one in colours if not _NOT_MEASURED.search(one.label.lower())]
    is_wide = len(by_patch) > 1
    colours = by_patch if is_wide else [one for one in measured if not one.label] or measured
    if not colours:
        return None

    used = {column for one in colours for column in one.columns}
    scales, words = {}, {}
    for column, text in enumerate(headings):
        if column not in used:
            text, scales[column] = split_full_signal(text)
            words[column] = set(re.findall(r"[^\W\d_]+|\d+", folded(_unglued(text))))
    rgb = () if is_wide else _rgb_columns(words)
    levels = [at for at, some in words.items() if _is_level(some, scales[at])]
    level = levels[0] if levels and not rgb and not is_wide else None
    signal_columns = rgb or ([] if level is None else [level])
    textual = [column for column in words if column not in signal_columns]
    naming = [
        column
        for word in _DEVICE_WORDS
        for column in textual
        if word in words[column] and words[column] <= {*_DEVICE_WORDS, *_NAMING_FILLERS}
    ]
    return Layout(
        headings,
        colours,
        is_wide,
        [label for label in partial if is_wide and named_patch(label)],
        rgb,
        level,
        next((scales[column] for column in signal_columns if scales[column]), None),
        list(dict.fromkeys(naming)),
        [at for at in textual if at not in naming and not words[at] & _REMARK_WORDS],
        textual,
    )


def _with_upper_row(headings: Cells, above: Cells) -> Cells:
    """Join headings such as X, Y, Z, X, Y, Z to the merged cells above them."""
    parsed = [read_heading(text) for text in headings]
    symbols = [one.symbol for one in parsed if one and not one.label]
    spans = [text for text, one in zip(above, parsed, strict=False) if text and one]
    if len(spans) < 2 or len(symbols) < 3 * len(spans) or len(symbols) % len(spans):
        return headings
    width, seen = len(symbols) // len(spans), 0
    joined = list(headings)
    for column, one in enumerate(parsed):
        if one and not one.label:
            # Counting serves whether the upper cell was typed first in its span or in the middle.
            joined[column] = f"{spans[seen // width]} {headings[column]}"
            seen += 1
        elif not headings[column] and column < len(above):
            joined[column] = above[column]
    return joined


def _rgb_columns(words: dict[int, set[str]]) -> tuple[int, ...]:
    columns = []
    for names in _CHANNELS:
        wanted = [{name} for name in names.split()]
        columns += [at for at, some in words.items() if some - _CHANNEL_FILLERS in wanted][:1]
    return tuple(columns) if len(columns) == 3 else ()


def _is_level(words: set[str], full_signal: float | None) -> bool:
    if not words:
        return full_signal is not None
    return bool(words & _SIGNAL_WORDS) and words <= _CHANNEL_FILLERS | {"grey", "gray"}


def _without_remarks(heading: str) -> str:
    return _BRACKETS.sub(lambda found: found[0] if split_light_unit(found[0])[1] else "", heading)


def _unglued(text: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
