"""Give a record the XYZ of the observer that was asked for, from the spectra of its patches."""

from dataclasses import replace

import numpy as np

from tilegamut.model.finding import Finding
from tilegamut.model.observer import Observer
from tilegamut.model.readings import Readings
from tilegamut.readers.observers import seen_by, wanted_observer
from tilegamut.readers.record import Record, Source
from tilegamut.readers.spectra.integration import Spectra
from tilegamut.readers.stated import told

# Of the brightest reading. Two programs' sums of one spectrum agree far more closely.
_AGREEMENT = 0.02


def wants_spectra(stated: Observer, source: Source) -> bool:
    """A meter's own XYZ come from finer data than it exports, so they are kept if they will do."""
    return wanted_observer(source, stated) != stated


def from_spectra(record: Record, stated: Observer, spectra: Spectra, source: Source) -> Record:
    """The record's XYZ are those of `stated`. They set the scale, whatever the spectra's unit."""
    readings, wanted = record.content, wanted_observer(source)
    assert isinstance(readings, Readings)
    summed = spectra.XYZ(stated)
    brightest = readings.XYZ[:, 1].argmax()
    if not min(summed[brightest, 1], readings.XYZ[brightest, 1]) > 1e-30:
        raise source.error("has spectra with no light in them; export them again")
    scale = readings.XYZ[brightest, 1] / summed[brightest, 1]
    remarks = [*spectra.doubts(), *seen_by(wanted, source)]
    gap = np.abs(scale * summed - readings.XYZ).max() / readings.XYZ.max()
    if gap > _AGREEMENT:
        message = f"its spectra and its XYZ differ by up to {gap:.0%}; the spectra were used."
        remedy = "Check that both come from one meter, and that neither was corrected afterwards."
        remarks.append(Finding("spectra-disagree", message, remedy))
    content = Readings(readings.name, readings.rgb, scale * spectra.XYZ(wanted), readings.places)
    record = replace(record, content=content).remarking(*remarks)
    return told(record, "Columns", f"RGB and {spectra.described(wanted)}")
