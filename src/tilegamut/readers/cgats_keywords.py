"""What the keywords of a CGATS file say about the device and how it was measured."""

import re

from tilegamut.common.arrays import Floats
from tilegamut.errors import ReadError
from tilegamut.model.colour import xy_to_XYZ
from tilegamut.model.finding import Finding
from tilegamut.model.observer import Observer
from tilegamut.model.spaces import WHITE_POINTS
from tilegamut.readers.cgats_tables import Table, values_of
from tilegamut.readers.colours import D50
from tilegamut.readers.limits import MAX_MAGNITUDE
from tilegamut.readers.observers import stated_observer
from tilegamut.readers.record import CALIBRATION_LOADED, Source, quoted
from tilegamut.readers.signals import is_identity
from tilegamut.readers.stated import not_a_display, sent_as_video

RGB = ("RGB_R", "RGB_G", "RGB_B")

_PATCH_LIST = "is a list of patches to measure; give the .ti3 from dispread"
_CORRECTION = "; give it to dispread with -X, and give the .ti3 that comes out"
_OTHER_TYPES = {
    "CTI1": _PATCH_LIST,
    "CTI2": _PATCH_LIST,
    "CCSS": f"is a colorimeter's spectral correction (.ccss), with no signals{_CORRECTION}",
    "CCMX": f"is a colorimeter's correction matrix (.ccmx), with no readings{_CORRECTION}",
    "CAL": "holds video-card curves (.cal) and no readings; give the .ti3 or the profile beside it",
    "SPECT": "holds spectra without their signals (.sp); give the .ti3 from dispread -s",
    "GAMUT": "is a gamut's surface (.gam); give the .ti3 or the profile that it was made from",
}
_CLASSES = {"OUTPUT": "a printer", "PRINTER": "a printer"}
_CLASSES |= dict.fromkeys(("INPUT", "EMISINPUT", "SCANNER"), "a scanner or camera")
# Programs for print write these, but a few write them for any measurement.
_SIGNS_OF_PRINT = {
    "MEASUREMENT_SOURCE": r"\bM[0-3]\b",
    "MEASUREMENT_CONDITION": r"\bM[0-3]\b",
    "SAMPLE_BACKING": r"\w",
    "PRINT_CONDITIONS": r"\w",
    **dict.fromkeys(("MEAS_TYPE", "MEASUREMENT_TYPE", "MEASUREMENT_MODE"), "reflect|transmi"),
}
_VIDEO_FLAG = re.compile(r"(?:^|\s)-E(?:\s|$)")


def check_kind(first: Table, table: Table, source: Source) -> None:
    """Refuse what is not readings of a display, by its name. `table` is the likeliest one."""
    opening = next(iter(first.keywords), "")
    if message := _OTHER_TYPES.get(opening):
        raise source.other_kind(message)
    if kind := _CLASSES.get(table.word("DEVICE_CLASS")):
        raise not_a_display(source, kind, f"DEVICE_CLASS is {table.word('DEVICE_CLASS')}")
    if table.word("COLOR_REP").startswith("IRGB"):
        raise not_a_display(source, "a printer", "COLOR_REP is iRGB")
    if RGB[0] not in table.fields and {"CMYK_C", "CMY_C"} & set(table.fields):
        raise not_a_display(source, "a printer", "its signals are inks")


def sign_of_print(table: Table) -> str | None:
    """A keyword which suggests that reflected light was measured."""
    if table.word("DEVICE_CLASS") == "DISPLAY":
        return None
    for keyword, pattern in _SIGNS_OF_PRINT.items():
        if re.search(pattern, table.text(keyword), re.I):
            return f"{keyword} is {quoted(table.text(keyword))}"
    return None


def observer_in(table: Table, source: Source) -> Observer:
    for keyword in ("OBSERVER", "OBSERVER_ANGLE", "OBSERVER_NAME"):
        if keyword in table.keywords:
            return stated_observer(table.text(keyword), table.place(keyword, source))
    return stated_observer(table.text("WEIGHTING_FUNCTION OBSERVER"), source)


def white_of_Lab(table: Table, source: Source) -> Floats:
    """The XYZ to which Lab values refer, with Y = 1."""
    names = ("ILLUMINANT", "ILLUMINATION_NAME", "ILLUMINANT_NAME", "WEIGHTING_FUNCTION ILLUMINANT")
    keyword = next((one for one in names if table.text(one)), None)
    if keyword is None or table.word(keyword) == "D50":
        return D50
    if table.word(keyword) not in WHITE_POINTS:
        raise table.place(keyword, source).error(
            f"has Lab for the illuminant {quoted(table.text(keyword))}, which is not known; "
            "save the readings as XYZ"
        )
    return xy_to_XYZ(WHITE_POINTS[table.word(keyword)])


def unit_keyword(table: Table) -> str | None:
    """A keyword such as LUMINANCE_UNITS. No standard has one, so each program makes up its own."""
    pattern = r"((LUMINANCE|LUM|XYZ|Y|DATA|MEASUREMENT|SPECTRAL|SPEC|RADIANCE)_?)?UNITS?:?"
    return next((one for one in table.keywords if re.fullmatch(pattern, one)), None)


def stated_luminance(table: Table, source: Source) -> float | None:
    if "LUMINANCE_XYZ_CDM2" not in table.keywords:
        return None
    values = table.numbers("LUMINANCE_XYZ_CDM2")
    if len(values) != 3 or not 0 < values[1] < MAX_MAGNITUDE:
        raise table.place("LUMINANCE_XYZ_CDM2", source).error(
            "LUMINANCE_XYZ_CDM2 must hold the X, Y and Z of white; correct or remove it"
        )
    return values[1]


def on_the_signal_path(tables: list[Table], source: Source) -> list[Finding]:
    """What lay between the recorded signals and the device. Any of the tables may say it."""
    found = [sent_as_video(*codes) for codes in filter(None, map(_codes_sent, tables))][:1]
    if any(_is_calibration(table, source) for table in tables):
        found.append(CALIBRATION_LOADED)
    return found


def _codes_sent(table: Table) -> tuple[float, float] | None:
    if table.word("TV_OUTPUT_ENCODING") in ("YES", "TRUE", "1"):
        return 16, 235
    codes = table.numbers("OUTPUT_ENCODING")  # DisplayCAL's
    if len(codes) == 2 and codes != [0, 255]:
        return codes[0], codes[1]
    arguments = (table.text(f"ARGYLL_{tool}_ARGS") for tool in ("DISPCAL", "DISPREAD"))
    return (16, 235) if any(map(_VIDEO_FLAG.search, arguments)) else None


def _is_calibration(table: Table, source: Source) -> bool:
    """Whether this is a table of video-card curves that do something."""
    if not {"RGB_I", *RGB} <= set(table.fields):
        return False
    try:
        return not is_identity(values_of(table, RGB, source)[0])
    except ReadError:
        return False  # the curves are not needed, so damage to them does no harm
