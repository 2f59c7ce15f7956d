"""Decide which files a result gets, and say why it cannot have the others."""

from dataclasses import dataclass, field
from typing import NamedTuple

from tilegamut.correction.clipping import clipping_errors
from tilegamut.correction.reference import Correction
from tilegamut.errors import OptionError
from tilegamut.exporters.names import file_stems, identifiers
from tilegamut.exporters.ocio_interchange import can_interchange
from tilegamut.model.adaptation import is_adaptable
from tilegamut.model.finding import some_names
from tilegamut.result import Result
from tilegamut.result.export_options import DEVICE_FORMATS, MAP_FORMATS
from tilegamut.result.json_format import DEVICES_FILE, MOST_LISTED, RESULT_FILE, is_too_long_to_list

MAP_ENDINGS = ("gain.png", "lift.png")
WALL_FILES = {
    "mpcdi": "wall.mpcdi",
    "ocio": "config.ocio",
    "icc": "wall.icc",
    "csv": "projector-menus.csv",
    "npy": "matrices.npy",
    "report": "report.html",
    "devices": DEVICES_FILE,
    "json": RESULT_FILE,
}
# A cube takes 1 MB, so beyond this many devices they are written only on request.
MOST_BY_DEFAULT = 1000
_LISTING_FORMATS = (*DEVICE_FORMATS, *MAP_FORMATS, "ocio", "csv")
_ONLY_THREE_CHANNELS = ("cube", "csv", *MAP_FORMATS)
_NO_MENUS = "a projector's menu cannot blend, even out a picture or level the black"


class Entry(NamedTuple):
    """One device, with its safe names and the formats that can carry it."""

    correction: Correction
    stem: str
    identifier: str
    clipping_error: float | None  # if it was dropped
    formats: frozenset[str]


@dataclass
class Plan:
    formats: set[str]
    entries: list[Entry] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)  # why a usual file is not written

    def carried_by(self, name: str) -> list[Entry]:
        return [entry for entry in self.entries if name in entry.formats]

    def file_names(self) -> list[str]:
        """result.json is last: once it is new, so are all the others."""
        return [
            *(f"{each.stem}.{name}" for name in DEVICE_FORMATS for each in self.carried_by(name)),
            *(f"{each.stem}.{end}" for each in self.carried_by("png") for end in MAP_ENDINGS),
            *(file for name, file in WALL_FILES.items() if name in self.formats),
        ]


def plan_export(result: Result, *, has_report: bool) -> Plan:
    asked = result.export_options.formats
    _check_against_maps(result)
    plan = _default(result, has_report) if asked is None else _asked(result, set(asked), has_report)
    plan.formats |= {"json", "devices"} if is_too_long_to_list(result) else {"json"}
    if listing := plan.formats.intersection(_LISTING_FORMATS):
        plan.entries = _entries(result, listing)
        plan.notes += _left_out(plan.entries, listing)
    impossible = {name for name in listing if not plan.carried_by(name)}
    if "icc" in plan.formats and not is_adaptable(result.gamut.white):
        plan.notes.append("The wall's white is no real colour, so it can have no ICC profile.")
        impossible.add("icc")
    elif "icc" in plan.formats and result.boost:
        plan.notes.append(
            f"{WALL_FILES['icc']} cannot carry the wall's white boost. It describes the wall "
            f"without it, whose white is {result.boost.gain:.2f} times dimmer."
        )
    if plan.carried_by("ocio") and not can_interchange(result.gamut):
        plan.notes.append(
            f"The wall's white is no real colour, so no ACES project can use {WALL_FILES['ocio']}."
        )
    if asked and impossible:
        raise OptionError(f"cannot write {', '.join(sorted(impossible))}. {' '.join(plan.notes)}")
    plan.formats -= impossible
    return plan


def _check_against_maps(result: Result) -> None:
    options = result.export_options
    formats = options.formats or ()
    if result.has_maps and "csv" in formats:
        raise OptionError(
            f"cannot write csv for a wall with maps: {_NO_MENUS}. Leave that format out, or solve "
            "from readings at the centres alone, without a layout"
        )
    asked = [f"the format {name}" for name in MAP_FORMATS if name in formats]
    asked += ["a resolution"] * bool(options.resolution) + ["a player"] * bool(options.player)
    if asked and not result.has_maps:
        raise OptionError(
            f"{asked[0]} is for gain and lift maps, and this wall has none. Solve it with a "
            "layout, such as --grid 3x2 --overlap 15%, or from readings at several places"
        )


def _default(result: Result, has_report: bool) -> Plan:
    formats = {"icc", "report"} if has_report else {"icc"}
    if len(result.wall) <= MOST_BY_DEFAULT:
        formats.update(_LISTING_FORMATS)
        if result.has_maps:
            return Plan(formats - {"csv"}, left_out={WALL_FILES["csv"]: _NO_MENUS})
        return Plan(formats.difference(MAP_FORMATS))
    if result.has_maps:
        note = (
            f"{len(result.wall):,} devices are too many for tables and maps by default, and no "
            f"matrix can stand for those. For up to {MOST_LISTED:,}, --format cube,png writes them."
        )
        return Plan(formats, notes=[note])
    note = (
        f"{len(result.wall):,} devices are too many for files of their own, so their matrices are "
        f"in {WALL_FILES['npy']}. For up to {MOST_LISTED:,}, --format can still ask for such files."
    )
    return Plan(formats | {"npy"}, notes=[note])


def _asked(result: Result, formats: set[str], has_report: bool) -> Plan:
    if "report" in formats and not has_report:
        raise OptionError("for the format 'report', pass report=tilegamut.report.report_html")
    if len(result.wall) > MOST_LISTED and (listing := formats.intersection(_LISTING_FORMATS)):
        raise OptionError(
            f"{', '.join(sorted(listing))} can be written for up to {MOST_LISTED:,} devices, and "
            f"this wall has {len(result.wall):,}; use the format npy for their matrices"
        )
    if result.has_maps and "glsl" in formats:
        formats.add("png")  # its textures
    return Plan(formats | {"clf"} if "ocio" in formats else formats)  # the config loads the CLFs


def _entries(result: Result, formats: set[str]) -> list[Entry]:
    corrections = [result.correction(index) for index in range(len(result.wall))]
    names = [correction.device.name for correction in corrections]
    errors = clipping_errors(
        result.reach, result.dropped, result.gamut, lift_black=result.lift_black
    )
    dropped = dict(zip(result.dropped.tolist(), errors.tolist(), strict=True))
    return [
        Entry(correction, stem, identifier, dropped.get(index), _carrying(correction) & formats)
        for index, (correction, stem, identifier) in enumerate(
            zip(corrections, file_stems(names), identifiers(names), strict=True)
        )
    ]


def _carrying(correction: Correction) -> frozenset[str]:
    if correction.stages:
        return frozenset(_LISTING_FORMATS)
    return frozenset(_ONLY_THREE_CHANNELS if correction.channels == 3 else ())


def _left_out(entries: list[Entry], formats: set[str]) -> list[str]:
    groups: dict[tuple[int, str], list[str]] = {}
    for entry in entries:
        if missing := ", ".join(sorted(formats - entry.formats)):
            group = groups.setdefault((entry.correction.channels, missing), [])
            group.append(entry.correction.device.name)
    notes = []
    for (channels, missing), names in groups.items():
        cause = f"{channels} channels" if channels != 3 else "a model that is no matrix and curves"
        notes.append(
            f"Left out of {missing}, which cannot carry {cause}: {some_names(names)}. "
            "Correct such devices with result.apply."
        )
    return notes
