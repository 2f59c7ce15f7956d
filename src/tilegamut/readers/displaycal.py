"""DisplayCAL's measurement report: a web page with a .ti3 in a hidden field."""

import html
import re

from tilegamut.model.finding import Finding
from tilegamut.readers.cgats import read_cgats
from tilegamut.readers.observers import seen_by, stated_observer
from tilegamut.readers.record import CALIBRATION_LOADED, Record, Source, quoted
from tilegamut.readers.stated import told

_INPUT = re.compile(r"<input\b((?:[^<>\"']|\"[^\"]*\"|'[^']*')*)>", re.I)
_ATTRIBUTE = re.compile(r"""\b(name|value)\s*=\s*(?:"([^"]*)"|'([^']*)')""", re.I)
_CONVERSIONS = {"DEVICELINK_PROFILE": "device link", "SIMULATION_PROFILE": "simulation profile"}


def is_page(text: str) -> bool:
    return re.match(r"\s*<", text) is not None and bool(
        re.search(r"<(!doctype\s+)?html\b", text[:2000], re.I)
    )


def read_report(text: str, source: Source) -> Record:
    title = re.search(r"<title>\s*(Self Check|Uniformity)", text, re.I)
    if title and title[1].lower() == "uniformity":
        raise source.other_kind(
            "is a DisplayCAL uniformity check, which is not read; copy each place's white into a "
            "table headed across,down,patch,X,Y,Z"
        )
    if title:
        raise source.other_kind(
            "is a DisplayCAL self check, which holds a profile's predictions and no readings; "
            "give the profile or its .ti3"
        )
    fields = _hidden_fields(text)
    # FF_data_ref beside it holds what the profile predicted.
    if "FF_data_in" not in fields:
        raise source.other_kind(
            "is a web page, but no DisplayCAL measurement report; if it shows a table of readings, "
            "open it in a spreadsheet and save it as CSV"
        )
    start, table = fields["FF_data_in"]
    # Empty lines in place of the page above keep the lines' numbers true.
    record = read_cgats("\n" * text.count("\n", 0, start) + table, source)
    if named := re.search(r"— *(CIE [^—]*)$", fields.get("FF_instrument", (0, ""))[1]):
        record = record.remarking(*seen_by(stated_observer(named[1], source), source))
    for variable, kind in _CONVERSIONS.items():
        if name := _variable(text, variable).strip('"'):
            message = (
                f"the report was made with the {kind} {quoted(name)}, so its RGB may not be "
                "what the device was sent."
            )
            remedy = "To model the device itself, give its .ti3, or a report made without one."
            record = record.remarking(Finding("measured-through", message, remedy))
    if _had_curves(text) and CALIBRATION_LOADED not in record.remarks:
        record = record.remarking(CALIBRATION_LOADED)
    return told(record, "Format", "DisplayCAL report")


def _hidden_fields(text: str) -> dict[str, tuple[int, str]]:
    """Each input's value by its name, with where the value starts."""
    fields = {}
    for tag in _INPUT.finditer(text):
        found = {one[1].lower(): one for one in _ATTRIBUTE.finditer(text, *tag.span(1))}
        if len(found) == 2:
            name, value = (one[2] or one[3] or "" for one in (found["name"], found["value"]))
            fields[name] = found["value"].start(), html.unescape(value)
    return fields


def _variable(text: str, name: str) -> str:
    found = re.search(rf'\b{name} = ("[^"\n]*"|\[[\d, ]*\]|\d+)', text)
    return found[1] if found else ""


def _had_curves(text: str) -> bool:
    """Newer reports say so. Older ones count the levels that the curves leave in each channel."""
    if said := _variable(text, "CALIBRATION"):
        return said.startswith('"Yes')
    levels = set(re.findall(r"\d+", _variable(text, "CAL_RGBLEVELS")))
    return bool(levels - {"256", _variable(text, "CAL_ENTRYCOUNT")})
