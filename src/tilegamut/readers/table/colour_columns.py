"""Find the columns that hold colours: XYZ, xyY or uvY, perhaps several sets side by side."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from tilegamut.readers.record import Unit
from tilegamut.readers.table.headings import Heading, read_heading
from tilegamut.readers.table.patch_names import named_patch
from tilegamut.readers.table.units import LightUnit
from tilegamut.readers.table.vocabulary import REFERENCE, TARGET, USUAL_OBSERVER, words_of

# A plain "uv" is CIE 1960 or CIE 1976, as its values will show.
Form = Literal["XYZ", "xy", "u'v'", "u0v0", "uv"]
_Group = dict[int, Heading]

_PAIRS: dict[Form, tuple[str, str]] = {
    "xy": ("x", "y"),
    "u'v'": ("u'", "v'"),
    "u0v0": ("u0", "v0"),
    "uv": ("u", "v"),
}
_NOT_MEASURED = TARGET | REFERENCE | {"pos", "position"}
_OTHER_LIGHT = {"ambient", "room", "stray", "background", "lamp"}


@dataclass(frozen=True)
class ColourColumns:
    """Three columns that make one colour. `label` is the rest of their headings, such as "red"."""

    label: str
    form: Form
    columns: tuple[int, int, int]
    unit: LightUnit | None
    # Other columns with the same headings, which make the table ambiguous.
    has_rival: bool = False
    observer: str = USUAL_OBSERVER
    # Another column of light, which may give Y its scale.
    light: tuple[int, Heading] | None = None

    @property
    def Y(self) -> int:
        return self.columns[1 if self.form == "XYZ" else 2]


def is_measured(label: str) -> bool:
    """Whether columns with this label are readings, and no targets, errors or positions."""
    return not words_of(label) & _NOT_MEASURED


def colour_columns(
    headings: Sequence[str], sample: Sequence[Sequence[str]]
) -> tuple[list[ColourColumns], list[str]]:
    """Return the complete sets of columns, and the labels of sets that lack a column.

    `sample` holds a few of the rows below, which tell x, y, z from X, Y, Z where case does not.
    """
    groups = _groups(headings)
    found = [_colour(group, sample) for group in groups]
    measured = [group for group in groups if is_measured(_label(group))]
    lone = [one for one in measured if _is_light(one) and not named_patch(_label(one))]
    # One luminance serves "x (10°)" and "y (10°)" too, and headings whose words are not known.
    plain = [one for one in groups if not _label(one) and _columns(one, "L")]
    shared = {at: one[at] for one in (plain or lone)[:1] for at in _columns(one, "L")}
    has_readings = any(one and is_measured(one.label) for one in found)
    for index, group in enumerate(groups):
        may_share = not _label(group) or not (has_readings or named_patch(_label(group)))
        if shared and may_share and not _columns(group, "L"):
            found[index] = _colour(group | shared, sample)
    partial = [_label(group) for group, one in zip(groups, found, strict=True) if not one]
    return list(filter(None, found)), partial


def _groups(headings: Sequence[str]) -> list[_Group]:
    parsed = {at: one for at, text in enumerate(headings) if (one := read_heading(text))}
    numbers = {one.label for one in parsed.values() if one.label.isdigit()}
    groups: dict[object, _Group] = defaultdict(dict)
    for column, heading in parsed.items():
        if numbers in ({"10"}, {"2", "10"}) and heading.label in numbers:  # X10, as the CIE has it
            observer = "1964-10" if heading.label == "10" else USUAL_OBSERVER
            heading = heading._replace(label="", observer=observer)
        key = named_patch(heading.label) or heading.label.casefold()
        groups[key, heading.observer][column] = heading
    return list(groups.values())


def _label(group: _Group) -> str:
    return next(iter(group.values())).label


def _is_light(group: _Group) -> bool:
    is_other = words_of(_label(group)) & _OTHER_LIGHT
    return not is_other and all(one.symbol == "L" for one in group.values())


def _colour(group: _Group, sample: Sequence[Sequence[str]]) -> ColourColumns | None:
    if not (found := _tristimulus(group, sample) or _chromaticity(group)):
        return None
    others = [
        (at, one)
        for at, one in group.items()
        if at not in found.columns
        and (one.symbol == "L" or (one.symbol == "Y" and _is_absolute(one.unit)))
        and not (one.unit and not _is_absolute(one.unit))
    ]
    light = min(others, key=lambda pair: _claim(pair[1]), default=None)
    return replace(found, observer=group[found.columns[0]].observer, light=light)


def _is_absolute(unit: LightUnit | None) -> bool:
    return bool(unit and (unit.kind.symbol or not unit.is_known))


def _claim(heading: Heading) -> tuple[bool, bool]:
    return heading.loose, not (heading.unit and heading.unit.kind is Unit.ABSOLUTE)


def _tristimulus(group: _Group, sample: Sequence[Sequence[str]]) -> ColourColumns | None:
    triples = []
    for z in _columns(group, "zZ")[:4]:
        x, y = (_nearest(group, letter, z - gap, like=z) for letter, gap in (("x", 2), ("y", 1)))
        if x is not None and y is not None and not _adds_to_one((x, y, z), sample):
            triples.append((x, y, z))

    def unit(triple: tuple[int, int, int]) -> LightUnit | None:
        return group[triple[1]].unit or group[triple[0]].unit or group[triple[2]].unit

    triples = [triple for triple in triples if group[triple[2]].symbol == "Z"] or triples
    scaled = [one for one in triples if (unit(one) or [None])[0] is not Unit.RELATIVE]
    if not (triples := scaled or triples):
        return None
    return ColourColumns(_label(group), "XYZ", triples[0], unit(triples[0]), len(triples) > 1)


def _chromaticity(group: _Group) -> ColourColumns | None:
    for form, pair in _PAIRS.items():
        firsts, seconds = (_columns(group, [one]) or _columns(group, [one.upper()]) for one in pair)
        if not firsts:
            continue
        second = min(seconds, key=lambda at: abs(at - firsts[0] - 0.75), default=None)
        lights = [at for symbol in "YLy" for at in _columns(group, symbol) if at != second]
        if second is not None and lights:
            light = min(lights, key=lambda at: (group[at].symbol == "y", group[at].loose))
            columns = (firsts[0], second, light)
            return ColourColumns(_label(group), form, columns, group[light].unit, len(firsts) > 1)
    return None


def _columns(group: _Group, symbols: Collection[str]) -> list[int]:
    return [column for column, heading in group.items() if heading.symbol in set(symbols)]


def _nearest(group: _Group, letter: str, place: int, *, like: int) -> int | None:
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
