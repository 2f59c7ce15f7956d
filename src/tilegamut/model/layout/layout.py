"""The pictures of a wall, and how they share the places where they overlap."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tilegamut.common.arrays import Floats, frozen_floats
from tilegamut.common.printable import counted
from tilegamut.errors import OptionError
from tilegamut.model.layout import building
from tilegamut.model.layout.matching import picture_order
from tilegamut.model.layout.picture import Picture, Quad
from tilegamut.model.layout.warp import Warp, checked_mesh

_ForEach = Mapping[str, ArrayLike] | Sequence[ArrayLike]


@dataclass(frozen=True, eq=False, repr=False)
class Layout:
    """Where each projector's picture lies on the wall.

    Make one with `grid`, `from_corners`, `from_warps` or `read_layout`. A place, on the wall or in
    a picture, is (across, down), from (0, 0) at the top left to (1, 1). Light that falls outside
    the wall's 0–1 does not count.

    Attributes:
        aspect: The wall's width over its height.
        ring: True if the wall's right end joins its left.
        names: Each picture's device. None pairs them in order.
        masks: The caller's own blend masks, or None for tilegamut's blend.
        resolutions: Each picture's width and height in pixels, if they are known.
        trim: The share of a picture, along its edges, in which the gamut need not hold unless a
            neighbour reaches further in. See `trimmed`.
    """

    pictures: tuple[Picture, ...]
    aspect: float
    ring: bool = False
    names: tuple[str, ...] | None = None
    masks: tuple[Floats, ...] | None = None
    resolutions: tuple[tuple[int, int], ...] | None = None
    trim: float = 0.0

    def __post_init__(self) -> None:
        fields = vars(self)  # the class is frozen
        fields["aspect"] = building.checked_aspect(self.aspect)
        fields["trim"] = building.checked_trim(self.trim)
        for name in ("pictures", "names", "masks", "resolutions"):
            if fields[name] is not None:
                fields[name] = tuple(fields[name])
                if len(fields[name]) != len(self.pictures):
                    raise OptionError(f"a layout of {len(self)} pictures needs as many {name}")

    @classmethod
    def grid(
        cls,
        columns: int,
        rows: int = 1,
        *,
        overlap: float | Sequence[float] = 0.0,
        ring: bool = False,
        picture_aspect: float = building.USUAL_ASPECT,
    ) -> Layout:
        """Equal pictures, for devices in reading order: row by row from the top left.

        `overlap` is the share of a picture that its neighbour covers too, or a pair of shares for
        across and down. In a `ring` the last column overlaps the first.

        >>> Layout.grid(3, 2, overlap=0.15)
        <Layout of 6 pictures>
        """
        pictures, (width, height) = building.grid_pictures(columns, rows, overlap, ring)
        aspect = building.checked_aspect(picture_aspect) * width / height
        return cls(tuple(pictures), aspect, bool(ring))

    @classmethod
    def from_corners(
        cls,
        corners: _ForEach,
        *,
        screen: Sequence[float] | None = None,
        ring: bool = False,
        aspect: float | None = None,
    ) -> Layout:
        """Pictures on a flat screen, each by its top left, top right, bottom right, bottom left.

        Args:
            corners: Four (x, y) for each device, by name or in order, in any one unit.
            screen: The [left, top, right, bottom] of the part that shows content, in that unit.
                By default it is the least rectangle that holds all the pictures.
            ring: The screen's right end joins its left.
            aspect: The screen's width over its height, if x and y are not in the same unit.
        """
        quads, names = building.each_made(Quad, corners)
        quads, measured = building.quads_on_screen(quads, screen, ring)
        usual = [building.USUAL_ASPECT] * len(quads)
        aspect = aspect or measured or building.likely_aspect(quads, usual)
        return cls(tuple(quads), aspect, bool(ring), tuple(names) if names else None)

    @classmethod
    def from_warps(
        cls,
        warps: _ForEach,
        *,
        ring: bool | None = None,
        aspect: float | None = None,
        resolutions: Sequence[tuple[int, int]] | None = None,
    ) -> Layout:
        """Pictures on a screen of any shape.

        Args:
            warps: For each device, by name or in order, an array (rows, columns, 2), top row
                first. It has the place on the wall of evenly spaced nodes that span the picture,
                and NaN for those that are not used.
            ring: Whether the wall's right end joins its left. By default it does if a warp jumps
                from one to the other.
            aspect: The wall's width over its height; by default what distorts the pictures least.
            resolutions: Each picture's width and height in pixels.
        """
        made, names = building.each_made(_warp_and_whether_it_wraps, warps)
        pictures = tuple(picture for picture, _ in made)
        sizes = tuple((int(w), int(h)) for w, h in resolutions) if resolutions else None
        own = [w / h for w, h in sizes] if sizes else [building.USUAL_ASPECT] * len(pictures)
        return cls(
            pictures,
            aspect or building.likely_aspect(pictures[: len(own)], own[: len(pictures)]),
            any(wraps for _, wraps in made) if ring is None else bool(ring),
            tuple(names) if names else None,
            resolutions=sizes,
        )

    def with_masks(self, masks: _ForEach) -> Layout:
        """Blend by the caller's own masks: an image in linear light for each picture.

        They are read at 129 × 129 places, and scaled at each place on the wall to add up to 1.
        Where all are black, there is no wall.
        """
        made, names = building.each_made(building.mask_nodes, masks)
        order = picture_order(names, len(made), self.names, len(self))
        names = names if self.names is None else list(self.names)
        masks_in_order = tuple(made[index] for index in order)
        return replace(self, masks=masks_in_order, names=tuple(names) if names else None)

    def trimmed(self, share: float) -> Layout:
        """Let the wall's rim, this share of a picture wide, fall short of the rest.

        A dim corner that pokes out there would otherwise set the light of the whole wall.
        """
        return replace(self, trim=share)

    def matched(self, names: Sequence[str] | None, count: int) -> Layout:
        """This layout in the order of `count` devices with these names, or an OptionError."""
        order = picture_order(self.names, len(self), names, count)
        if order == sorted(order):
            return self
        lists = {
            name: getattr(self, name) for name in ("pictures", "names", "masks", "resolutions")
        }
        changes: dict[str, Any] = {k: v and [v[at] for at in order] for k, v in lists.items()}
        return replace(self, **changes)

    def to_wall(self, index: int, places: ArrayLike) -> Floats:
        """Where places in a picture, shape (..., 2), fall on the wall. A ring's may pass 0–1."""
        return self.pictures[index].to_wall(np.asarray(places, dtype=np.float64))

    def to_picture(self, index: int, places: ArrayLike) -> Floats:
        """Invert `to_wall`. Places that the picture misses give values outside 0–1, or NaN."""
        flat = np.array(places, dtype=np.float64).reshape(-1, 2)
        if self.ring:
            flat[:, 0] -= np.rint(flat[:, 0] - self.bounds[index, :, 0].mean())
        return self.pictures[index].to_picture(flat).reshape(np.shape(places))

    @cached_property
    def bounds(self) -> Floats:
        """The least and the greatest (across, down) that each picture reaches, shape (n, 2, 2)."""
        points = (picture.outline().reshape(-1, 2) for picture in self.pictures)
        return np.array([[each.min(axis=0), each.max(axis=0)] for each in points])

    @cached_property
    def picture_size(self) -> Floats:
        """What a step of one typical picture's width comes to, across and down the wall."""
        lines = np.array([each.to_wall(_MIDDLE_ROW) for each in self.pictures]) * [self.aspect, 1]
        width = np.median(np.linalg.norm(np.diff(lines, axis=1), axis=2).sum(axis=1))
        return np.array([width / self.aspect, width])

    def to_dict(self) -> dict[str, Any]:
        """Return plain data for JSON."""
        extras = {
            "name": self.names,
            "resolution": self.resolutions and [list(size) for size in self.resolutions],
            "mask": self.masks and [mask[..., 0].tolist() for mask in self.masks],
        }
        pictures = [
            {key: values[index] for key, values in extras.items() if values} | picture.to_dict()
            for index, picture in enumerate(self.pictures)
        ]
        return {"aspect": self.aspect, "ring": self.ring, "trim": self.trim, "pictures": pictures}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Layout:
        """Invert `to_dict`."""
        entries = data["pictures"]
        pictures, _ = building.each_made(_stored_picture, entries)
        names = tuple(str(each["name"]) for each in entries if "name" in each)
        masks = tuple(_stored_mask(each["mask"]) for each in entries if "mask" in each)
        pairs = (each["resolution"] for each in entries if "resolution" in each)
        sizes = tuple((int(width), int(height)) for width, height in pairs)
        extras = names or None, masks or None, sizes or None, data["trim"]
        return cls(tuple(pictures), data["aspect"], bool(data["ring"]), *extras)

    def __len__(self) -> int:
        return len(self.pictures)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Layout) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((len(self), self.aspect))

    def __reduce__(self) -> tuple[Any, ...]:
        return Layout.from_dict, (self.to_dict(),)

    def __repr__(self) -> str:
        return f"<Layout of {counted(len(self), 'picture')}{' in a ring' * self.ring}>"


_MIDDLE_ROW = np.column_stack([np.linspace(0, 1, 9), np.full(9, 0.5)])


def _warp_and_whether_it_wraps(given: ArrayLike) -> tuple[Warp, bool]:
    mesh, wraps = checked_mesh(given)
    return Warp(mesh), wraps


def _stored_picture(entry: Mapping[str, Any]) -> Picture:
    if "corners" in entry:
        return Quad(entry["corners"])
    return Warp(frozen_floats(entry["warp"], (None, None, 2), "its warp"))


def _stored_mask(rows: Any) -> Floats:
    mask = frozen_floats(rows, (None, None), "a mask")
    if min(mask.shape) < 2 or not np.all((mask >= 0) & (mask < np.inf)):
        raise OptionError("a mask must be numbers from 0 up, on 2 × 2 nodes or more")
    return mask[..., None]
