"""Bring readings from a unit that a keyword or an element names to the usual one."""

import re
from dataclasses import replace

from tilegamut.readers.record import Record, Source, quoted
from tilegamut.readers.spectra.units import not_power, spectral_unit
from tilegamut.readers.stated import scaled, told
from tilegamut.readers.table.units import split_light_unit


def in_stated_unit(record: Record, written: str, source: Source) -> Record:
    """Bring a record's readings from the unit that its file names to cd/m²."""
    rest, unit = split_light_unit(written.replace("_", " "))
    if unit is None or not unit.is_known or re.search(r"\w", rest):
        raise source.error(
            f"gives its readings in {quoted(written)}, which is not known; save them in cd/m² or fL"
        )
    said = f"{written}, as the file says" + (
        f", converted to {unit.kind.symbol}" if unit.factor != 1 else ""
    )
    return told(replace(scaled(record, unit.factor), unit=unit.kind), "Unit", said)


def in_spectral_unit(record: Record, written: str, source: Source) -> Record:
    """Scale XYZ that were summed from spectra in the unit that their file names."""
    unit = spectral_unit(written)
    if unit is None or not_power(written):
        raise source.error(
            f"gives its spectra in {quoted(written)}, which is not known; save them in W/(sr·m²·nm)"
        )
    record = in_stated_unit(scaled(record, unit.factor), unit.of_XYZ, source)
    return told(record, "Unit", f"{unit.of_XYZ}, from spectra in {written}")
