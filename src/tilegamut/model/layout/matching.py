"""Pair the pictures of a layout with the devices."""

from collections.abc import Callable, Sequence

from tilegamut.common.printable import counted
from tilegamut.errors import OptionError
from tilegamut.model.finding import some_names


def picture_order(
    pictures: Sequence[str] | None, count: int, devices: Sequence[str] | None, device_count: int
) -> list[int]:
    """The picture of each device: by name if both have names, and else in order."""
    if pictures is None or devices is None:
        if count != device_count:
            raise OptionError(
                f"the layout has {counted(count, 'picture')}, but the readings are of "
                f"{counted(device_count, 'device')}. Give one picture for each device"
            )
        return list(range(count))
    spellings: tuple[Callable[[str], str], ...] = (str, plain_name)
    for spelling in spellings:
        index = {spelling(name): at for at, name in enumerate(pictures)}
        order = [index.get(spelling(name), -1) for name in devices]
        if sorted(order) == list(range(count)):
            return order
    lacking = [name for name, at in zip(devices, order, strict=True) if at < 0]
    spare = [name for at, name in enumerate(pictures) if at not in order]
    faults = [f"it has no picture for {some_names(lacking)}"] if lacking else []
    faults += [f"there are no readings for its {some_names(spare)}"] if spare else []
    raise OptionError(
        f"the layout does not match the devices: {', and '.join(faults or ['names repeat'])}. "
        "Give each picture the name of its device"
    )


def plain_name(name: str) -> str:
    """A file's name cannot hold all that a device's can."""
    return "".join(filter(str.isalnum, name.casefold()))
