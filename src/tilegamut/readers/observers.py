"""Keep track of whose XYZ a file holds, so that no two observers are mixed in silence."""

from tilegamut.model.device import Device
from tilegamut.model.finding import Finding
from tilegamut.model.observer import (
    USUAL,
    Observer,
    checked_observer,
    named_observer,
    observer_of,
)
from tilegamut.readers.record import Record, Source, quoted


def wanted_observer(source: Source, otherwise: Observer = USUAL) -> Observer:
    return otherwise if source.observer is None else checked_observer(source.observer)


def stated_observer(text: str, source: Source) -> Observer:
    """The observer that a file names; the usual one if `text` is empty."""
    observer = named_observer(text) if text.strip() else USUAL
    if observer is None:
        raise source.error(
            f"is for the observer {quoted(text)}, which is not known; measure with the CIE 1931, "
            "1964 or 2015 observer, or give the spectra alone"
        )
    return observer


def seen_by(observer: Observer, source: Source) -> tuple[Finding, ...]:
    """The remark that marks XYZ as this observer's. It is a warning unless it was asked for."""
    if observer == USUAL:
        return ()
    x, y = observer.daylight
    remedy = (
        "Named whites and colour spaces keep their 1931 numbers: for the colour of D65 daylight, "
        f"give --white {x:.4f},{y:.4f}. Verify with the same observer."
    )
    if source.observer is None:
        remedy = f"If that is meant, give --observer {observer.name} (observer=). {remedy}"
    message = f"X, Y and Z are those of the {observer}."
    return (Finding(observer.code, message, remedy, is_note=source.observer is not None),)


def check_observer(record: Record, source: Source) -> None:
    """Refuse XYZ of another observer than the one that was asked for."""
    if source.observer is None:
        return
    stored = record.content.findings if isinstance(record.content, Device) else ()
    found, wanted = observer_of((*record.remarks, *stored)), wanted_observer(source)
    if found != wanted:
        raise source.error(
            f"has no spectra, and its XYZ, taken as the {found}'s, cannot be converted to the "
            f"{wanted}; give spectra, or solve every device with --observer {found.name}. If the "
            f"meter was set to that observer, say so in the file: Observer {wanted.name}"
        )
