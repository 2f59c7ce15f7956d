"""Everything that tilegamut raises or warns about."""

from collections.abc import Iterable


class GamutError(ValueError):
    """Base of all errors. The message names the cause and the remedy.

    `devices` holds the positions of the devices at fault, where there are any.
    """

    def __init__(self, message: str, devices: Iterable[int] = ()) -> None:
        super().__init__(message)
        self.devices = tuple(devices)


class OptionError(GamutError):
    """An argument has a value that makes no sense."""


class DeviceError(GamutError):
    """The devices have the wrong shape, or one of them is not finite or is flat."""


class NoCommonGamutError(GamutError):
    """No gamut with any volume fits all the devices under the given options."""


class ReadError(GamutError):
    """A file cannot be read, or could mean more than one thing."""


class WriteError(GamutError):
    """A file cannot be written."""


class MissingExtraError(GamutError, ImportError):
    """A feature needs an optional dependency that is not installed."""


class GamutWarning(UserWarning):
    """The answer is valid, but the input or the outcome deserves a look."""
