"""Find the columns that hold colours: XYZ, xyY or u′v′Y, perhaps several sets side by side."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from tilegamut.readers.table.patch_names import named_patch
from tilegamut.readers.table.units import LightUnit, split_light_unit

_LUMINANCE = {"l", "lv", "lum", "luminance", "brightness", "capy", "bigy", "leuchtdichte"}
_SYMBOLS = {"x", "y", "z", "u", "v", *_LUMINANCE}
_FILLERS = {"cie", "1931", "1976", "xyz", "xyy", "yxy", "xy", "tristimulus", "chromaticity", "in"}
_FILLERS |= {"measured", "meas", "measurement", "reading", "value", "actual", "abs", "absolute"}
_LONGEST_HEADING = 200


@dataclass(frozen=True)
class ColourColumns:
    """Three columns that make one colour. `label` is the rest of their headings, such as "red"."""

    label: str
    form: Literal["XYZ", "xyY", "uvY"]
    columns: tuple[int, int, int]
    unit: LightUnit | None
    # Other columns with the same headings, which make the table ambiguous.
    has_rival: bool = False


class Heading(NamedTuple):
    label: str
    symbol: str
    unit: LightUnit | None


def read_heading(text: str) -> Heading | None:
    """Split a heading such as "Red Y (cd/m²)", "X_blue" or "Gx" into its parts."""
    if len(text) > _LONGEST_HEADING:
        return None
    text, unit = split_light_unit(text)
    words = [word for word in re.findall(r"[^\W_]+", text) if word.lower() not in _FILLERS]
    if not words:
        return Heading("", "L", unit) if unit else None
    # "Y x" is the x of yellow, so the last word has the first claim.
    splits = [(words[:-1], words[-1]), (words[1:], words[0])]
    if len(words) == 1:
        glued = [(words[0][:-1], words[0][-1]), (words[0][1:], words[0][0])]
        glued += [(words[0][:-2], words[0][-2:])]
        splits += [([rest], symbol) for rest, symbol in glued if _may_be_glued(rest)]
    for rest, symbol in splits:
        if symbol.lower() in _SYMBOLS:
            label = " ".join(word for word in rest if word.lower() not in _FILLERS | _LUMINANCE)
            return Heading(label, "L" if symbol.lower() in _LUMINANCE else symbol, unit)
    return None


def _may_be_glued(word: str) -> bool:
    return word.lower() in _FILLERS or (word.isalpha() and named_patch(word) is not None)


def colour_columns(
    headings: Sequence[str], sample: Sequence[Sequence[str]]
) -> tuple[list[ColourColumns], list[str]]:
    """Return the complete sets of columns, and the labels of sets that lack a column.

    `sample` holds a few of the rows below, which tell x, y, z from X, Y, Z where case does not.
    """
    groups: dict[object, dict[int, Heading]] = defaultdict(dict)
    for column, text in enumerate(headings):
        if heading := read_heading(text):
            groups[named_patch(heading.label) or heading.label.casefold()][column] = heading
    complete, partial = [], []
    for group in groups.values():
        label = next(iter(group.values())).label
        if found := _tristimulus(label, group, sample) or _chromaticity(label, group):
            complete.append(found)
        else:
            partial.append(label)
    return complete, partial


def _tristimulus(
    label: str, group: dict[int, Heading], sample: Sequence[Sequence[str]]
) -> ColourColumns | None:
    triples = []
    for z in _columns(group, "zZ")[:4]:
        x, y = (_nearest(group, letter, z - gap, like=z) for letter, gap in (("x", 2), ("y", 1)))
        if x is not None and y is not None and not _adds_to_one((x, y, z), sample):
            triples.append((x, y, z))
    capitals = [triple for triple in triples if group[triple[2]].symbol == "Z"]
    if not (triples := capitals or triples):
        return None
    units = [group[column].unit for column in triples[0]]
    unit = units[1] or units[0] or units[2]
    return ColourColumns(label, "XYZ", triples[0], unit, has_rival=len(triples) > 1)


def _chromaticity(label: str, group: dict[int, Heading]) -> ColourColumns | None:
    forms: tuple[Literal["xyY", "uvY"], ...] = ("xyY", "uvY")
    for form in forms:
        firsts = _columns(group, form[0]) or _columns(group, form[0].upper())
        if not firsts:
            continue
        seconds = _columns(group, form[1]) or _columns(group, form[1].upper())
        second = min(seconds, key=lambda at: abs(at - firsts[0] - 0.75), default=None)
        lights = [at for symbol in "YLy" for at in _columns(group, symbol) if at != second]
        if second is not None and lights:
            columns = (firsts[0], second, lights[0])
            return ColourColumns(label, form, columns, group[lights[0]].unit, len(firsts) > 1)
    return None


def _columns(group: dict[int, Heading], symbols: str) -> list[int]:
    return [column for column, heading in group.items() if heading.symbol in symbols]


def _nearest(group: dict[int, Heading], letter: str, place: int, *, like: int) -> int | None:
    """The column of a letter nearest to `place`, by choice in the same case as column `like`."""
    same_case = letter.upper() if group[like].symbol.isupper() else letter
    columns = _columns(group, same_case) or _columns(group, same_case.swapcase())
    return min(columns, key=lambda column: abs(column - place), default=None)


def _adds_to_one(columns: tuple[int, int, int], sample: Sequence[Sequence[str]]) -> bool:
    sums = []
    for row in sample:
        try:
            sums.append(sum(float(row[column].replace(",", ".")) for column in columns))
        except (ValueError, IndexError):
            continue
    lit = [total for total in sums if total != 0]
    return len(lit) > 1 and all(abs(total - 1) < 0.005 for total in lit)
