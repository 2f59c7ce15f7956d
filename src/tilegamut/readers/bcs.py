"""The .bcs files of Light Illusion's ColourSpace and LightSpace."""

from xml.etree.ElementTree import Element

import numpy as np

from tilegamut.model.finding import Finding, some_names
from tilegamut.model.readings import Readings
from tilegamut.readers.numbers import NumberError
from tilegamut.readers.origins import Lines
from tilegamut.readers.record import Record, Source, Unit
from tilegamut.readers.signals import codes_to_signals
from tilegamut.readers.stated import sent_as_video, signal_scale
from tilegamut.readers.xml_tree import child_numbers, colour_in

ROOT = "builder_color_space"


def read_bcs(root: Element, source: Source) -> Record:
    rows, numbers, unread = [], [], []
    for position, patch in enumerate(root.iter("patch"), 1):
        frame = patch.get("frame", "")
        number = int(frame) if frame.isdecimal() and len(frame) < 10 else position
        stimuli, results = patch.find("stimuli"), patch.find("results")
        try:
            if stimuli is None or results is None or not (colour := colour_in(results)):
                unread.append(str(number))
                continue
            rows.append(child_numbers(stimuli, ("red", "green", "blue")) + colour[1])
        except NumberError as error:
            raise source.at(f"patch {number}").error(str(error)) from None
        numbers.append(number)
    if not rows:
        raise source.other_kind(
            "is a ColourSpace file with no measured patches, such as a target or a probe's "
            "correction (.bpd); export the display's profile as .bcs"
        )
    codes, XYZ = np.hsplit(np.array(rows), 2)
    rgb, remarks = codes_to_signals(codes, source, 1 if codes.max() <= 1.001 else None)
    if unread:
        message = f"{source.label}: patch {some_names(unread)} has no reading and was left out."
        remarks += (Finding("row-skipped", message, "Check that the measurement was finished."),)
    if (sent := _patch_scale(root, source)) != [0, 255]:
        remarks += (sent_as_video(*sent),)
    how = {
        "Format": "ColourSpace .bcs",
        "Columns": "stimuli and results",
        "Unit": "cd/m², as in every .bcs",
        "Signals": signal_scale(codes, rgb),
    }
    origins = Lines(f"{source.label}, patch", numbers)
    return Record(Readings("", rgb, XYZ), Unit.ABSOLUTE, remarks, None, origins, (*how.items(),))


def _patch_scale(root: Element, source: Source) -> list[float]:
    """The 8-bit codes to which the stimuli 0 and 1 were scaled on their way out."""
    if root.find("head/patch_scale_min") is None:
        return [0, 255]
    try:
        return child_numbers(root, ("head/patch_scale_min", "head/patch_scale_max"))
    except NumberError as error:
        raise source.at("patch_scale").error(str(error)) from None
