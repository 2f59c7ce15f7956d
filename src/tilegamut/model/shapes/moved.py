"""A shape seen with another black, and with brighter or dimmer channels."""

from typing import Any

from numpy.typing import ArrayLike

from tilegamut.common.arrays import Floats
from tilegamut.model.gamut import Gamut
from tilegamut.model.shape import Shape
from tilegamut.model.shapes.slabs import slabs_in_XYZ
from tilegamut.model.stages import Boost


class Moved(Shape):
    """`shape` under the affine map that takes its gamut to `gamut`. `rows` replace its slabs."""

    def __init__(self, shape: Shape, gamut: Gamut, rows: Floats | None = None) -> None:
        self._shape, self._gamut, self._rows = shape, gamut, rows

    @property
    def gamut(self) -> Gamut:
        return self._gamut

    @property
    def channels(self) -> int:
        return self._shape.channels

    @property
    def white(self) -> Floats:
        return self._moved(self._shape.white)

    def slabs(self) -> Floats:
        if self._rows is None:
            self._rows = slabs_in_XYZ(slabs_in_rgb(self._shape), self._gamut)
        return self._rows

    def drive_to_XYZ(self, drive: ArrayLike) -> Floats:
        return self._moved(self._shape.drive_to_XYZ(drive))

    def XYZ_to_drive(self, XYZ: ArrayLike) -> Floats:
        return self._shape.XYZ_to_drive(self._shape.gamut.rgb_to_XYZ(self._gamut.XYZ_to_rgb(XYZ)))

    def as_boost(self) -> Boost | None:
        return self._shape.as_boost()

    def to_dict(self) -> dict[str, Any]:
        return {"kind": "moved", "shape": self._shape.to_dict(), "to": self._gamut.array.tolist()}

    def _moved(self, XYZ: Floats) -> Floats:
        return self._gamut.rgb_to_XYZ(self._shape.gamut.XYZ_to_rgb(XYZ))


def slabs_in_rgb(shape: Shape) -> Floats:
    """A shape's slabs for amounts of its own red, green and blue."""
    rows, own = shape.slabs().copy(), shape.gamut
    rows[:, 3] += rows[:, :3] @ own.black
    rows[:, :3] = rows[:, :3] @ own.edges.T
    return rows
