"""What the meter looked at: one device alone, or the wall with all of them on."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from tilegamut.common.arrays import Floats, Indices
from tilegamut.correction.content_on_wall import corrected, uncorrected
from tilegamut.correction.reference import Correction
from tilegamut.correction.whole_wall import light_on_wall
from tilegamut.errors import OptionError
from tilegamut.model.device import Device
from tilegamut.model.layout.blend import off_the_edges
from tilegamut.model.layout.layout import Layout
from tilegamut.model.places import CENTRE, describe_place
from tilegamut.model.readings import Readings
from tilegamut.model.signal import Signal
from tilegamut.problem.room.room import Room
from tilegamut.result import Result
from tilegamut.result.summary.survey import may_fall_short

Corrections = Callable[[int], Correction]
_HALVES = np.array([-0.5, 0, 0.5])[:, None, None]


class Subject(ABC):
    """`readings`, and what they should be. Each array has a row for each reading."""

    name: str
    readings: Readings
    correction: Correction

    @abstractmethod
    def target(self, rgb: Floats) -> Floats:
        """The XYZ that these signals should give."""

    @abstractmethod
    def uncorrected(self) -> list[Floats]:
        """What the readings could be if no correction was loaded."""

    @abstractmethod
    def without_maps(self) -> Floats | None:
        """What they would be through the tables alone, on a wall that has maps."""

    @abstractmethod
    def rounding(self) -> tuple[Floats, Floats]:
        """The XYZ that 8 bits on the way to the devices can take off, and can add."""

    @property
    def is_black(self) -> NDArray[np.bool_]:
        return np.asarray(self.correction.wall_rgb(self.readings.rgb).max(axis=1) <= 0)


class FlatDevice(Subject):
    """A device of a wall without maps, which should show the same all over its picture."""

    def __init__(self, correction: Correction, readings: Readings, is_dropped: bool) -> None:
        self.name, self.correction, self.readings = correction.device.name, correction, readings
        self.is_dropped = is_dropped

    def target(self, rgb: Floats) -> Floats:
        correction = self.correction
        return correction.shown(correction(rgb)) if self.is_dropped else correction.target(rgb)

    def uncorrected(self) -> list[Floats]:
        return [self._shown(self.readings.rgb)] if self.correction.channels == 3 else []

    def without_maps(self) -> Floats | None:
        return None

    def rounding(self) -> tuple[Floats, Floats]:
        # Black is an entry of every table, and so is only rounded. Others may be interpolated too.
        signal, sent = self.correction.signal, self.correction(self.readings.rgb)
        low, code = signal.levels()[0], _code(signal)
        steps = sent + _HALVES * code
        steps[::2, self.is_black] = low + code * np.rint((sent[self.is_black] - low) / code)
        return _changes(self._shown(steps))

    def _shown(self, sent: Floats) -> Floats:
        return self.correction.shown(sent)


class DeviceAlone(FlatDevice):
    """A device with maps, while the others are off: its own black, and its share of the rest."""

    def __init__(
        self, correction: Correction, readings: Readings, is_dropped: bool, room: Room, index: int
    ) -> None:
        super().__init__(correction, readings, is_dropped)
        self._room, self._index = room, index
        self._at = (
            np.tile(CENTRE, (len(readings), 1)) if readings.places is None else readings.places
        )

    def target(self, rgb: Floats) -> Floats:
        return self._shown(self.correction(rgb, at=self._at))

    def without_maps(self) -> Floats:
        return self._shown(self.correction(self.readings.rgb))

    def rounding(self) -> tuple[Floats, Floats]:
        sent = self.correction(self.readings.rgb, at=self._at)
        return _changes(self._shown(sent + _HALVES * _code(self.correction.signal)))

    def _shown(self, sent: Floats) -> Floats:
        room, index = self._room, self._index
        device, own = room.wall.devices[index], room.gamuts[index]
        drives = _drives(device, self.correction.signal, sent)
        gains, black = room.own_light(index, self._at)
        return np.asarray(black + gains * own.XYZ_to_rgb(device.drive_to_XYZ(drives)) @ own.edges)


class WholeWall(Subject):
    """Places on the wall, with all devices on. Repeats at one place are averaged.

    `lit_by` has the devices at each reading, and `is_clipped` whether the gamut may not fit there.
    """

    def __init__(self, result: Result, corrections: Corrections, readings: Readings) -> None:
        self.name, self.readings, self.correction = (
            readings.name,
            readings.averaged()[0],
            corrections(0),
        )
        self._result, self._corrections, self._room = result, corrections, _room(result)
        assert self.readings.places is not None
        self.places = self.readings.places
        cover = self._room.blend.cover(off_the_edges(self.places))
        if len(
            unlit := np.flatnonzero(np.bincount(cover.place, cover.share, len(self.places)) == 0)
        ):
            raise OptionError(
                f"no picture lights the wall at {describe_place(self.places[unlit[0]])}. Give "
                "across and down as shares of the whole wall, from its top left; `tilegamut verify "
                "RESULT --list` gives places that are lit"
            )
        self.lit_by: list[list[int]] = [[] for _ in self.places]
        for index, rows in cover.rows():
            for place in cover.place[rows].tolist():
                self.lit_by[place].append(index)
        self.is_clipped = may_fall_short(result, cover, len(self.places))

    def target(self, rgb: Floats) -> Floats:
        target = self._result.meant_at(self.places, self.correction.wall_rgb(rgb))
        if (some := self.is_clipped).any():
            target[some] = corrected(self._room, self._corrections, rgb[some], self.places[some])
        return target

    def uncorrected(self) -> list[Floats]:
        low, high = self.correction.signal.levels()
        signals = np.clip((self.readings.rgb - low) / (high - low), 0, 1)
        return [uncorrected(self._room, signals, self.places, blended=way) for way in (True, False)]

    def without_maps(self) -> Floats | None:
        if not self._result.has_maps:
            return None
        rgb = self.readings.rgb
        return corrected(self._room, self._corrections, rgb, self.places, with_maps=False)

    def rounding(self) -> tuple[Floats, Floats]:
        signal = self.correction.signal

        def drives(index: int, some: Indices, at: Floats, _: Floats) -> Floats:
            sent = self._corrections(index)(self.readings.rgb[some], at=at)
            return _drives(self._room.wall.devices[index], signal, sent + _HALVES * _code(signal))

        return _changes(light_on_wall(self._room, self.places, drives, (len(_HALVES),)))


def knows_places(result: Result) -> bool:
    """Whether it is known which device lights a place on the wall."""
    return result.layout is not None or len(result.wall) == 1


def _room(result: Result) -> Room:
    if knows_places(result):
        return result.room
    if len(result.dropped) or not result.lift_black:
        raise OptionError(
            "the target of this wall differs from device to device, and the result has no layout "
            "to say which one lights a place. Solve it with --grid (layout=), or give each "
            "device's readings under its name"
        )
    # Every place has the same target, so any arrangement that leaves no gap will do.
    return Room(result.wall, Layout.grid(len(result.wall), picture_aspect=1))


def _code(signal: Signal) -> float:
    """One step of an 8-bit signal."""
    return float(np.ptp(signal.levels()) / np.rint(255 * np.ptp(signal.levels(8))))


def _drives(device: Device, signal: Signal, sent: Floats) -> Floats:
    low, high = signal.levels()
    channels = enumerate(np.moveaxis((sent - low) / (high - low), -1, 0))
    return np.stack([device.curve(at).signal_to_drive(one) for at, one in channels], axis=-1)


def _changes(steps: Floats) -> tuple[Floats, Floats]:
    down, exact, up = steps
    return np.minimum(down - exact, 0), np.maximum(up - exact, 0)
