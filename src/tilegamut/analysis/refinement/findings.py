"""What a round has to say of the devices and the readings."""

from collections.abc import Iterator

from tilegamut.analysis.refinement.sightings import Unused
from tilegamut.common.printable import counted
from tilegamut.model.finding import Finding, some_names
from tilegamut.result.refinement import DeviceChange

_LARGE_GAIN, _LARGE_SHIFT = 0.15, 0.01


def on_round(
    changes: tuple[DeviceChange, ...], names: list[str], unused: Unused
) -> Iterator[Finding]:
    positions = {change.position for change in changes}
    groups = {
        "Fitted again": [change.name for change in changes if change.is_refitted],
        "Followed for drift": [change.name for change in changes if not change.is_refitted],
        "Not read, so unchanged": [name for at, name in enumerate(names) if at not in positions],
    }
    message = " ".join(f"{what}: {some_names(some)}." for what, some in groups.items() if some)
    remedy = "Load the new corrections before you measure again."
    yield Finding("refined", message, remedy, tuple(change.name for change in changes), True)
    if far := tuple(
        change.name
        for change in changes
        if abs(change.light) > _LARGE_GAIN or max(map(abs, change.shift)) > _LARGE_SHIFT
    ):
        message = f"The light of {some_names(far)} has changed by more than a lamp usually drifts."
        remedy = "If the lamp or a setting was changed, measure it afresh for `tilegamut optimize`."
        yield Finding("refined-far", message, remedy, far)
    if unused:
        yield on_unused(unused)


def on_unused(unused: Unused) -> Finding:
    message = " ".join(
        f"Not used: {counted(sum(counts.values()), 'reading')} of {some_names(list(counts))}, "
        f"as {reason}."
        for reason, counts in unused.items()
    )
    return Finding("refined-without", message, "`tilegamut verify` still checks them.")
