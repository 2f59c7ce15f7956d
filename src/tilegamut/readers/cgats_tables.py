"""The syntax of CGATS: keywords, fields and rows."""

import csv
import re
from dataclasses import dataclass, field

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.readers.limits import MAX_ROWS
from tilegamut.readers.numbers import NumberError, Numbers
from tilegamut.readers.record import Source

_WORD = re.compile(r"[^\s\"',;]+")
_TOKEN = re.compile(r'"+[^"]*"+|#.*|\S+')
_NUMBER = re.compile(r"[-+]?\d+(?:[.,]\d*)?(?:[eE][-+]?\d+)?")

Line = tuple[int, str]


@dataclass
class Table:
    """One table. A keyword's value is the rest of its line."""

    keywords: dict[str, Line] = field(default_factory=dict)
    format: list[str] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    is_closed: bool = False

    @property
    def fields(self) -> list[str]:
        return _WORD.findall(" ".join(self.format).upper())

    def word(self, keyword: str) -> str:
        return "".join(_WORD.findall(self.keywords.get(keyword, (0, ""))[1])[:1]).upper()

    def text(self, keyword: str) -> str:
        """A keyword's value without its quotes or comment; empty if it is absent."""
        return self.keywords.get(keyword, (0, ""))[1].partition("#")[0].strip(" \t,;:=\"'")

    def numbers(self, keyword: str) -> list[float]:
        return [float(one.replace(",", ".")) for one in _NUMBER.findall(self.text(keyword))]

    def place(self, keyword: str, source: Source) -> Source:
        return source.at(f"line {self.keywords[keyword][0]}")


def tables_of(text: str, source: Source) -> list[Table]:
    if text.count("\n") > MAX_ROWS:
        raise source.error(f"has over {MAX_ROWS:,} lines, far more than a set of patches")
    tables, section = [Table()], "keywords"
    for number, line in enumerate(text.split("\n"), 1):
        # A spreadsheet pads lines with separators, and quotes any line that holds a quote.
        line = line.strip(" ").rstrip("\t,; ")
        if line.startswith('"') and line.endswith('"') and re.match(r'"[^"]+""', line):
            line = line[1:-1].replace('""', '"')
        first = _WORD.search(line)
        if first is None or first[0].startswith("#"):
            continue
        table, word, rest = tables[-1], first[0].upper(), line[first.end() :]
        if word == "END_DATA":
            table.is_closed, section = True, "keywords"
            tables.append(Table())
        elif section == "data":
            table.lines.append((number, line))
        elif word == "BEGIN_DATA":
            section = "data"
        elif word == "BEGIN_DATA_FORMAT" or section == "format":
            names = line if section == "format" else rest
            names, *ended = re.split("END_DATA_FORMAT", names, flags=re.I)
            table.format.append(names.partition("#")[0])
            section = "keywords" if ended else "format"
        elif re.fullmatch(r"BEGIN_ARGYLL_\w+_ARGS", word):
            section = word.removeprefix("BEGIN_")
        elif section.startswith("ARGYLL"):  # one line of a program's arguments
            table.keywords[section], section = (number, line), "keywords"
        elif word == "WEIGHTING_FUNCTION" and (kind := _WORD.search(rest)):
            # It comes once for the illuminant and once for the observer.
            table.keywords[f"{word} {kind[0].upper()}"] = number, rest[kind.end() :]
        else:
            table.keywords[word] = number, rest
    return tables


def values_of(table: Table, wanted: tuple[str, ...], source: Source) -> tuple[Floats, list[int]]:
    """The wanted fields of every row, and the line on which each row starts."""
    if not table.is_closed:
        raise source.error("ends before END_DATA, so it was cut short; copy it again")
    if not table.lines:
        raise source.error("has no readings between BEGIN_DATA and END_DATA")
    first = {name: at for at, name in reversed(list(enumerate(table.fields)))}
    columns = [first[name] for name in wanted]
    rows = {number: [row[at] for at in columns] for number, row in _rows(table, source).items()}
    cells = [cell for row in rows.values() for cell in row]
    # The standard has no thousands separators, so a comma can only be a locale's decimal mark.
    numbers, values = Numbers([]), []
    for index, cell in enumerate(cells):
        try:
            values.append(numbers.read(cell))
        except NumberError as error:
            row, column = divmod(index, len(wanted))
            place = source.at(f"line {list(rows)[row]}").at(f"column {wanted[column]}")
            raise place.error(str(error)) from None
    return np.reshape(values, (-1, len(wanted))), list(rows)


def _rows(table: Table, source: Source) -> dict[int, list[str]]:
    fields = table.fields
    delimiter = next((one for one in ";," if one in "".join(table.format).strip(";,")), None)
    rows: dict[int, list[str]] = {}
    row: list[str] = []
    start = 0
    for number, line in table.lines:
        if not row:
            start = number
        cells = _cells(line, delimiter, len(fields))
        # The standard lets a row run on over several lines, but it must end with one.
        if row and len(row) + len(cells) > len(fields):
            break
        row = row + cells
        if len(row) == len(fields):
            rows[start], row = row, []
    if row:
        fault = f"no value for column {fields[len(row)]}" if len(row) < len(fields) else "too many"
        raise source.at(f"line {start}").error(
            f"has {len(row)} values for {len(fields)} fields ({fault}); correct or remove the row"
        )
    return rows


def _cells(line: str, delimiter: str | None, count: int) -> list[str]:
    if delimiter and delimiter in line and len(line) < csv.field_size_limit():
        return next(csv.reader([line], delimiter=delimiter))
    cells = [token for token in _TOKEN.findall(line) if not token.startswith("#")]
    # Only tabs can show an empty cell, or keep an unquoted name with spaces whole.
    return line.split("\t") if len(cells) != count and line.count("\t") == count - 1 else cells
