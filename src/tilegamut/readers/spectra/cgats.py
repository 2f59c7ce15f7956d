"""The spectral fields of a CGATS table."""

import re

import numpy as np

from tilegamut.readers.cgats_tables import Table, values_of
from tilegamut.readers.record import Source
from tilegamut.readers.spectra.integration import Spectra

_FIELD = re.compile(r"(?:SPEC(?:TRAL|TRUM)?|SPD)?_?(?:NM)?_?(\d{3,4}(?:\.\d+)?)_?(?:NM)?")


def spectral_fields(table: Table) -> dict[str, float]:
    """Fields such as SPEC_380, SPECTRAL_NM380 and nm380, with their wavelengths."""
    return {name: float(found[1]) for name in table.fields if (found := _FIELD.fullmatch(name))}


def spectra_of(table: Table, source: Source) -> Spectra:
    fields = spectral_fields(table)
    if len(fields) < sum(name in fields for name in table.fields):
        raise source.error("has two spectral fields of one name; export in steps of 1 nm or more")
    wavelengths = np.array(list(fields.values()))
    # Argyll rounds the names to whole nm, though its steps may be 3⅓ nm.
    ends = table.numbers("SPECTRAL_START_NM") + table.numbers("SPECTRAL_END_NM")
    if len(ends) == 2 and max(map(abs, ends)) < 1e4:
        exact = np.linspace(ends[0], ends[1], len(fields))
        wavelengths = exact if np.abs(exact - wavelengths).max() <= 0.51 else wavelengths
    return Spectra.checked(wavelengths, values_of(table, tuple(fields), source)[0], source)
