"""Files that are not read, each named for what it is, with the way to convert it."""

import re
from collections.abc import Iterable

_RESAVE = "open it in a spreadsheet and save it as .xlsx or CSV"
_UNPACK = "is compressed; unpack it first"
_AS_TABLE = "a table headed R,G,B,X,Y,Z"
_MATLAB = f"is a MATLAB or Octave .mat file; load it there, and writetable {_AS_TABLE}"
_HCFR = f"is HCFR's own binary file; open it there, and export or copy the readings to {_AS_TABLE}"
_LUT = "is a correction table (LUT), not readings; give the measurements that it was made from"
_PICTURE = "is a picture; give the meter's readings as a table"
_OLD_OFFICE = f"is an old Excel workbook (.xls) or a password-protected Office file; {_RESAVE}"

# By how the file starts.
_SIGNATURES = {
    rb"\xd0\xcf\x11\xe0|\x09[\x00\x02\x04\x08][\x04\x06\x08\x10]\x00": _OLD_OFFICE,
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar": _UNPACK,
    rb"%PDF": "is a PDF; export the readings as CSV",
    rb"MATLAB \d\.\d MAT-file|# Created by Octave": _MATLAB,
    rb"COLORHCF": _HCFR,
    rb"\x89HDF": f"is an HDF5 file; write its readings to {_AS_TABLE}",
    rb"SQLite format 3\x00": f"is an SQLite database; export its readings as {_AS_TABLE}",
    rb"PAR1\x15": f"is a Parquet file; save it as CSV, in {_AS_TABLE}",
    rb"\x80[\x02-\x05]": "is a Python pickle, which is never loaded; save it as JSON or CSV",
    rb"EDR DATA1": "is a colorimeter's correction (.edr); give the readings taken with it",
    rb"\x00\xff{6}\x00": "is a display's EDID, which holds no readings; measure the display",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|v/1\x01": _PICTURE,
    rb"\{\\rtf": "is rich text (RTF); save it as plain text",
}
_LUT_KEYWORD = re.compile(r"^(LUT_[13]D_SIZE\s+\d|3DMESH$|CSPLUTV100|SPILUT )", re.M)
# For files that nothing in them tells apart.
_SUFFIXES = {".mat": _MATLAB, ".chc": _HCFR, ".3dl": _LUT, ".cube": _LUT}
# By a part that the archive holds.
_ARCHIVES = {
    r"xl/workbook\.bin": f"is a binary Excel workbook (.xlsb); {_RESAVE}",
    r"content\.xml": f"is an OpenDocument file such as .ods; {_RESAVE}",
    r"Index/.*\.iwa": "is an Apple Numbers file; export it as Excel or CSV",
    r"(word|ppt)/.*": "is a Word or PowerPoint file; paste its table into a spreadsheet",
    r".*\.npy": "is a NumPy archive (.npz); save its array of shape (n, 4, 3) alone, as .npy",
    r"(?i).*(mpcdi\.xml|\.pfm)": "is an MPCDI file, which holds no readings; give it as --layout",
}
_XML_ROOTS = {
    "Workbook": f"is an Excel 2003 XML spreadsheet; {_RESAVE}",
    "document": f"is a document such as .fods; {_RESAVE}",
    "ProcessList": _LUT,
}


def named_by_start(data: bytes) -> str | None:
    return next((said for start, said in _SIGNATURES.items() if re.match(start, data, re.S)), None)


def named_by_text(text: str) -> str | None:
    return _LUT if _LUT_KEYWORD.search(text, 0, 10_000) else None


def named_by_suffix(suffix: str) -> str | None:
    return _SUFFIXES.get(suffix.lower())


def named_archive(parts: Iterable[str]) -> str:
    names = list(parts)
    for pattern, said in _ARCHIVES.items():
        if any(re.fullmatch(pattern, name) for name in names):
            return said
    return "is an archive but no .xlsx; unpack it, or save it as .xlsx"


def named_xml(root: str) -> str:
    return _XML_ROOTS.get(root, f"is XML, but not CxF or .bcs; export the readings as {_AS_TABLE}")
