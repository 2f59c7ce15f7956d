"""Read a display profile: the readings embedded in it if it has any, else its tags."""

import zlib
from contextlib import suppress
from dataclasses import replace

from tilegamut.errors import ReadError
from tilegamut.fitting.fit import shows_primaries
from tilegamut.model.finding import Finding
from tilegamut.model.readings import Readings
from tilegamut.readers.cgats import is_cgats, read_cgats
from tilegamut.readers.cxf import read_cxf
from tilegamut.readers.decoding import decode
from tilegamut.readers.icc.model import modelled
from tilegamut.readers.icc.tags import Bytes, Profile
from tilegamut.readers.icc.video_card import judged, video_card_curves
from tilegamut.readers.icc.white import stated_luminance
from tilegamut.readers.limits import MAX_BYTES, MEGABYTE
from tilegamut.readers.luminance import UNIT_UNSTATED, white_luminance, with_white
from tilegamut.readers.record import CALIBRATION_LOADED, Record, Source, Unit
from tilegamut.readers.stated import told

_READING_TAGS = ("targ", "CxF", "CIED", "DevD")
# Readings whose white is this near the `lumi` tag are in cd/m² already.
_SAME_LUMINANCE = 0.05
_BY_LUMI = "cd/m², by the lumi tag"
_OTHER_CLASSES = {
    b"prtr": "a printer",
    b"scnr": "a scanner or camera",
    b"link": "a conversion between two devices",
    b"abst": "an effect",
    b"nmcl": "named colours",
}
_FROM_TAGS = Finding(
    "profile-tags",
    "the profile holds no readings, so its own model was used.",
    "Measure the device if the profile was not made for this very unit.",
    is_note=True,
)


class _TooLargeError(ReadError):
    """Unlike other faults in embedded readings, this one refuses the whole profile."""


def read_profile(data: bytes, source: Source) -> Record:
    profile = Profile(data, source)
    if profile.device_class not in (b"mntr", b"spac") or profile.colour_space != b"RGB ":
        kind = _OTHER_CLASSES.get(profile.device_class, "something else")
        raise source.other_kind(
            f"is an ICC profile of {kind}, not of an RGB display; give the display's own profile"
        )
    luminance, doubts = stated_luminance(profile)
    curves = video_card_curves(profile)
    series, faults = _embedded(profile)
    if not series:
        record = _from_tags(profile, luminance).remarking(*doubts)
        record = record.remarking(_unusable(faults[0]) if faults else _FROM_TAGS)
        return record if curves is None else record.remarking(CALIBRATION_LOADED)

    # The series that the profile was made from is the one with the luminance that it states.
    record = min(series, key=lambda one: _mismatch(one, luminance))
    assert isinstance(record.content, Readings)
    if curves is not None and CALIBRATION_LOADED not in record.remarks:
        verdict = judged(profile, record.content, curves)
        record, luminance = (
            record.remarking(verdict.finding),
            luminance and luminance / verdict.dimming,
        )
    if record.unit is not Unit.ABSOLUTE:
        record = _in_cd_m2(record, luminance).remarking(*doubts)
    return told(
        record, "Format", f"ICC profile, by the readings in it ({dict(record.how)['Format']})"
    )


def _from_tags(profile: Profile, luminance: float | None) -> Record:
    record = with_white(modelled(profile), luminance or 100)
    if luminance:
        return told(record, "Unit", _BY_LUMI)
    return told(replace(record, unit=Unit.RELATIVE), "Unit", "relative")


def _embedded(profile: Profile) -> tuple[list[Record], list[Exception]]:
    """The usable series in the first tag that has any, and what was wrong with the others."""
    faults: list[Exception] = []
    for tag in filter(None, map(profile.tags.get, _READING_TAGS)):
        try:
            series = _series(tag)
        except _TooLargeError:
            raise
        except ReadError as error:
            faults.append(error)
            continue
        if usable := [
            record
            for record in series
            if isinstance(record.content, Readings) and shows_primaries(record.content)
        ]:
            return usable, faults
        if series:
            faults.append(tag.source.error("has no readings of the primaries"))
    return [], faults


def _series(tag: Bytes) -> list[Record]:
    data = _unpacked(tag) if tag.kind in (b"ZXML", b"zxml", b"zut8") else bytes(tag.data[8:])
    text = decode(data, tag.source).text
    if text.lstrip().startswith("<"):
        return read_cxf(text, tag.source)
    # The tag may also hold just the name of a chart.
    return [read_cgats(text, tag.source)] if is_cgats(text) else []


def _unpacked(tag: Bytes) -> bytes:
    # X-Rite puts four more bytes before the stream than the standard does.
    for start in (12, 8):
        with suppress(zlib.error):
            data = zlib.decompressobj().decompress(tag.data[start:], MAX_BYTES + 1)
            if len(data) > MAX_BYTES:
                megabytes = MAX_BYTES // MEGABYTE
                raise _TooLargeError(f"{tag.source.label}: unpacks to over {megabytes} MB")
            return data
    raise tag.source.error("cannot be unpacked")


def _mismatch(record: Record, luminance: float | None) -> float:
    white = white_luminance(record.content)
    return max(abs(white / luminance - 1) if white and luminance else 0, _SAME_LUMINANCE)


def _in_cd_m2(record: Record, luminance: float | None) -> Record:
    """Settle the unit of readings that state none, by the luminance that white should have."""
    white = white_luminance(record.content)
    if luminance is None or white is None:
        return record
    if record.unit is Unit.UNSTATED and _mismatch(record, luminance) <= _SAME_LUMINANCE:
        remarks = tuple(remark for remark in record.remarks if remark is not UNIT_UNSTATED)
        record = replace(record, unit=Unit.ABSOLUTE, remarks=remarks)
        return told(record, "Unit", "cd/m², as the readings agree with the lumi tag")
    if record.unit is Unit.RELATIVE or any(abs(white / one - 1) <= 0.02 for one in (1, 100)):
        return told(with_white(record, luminance), "Unit", _BY_LUMI)
    return record.remarking(
        Finding(
            "luminance-conflict",
            f"the readings have a white of {white:.4g} but the profile says {luminance:.4g} cd/m²; "
            "the readings were used.",
            "Give the true white with --luminance NAME=CDM2 (luminance=).",
        )
    )


def _unusable(fault: Exception) -> Finding:
    return Finding(
        "readings-unusable",
        f"the readings in the profile are unusable ({fault}), so its own model was used.",
        "Give the original measurement file if you have it.",
    )
