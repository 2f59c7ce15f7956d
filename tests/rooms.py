"""Simulated rooms, whose light is computed from formulas that share nothing with the library's."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from scipy.interpolate import LinearNDInterpolator, RegularGridInterpolator
from scipy.ndimage import map_coordinates

from tilegamut import Device, Field, Gamut, Layout, Readings, WhiteBoost, fit_device
from tilegamut.common.grids import nodes
from tilegamut.model.colour import delta_E_2000

NINE = np.array(list(product((0.05, 0.5, 0.95), repeat=2)))
CORNERS = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]], float)
FLAT_COLOURS = np.array(
    [*CORNERS, [0.5] * 3, [0.2] * 3, [0.85, 0.65, 0.55], [0.35, 0.5, 0.75], [1, 1, 0]]
)
FALLOFFS = ("cosine", "gaussian", "quartic", "separable")
_UNIT = np.array([[0, 0], [1, 0], [1, 1], [0, 1]], float)
_PRIMARIES = np.array([[132.0, 68, 5], [111, 220, 33], [62, 23, 326]])


@dataclass
class Projector:
    primaries: np.ndarray
    black: np.ndarray
    gammas: np.ndarray
    falloff: str
    depth: float  # how far down the corners are
    centre: np.ndarray
    tint: np.ndarray  # (2, 3): each channel's change from left to right and from top to bottom
    boost: float = 0.0

    def gains(self, at):
        x, y = np.moveaxis((at - self.centre) * [1.743, 0.981], -1, 0)  # 1 at a corner
        r2, kept = x * x + y * y, 1 - self.depth
        level = {
            "cosine": lambda: (1 + (kept**-0.5 - 1) * r2) ** -2,
            "gaussian": lambda: kept**r2,
            "quartic": lambda: 1 - self.depth * (0.6 * r2 + 0.4 * r2 * r2),
            "separable": lambda: (
                (1 - 0.7 * self.depth * x * x / 0.76) * (1 - 1.5 * self.depth * y * y)
            ),
        }[self.falloff]()
        return level[..., None] * (1 + (at - 0.5) @ self.tint)

    def light(self, signal, at):
        drive, gains = np.clip(signal, 0, 1) ** self.gammas, self.gains(at)
        drive = drive + self.boost * np.clip(2 * drive.min(axis=-1, keepdims=True) - 1, 0, 1)
        return drive * gains @ self.primaries + self.black * gains.mean(axis=-1, keepdims=True)


class Room:
    """`shapes` has each picture's four corners or its mesh, on a wall that runs from 0 to 1."""

    def __init__(self, shapes, seed=0, *, falloff=None, depth=0.25, boost=0.0, ring=False):
        self.random = random = np.random.default_rng(seed)
        self.shapes, self.ring = [np.asarray(shape, float) for shape in shapes], ring
        self.names = [f"p{index + 1}" for index in range(len(shapes))]
        self.projectors = []
        for _ in shapes:
            level = random.uniform(0.88, 1.12)
            self.projectors.append(
                Projector(
                    level
                    * _PRIMARIES
                    * random.normal(1, 0.02, (3, 3))
                    * random.normal(1, 0.03, (3, 1)),
                    level
                    * np.array([0.19, 0.18, 0.33])
                    * random.uniform(0.8, 1.2)
                    * random.normal(1, 0.03, 3),
                    random.normal(2.2, 0.04, 3),
                    falloff or FALLOFFS[seed % len(FALLOFFS)],
                    depth * random.uniform(0.8, 1.2),
                    random.normal([0.5, 0.55], 0.03),
                    random.uniform(-0.04, 0.04, (2, 3)),
                    boost * random.uniform(0.95, 1.05),
                )
            )

    @classmethod
    def grid(cls, columns=3, rows=2, seed=0, *, overlap=0.15, keystone=0.0, ring=False, **options):
        step = 1 - np.broadcast_to(overlap, 2)
        size = step * [columns - 1, rows - 1] + [step[0] if ring else 1, 1]
        random = np.random.default_rng(seed + 1000)
        quads = np.array([_UNIT + step * [c, r] for r in range(rows) for c in range(columns)])
        quads = (quads + random.uniform(-keystone, keystone, quads.shape)) / size
        if not ring:
            quads = (quads - quads.min(axis=(0, 1))) / np.ptp(quads, axis=(0, 1))
        return cls(quads, seed, ring=ring, **options)

    @property
    def layout(self):
        shapes = dict(zip(self.names, self.shapes, strict=True))
        if self.shapes[0].ndim == 3:
            return Layout.from_warps(shapes)
        return Layout.from_corners(shapes, screen=[0, 0, 1, 1], ring=self.ring)

    def readings(self, noise=0.002, tint_noise=None, places=NINE):
        """Ramps at the centre, and the corner patches at each place, for each projector alone.

        `noise` scales a reading's X, Y and Z together, as a lamp's flicker does, and `tint_noise`
        each one apart; by default by half as much.
        """
        levels = np.array([4, 8, 16, *range(32, 255, 32)])[:, None, None] / 255
        ramps = (levels * CORNERS[1:]).reshape(-1, 3)
        rgb = np.vstack([CORNERS, ramps, np.tile(CORNERS, (len(places), 1))])
        at = np.vstack([np.full((5 + len(ramps), 2), 0.5), np.repeat(places, 5, axis=0)])
        shape = (len(self.names), len(rgb))
        errors = self.random.normal(1, noise, (*shape, 1))
        errors = errors + self.random.normal(0, tint_noise or noise / 2, (*shape, 3))
        return [
            Readings(name, rgb, one.light(rgb, at) * error, at)
            for name, one, error in zip(self.names, self.projectors, errors, strict=True)
        ]

    def devices(self, **options):
        return [fit_device(readings) for readings in self.readings(**options)]

    def known_devices(self):
        """Devices made from the truth itself, for tests that are not about reading and fitting."""
        devices = []
        for name, one in zip(self.names, self.projectors, strict=True):
            gamut = shape = Gamut(one.black, *(one.black + one.primaries))
            if one.boost:
                shape = WhiteBoost(gamut, one.boost * one.primaries.sum(0), [0, 0.5, 1], [0, 0, 1])
            devices.append(Device(name, shape, one.gammas, field=Field(one.gains(nodes(33, 33)))))
        return devices

    @cached_property
    def _inverses(self):
        return [_mesh_inverse(one) if one.ndim == 3 else _quad_inverse(one) for one in self.shapes]

    def in_pictures(self, places):
        """Each projector's own place for these wall places; NaN or beyond 0–1 where it misses."""
        found = []
        for inverse, shape in zip(self._inverses, self.shapes, strict=True):
            turns = np.rint(places[:, 0] - shape[..., 0].mean()) * self.ring
            found.append(inverse(places - np.outer(turns, [1, 0])))
        return np.array(found)

    def places(self, count=6000, clear=0.004):
        """Lit places on the wall that are at least `clear` of a picture from every edge."""
        places = np.random.default_rng(7).random((count, 2))
        inner = np.array(list(product((1.5 * clear, 0.5, 1 - 1.5 * clear), repeat=2)))
        places = np.vstack([places, *(_to_wall(shape, inner) for shape in self.shapes)])
        places[:, 0] = places[:, 0] % 1 if self.ring else places[:, 0]
        depths = np.nan_to_num(0.5 - np.abs(self.in_pictures(places) - 0.5).max(axis=2), nan=-1)
        is_clear = (np.abs(depths) > clear).all(axis=0) & (depths > 0).any(axis=0)
        return places[is_clear & (np.abs(places - 0.5) < 0.5).all(axis=1)]

    def light(self, frames, places, at=None):
        """The XYZ on the wall when each projector is sent its frame, of signals in 0–1."""
        total = np.zeros((len(places), 3))
        at = self.in_pictures(places) if at is None else at
        for projector, frame, own in zip(self.projectors, frames, at, strict=True):
            lit = (np.abs(own - 0.5) < 0.5).all(axis=1)
            pixel = (own[lit] * frame.shape[1::-1] - 0.5).T[::-1]
            signal = [
                map_coordinates(frame[..., c], pixel, order=1, mode="nearest") for c in range(3)
            ]
            total[lit] += projector.light(np.column_stack(signal), own[lit])
        return total

    def flat_colours(self, correct, places, size=(640, 360), colours=FLAT_COLOURS):
        """Shape (colours, places, 3). `correct(name, frame)` gives what a projector is sent."""
        at, light = self.in_pictures(places), []
        for colour in colours:
            frame = np.broadcast_to(np.float32(colour), (*size[::-1], 3))
            light.append(self.light([correct(name, frame) for name in self.names], places, at))
        return np.array(light)

    def brightest_white(self, white, places):
        """The most luminance of this XYZ's tint that every place can have, with any blend."""
        total = np.zeros(len(places))
        for projector, own in zip(self.projectors, self.in_pictures(places), strict=True):
            lit = (np.abs(own - 0.5) < 0.5).all(axis=1)
            needs = white / white[1] @ np.linalg.inv(projector.primaries)
            total[lit] += (projector.gains(own[lit]) / needs).min(axis=1)
        return total.min()


def unevenness(light):
    """Figures for the light of FLAT_COLOURS: ΔE2000 from each one's median, and Y ratios."""
    medians = np.median(light, axis=1, keepdims=True)
    errors = delta_E_2000(light, np.broadcast_to(medians, light.shape), medians[4, 0])
    black, white = light[0, :, 1], light[4, :, 1]
    return {
        "mean": errors.mean(),
        "worst": errors.max(),
        "black": black.max() / black.min() - 1,
        "white": 1 - white.min() / white.max(),
    }


def dome_meshes(count=5, side=25):
    """A made-up dome: bent pictures round a fisheye's rim, and one at its zenith."""
    u, v = np.meshgrid(*[np.linspace(-0.5, 0.5, side)] * 2)
    meshes = [0.5 + 0.46 * np.dstack([u, 0.9 * v]) * (1 - 0.15 * (u * u + v * v))[..., None]]
    for index in range(count):
        angle = 2 * np.pi * (index + (1.3 - 0.25 * v + 0.02 * index) * u) / count
        radius = 0.315 + 0.35 * v + 0.02 * u * u
        meshes.append(0.5 + radius[..., None] * np.dstack([np.sin(angle), np.cos(angle)]))
    return meshes


def _homography(sources, targets):
    rows = []
    for (x, y), (p, q) in zip(sources, targets, strict=True):
        rows += [[x, y, 1, 0, 0, 0, -p * x, -p * y, -p], [0, 0, 0, x, y, 1, -q * x, -q * y, -q]]
    matrix = np.linalg.svd(np.array(rows))[2][-1].reshape(3, 3)

    def mapped(points):
        projected = np.column_stack([points, np.ones(len(points))]) @ matrix.T
        return projected[:, :2] / projected[:, 2:]

    return mapped


def _quad_inverse(corners):
    return _homography(corners, _UNIT)


def _mesh_inverse(mesh):
    """By triangles. A straight border round the mesh keeps places in its hollows outside."""
    wide = np.pad(mesh, ((1, 1), (1, 1), (0, 0)), "reflect", reflect_type="odd")
    v, u = np.meshgrid(*(np.arange(-1, n + 1) / (n - 1) for n in mesh.shape[:2]), indexing="ij")
    own = np.dstack([u, v]).reshape(-1, 2)
    guess = LinearNDInterpolator(wide.reshape(-1, 2), own)

    def inverse(places):
        found = guess(places)
        is_right = np.abs(_to_wall(mesh, np.nan_to_num(found)) - places).max(axis=1) < 2e-3
        return np.where(is_right[:, None], found, np.nan)

    return inverse


def _to_wall(shape, at):
    if shape.ndim == 2:
        return _homography(_UNIT, shape)(at)
    axes = [np.linspace(0, 1, count) for count in shape.shape[:2]]
    return RegularGridInterpolator(axes, shape, bounds_error=False, fill_value=None)(at[:, ::-1])
