"""Tables that a program holds, such as a DataFrame or a dict, as the rows of a sheet."""

import json
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any

import numpy as np

from tilegamut.common.tables import is_frame
from tilegamut.errors import GamutError, ReadError
from tilegamut.model.gamut import CORNER_NAMES
from tilegamut.readers.frame_cells import (
    Pairs,
    as_heading,
    cells_of,
    flat_row,
    is_colour,
    is_row,
    is_scalar,
    names_a_colour,
    plain,
)
from tilegamut.readers.frame_shapes import by_device, key_cells, of_colours
from tilegamut.readers.json_devices import read_json
from tilegamut.readers.limits import MAX_NESTING, MAX_TITLE_ROWS
from tilegamut.readers.record import Record, Source, quoted
from tilegamut.readers.stated import check_not_xyY
from tilegamut.readers.table.blocks import Sheet
from tilegamut.readers.table.headings import read_heading
from tilegamut.readers.table.patch_names import named_patch
from tilegamut.readers.table.records import trimmed_rows
from tilegamut.readers.table.spectra_down import OneSpectrumError
from tilegamut.readers.table.spectral_columns import read_rows

# What only our JSON can say of a device.
_JSON_KEYS = {"curves", "shape", "readings", "places", "gamma", "format_version"}
_EXPECTED = (
    "give columns such as device, patch, X, Y and Z (or x, y and Y), or "
    "{device: {patch: [X, Y, Z]}}"
)


def read_held_table(table: Any, source: Source) -> list[Record]:
    """Read a DataFrame, a dict or a list of dicts. Messages count its rows from 0."""
    try:
        if _is_our_json(table):
            return read_json(json.dumps(table, default=_listed), source)
        rows = trimmed_rows(_lines(_rows(table, 0)), source)
        if records := read_rows(rows, Sheet(source, "row")):
            check_not_xyY(records[0], source)
            return records
    except OneSpectrumError as spectrum:
        raise spectrum.plain() from None
    except ReadError:
        raise
    except (GamutError, TypeError, ValueError) as error:
        raise source.error(str(error)) from None
    raise source.error(f"has no readings under headings that name a colour; {_EXPECTED}")


def _is_our_json(table: Any) -> bool:
    if isinstance(table, Mapping):
        table = table.get("devices", table)
    entries = [table, *table.values()] if isinstance(table, Mapping) else table
    return isinstance(entries, list | tuple) and any(
        isinstance(entry, Mapping)
        and not _JSON_KEYS.isdisjoint(entry)
        and not names_a_colour(list(entry))
        and not any(map(is_frame, entry.values()))
        and any(key != "gamma" or is_scalar(entry[key]) for key in _JSON_KEYS & set(entry))
        for entry in entries
    )


def _listed(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"holds a {type(value).__name__}, which is no number; {_EXPECTED}")


def _lines(rows: list[Pairs]) -> Iterator[tuple[int, list[str]]]:
    """Rows under headings, which start afresh where the rows write their colours otherwise."""
    number = 0
    for _, run in groupby(rows, key=lambda row: {one[0] for one in row if read_heading(one[0])}):
        alike = [_by_heading(row) for row in run]
        headings = list(dict.fromkeys(key for row in alike for key in row))
        yield -1, [heading for heading, _ in headings]
        for row in alike:
            yield number, [_text(row.get(key)) for key in headings]
            number += 1


def _by_heading(row: Pairs) -> dict[tuple[str, int], Any]:
    cells: dict[tuple[str, int], Any] = {}
    for heading, value in row:
        count = 0
        while (heading, count) in cells:
            count += 1
        cells[heading, count] = value
    return cells


def _text(value: Any) -> str:
    text = str(value)
    is_missing = not isinstance(value, str) and text in ("None", "nan", "<NA>", "NaT", "--")
    return "" if is_missing else text


def _rows(table: Any, depth: int) -> list[Pairs]:
    if depth > MAX_NESTING:
        raise ValueError(f"is nested over {MAX_NESTING} deep; {_EXPECTED}")
    if is_frame(table := of_colours(table)):
        return _of_columns(_frame_columns(table))
    if not isinstance(table, Mapping):
        if is_scalar(table) or not all(isinstance(row, Mapping) for row in table):
            raise ValueError(f"holds {quoted(table)} where a table should be; {_EXPECTED}")
        return [flat_row(row, depth) for row in table]
    if set(table) <= {"devices", "unit", "units"} and not is_scalar(table.get("devices")):
        unit = [("units", table[key]) for key in table if key != "devices"]
        return [row + unit for row in _rows(table["devices"], depth + 1)]

    if {"columns", "data"} <= set(table):  # from DataFrame.to_dict("split")
        headings = list(map(as_heading, table["columns"]))
        rows = zip(table.get("index", range(len(table["data"]))), table["data"], strict=True)
        return [[*key_cells(key, ""), *zip(headings, row, strict=True)] for key, row in rows]

    values = by_device({key: plain(value) for key, value in table.items()})
    keys, nested = list(map(as_heading, values)), [v for v in values.values() if not is_scalar(v)]
    if nested and all(is_colour(value) for value in nested) and not names_a_colour(keys):
        return _of_patches(values, depth)
    if nested and all(isinstance(value, Mapping) for value in nested) and names_a_colour(keys):
        index = list(dict.fromkeys(key for value in nested for key in value))
        columns = [v if is_scalar(v) else list(map(v.get, index)) for v in values.values()]
        cells = _of_columns(list(zip(keys, columns, strict=True)))
        return [[*key_cells(key, ""), *row] for key, row in zip(index, cells, strict=True)]
    if not nested:
        return [flat_row(values, depth)]
    are_lists = all(isinstance(one, list) and not any(map(is_row, one[:1])) for one in nested)
    are_corners = all(np.shape(np.array(one, object)) == (4, 3) for one in nested if are_lists)
    is_headed = names_a_colour(keys) or sum(named_patch(key) is not None for key in keys) > 2
    if are_lists and (is_headed or not are_corners):
        return _of_columns(list(zip(keys, values.values(), strict=True)))
    return [
        [("device", name), *row]
        for name, value in zip(keys, values.values(), strict=True)
        for row in _rows(
            dict(zip(CORNER_NAMES, value, strict=False)) if are_lists else value, depth + 1
        )
    ]


def _of_patches(colours: Mapping[Any, Any], depth: int) -> list[Pairs]:
    """A colour for each key. The key is a patch, or an index if the row names its own patch."""
    shared = [(as_heading(key), value) for key, value in colours.items() if is_scalar(value)]
    rows = []
    for key, value in colours.items():
        if not is_scalar(value):
            row = flat_row(value if isinstance(value, Mapping) else {"XYZ": value}, depth)
            parts = [read_heading(heading) for heading, _ in row]
            is_bare = all(part and not part.label for part in parts)
            rows.append([*shared, *key_cells(key, "patch" if is_bare else ""), *row])
    return rows


def _of_columns(columns: Pairs) -> list[Pairs]:
    lengths = {heading: len(values) for heading, values in columns if not is_scalar(values)}
    if len(set(lengths.values())) > 1:
        short, long = min(lengths, key=lengths.__getitem__), max(lengths, key=lengths.__getitem__)
        raise ValueError(
            f"{quoted(short)} has {lengths[short]} values, but {quoted(long)} has {lengths[long]}; "
            "give every column a value for each row"
        )
    headings = [heading for heading, _ in columns]
    if len(lengths) == len(columns) > 1 and not names_a_colour(headings):
        (corner, side), *others = columns
        if len(side) <= MAX_TITLE_ROWS and names_a_colour(side):  # the headings run down the side
            keys = list(map(as_heading, side))
            return [[(corner, name), *zip(keys, values, strict=True)] for name, values in others]
    count = max(lengths.values(), default=0)
    full = [(key, [values] * count if is_scalar(values) else values) for key, values in columns]
    return [
        [pair for key, values in full for pair in cells_of(key, values[at], 0)]
        for at in range(count)
    ]


def _frame_columns(frame: Any) -> Pairs:
    if hasattr(frame, "iloc"):  # pandas, whose index may hold the devices or the patches
        index = frame.index
        levels = [(name, index.get_level_values(at)) for at, name in enumerate(index.names)]
        columns = [(name, frame.iloc[:, at]) for at, name in enumerate(frame.columns)]
        is_count = type(index).__name__ == "RangeIndex" and index.name is None
        return [
            (as_heading(key), one.tolist()) for key, one in (*levels * (not is_count), *columns)
        ]
    names = frame.dtype.names if isinstance(frame, np.ndarray) else None
    names = names or getattr(frame, "column_names", None) or frame.columns
    return [(as_heading(name), plain(frame[name])) for name in names]
