"""A 3-D view of the colours that all devices share, with the chosen gamut inside."""

import itertools

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from tilegamut.common.arrays import Floats
from tilegamut.geometry.intersection import intersection
from tilegamut.geometry.polyhedron import Polyhedron
from tilegamut.geometry.work import Work
from tilegamut.problem.boosts import reaching
from tilegamut.problem.own_black import above_own_black
from tilegamut.report import screen
from tilegamut.report.plots import style
from tilegamut.result import Result

# Rows: towards red, a quarter turn on, and up the greys.
_UPRIGHT = np.array([[2, -1, -1] / np.sqrt(6), [0, 1, -1] / np.sqrt(2), [1, 1, 1] / np.sqrt(3)])
_SQUARES = 8


def plot_intersection(
    result: Result, ax: Axes | None = None, *, azimuth: float = 48.0, elevation: float = 30.0
) -> Axes:
    """Draw the solid of colours that every matched device can show, and the gamut inside it.

    The axes are the wall's linear red, green and blue, in which the gamut is a cube; it stands
    on its black. The eye is `azimuth` degrees round from red and `elevation` degrees up. `ax` is
    an ordinary Axes, not a 3-D one.
    """
    return draw_intersection(result, shared_colours(result), ax, azimuth, elevation)


def shared_colours(result: Result) -> Polyhedron:
    wall = reaching(result.reach.without(result.dropped), result.gamut.white, result.lift_black)
    return intersection(wall if result.lift_black else above_own_black(wall), Work())


def draw_intersection(
    result: Result, solid: Polyhedron, ax: Axes | None, azimuth: float, elevation: float
) -> Axes:
    ax = style.prepared(ax)
    view = _view(np.radians(azimuth), np.radians(elevation))
    points = result.gamut.XYZ_to_rgb(solid.vertices) @ view[:2].T
    facing = solid.planes[0] @ (view[2] @ result.gamut.edges) > 0
    sides = [points[list(facet.vertices)] for facet in solid.facets]
    near, far = (list(itertools.compress(sides, chosen)) for chosen in (facing, ~facing))

    squares = _near_squares(view[2], _SQUARES)
    colours = 0.16 + 0.78 * screen.encode(squares.mean(axis=1) ** 1.6)
    for layer in (
        PolyCollection(far, fc="#eef1f5", ec="#cfd6df", lw=0.5),
        PolyCollection(list(squares @ view[:2].T), fc=colours, ec=colours, lw=0.4),
        PolyCollection(list(_near_squares(view[2], 1) @ view[:2].T), fc="none", ec="white", lw=0.9),
        PolyCollection(near, fc=(1, 1, 1, 0.1), ec=style.INK, lw=0.6, joinstyle="round"),
    ):
        ax.add_collection(layer)
    ax.margins(0.03)
    ax.autoscale_view()
    ax.set_aspect("equal")
    ax.set_axis_off()
    return ax


def _view(azimuth: float, elevation: float) -> Floats:
    """The directions right, up and towards the eye, as rows, in wall RGB."""
    eye = np.cos(elevation) * np.array([np.cos(azimuth), np.sin(azimuth), 0])
    eye[2] = np.sin(elevation)
    right = np.array([-np.sin(azimuth), np.cos(azimuth), 0])
    return np.asarray(np.stack([right, np.cross(eye, right), eye]) @ _UPRIGHT)


def _near_squares(eye: Floats, across: int) -> Floats:
    """The three faces of the unit cube that the eye sees, cut into squares, shape (k, 4, 3)."""
    cells = np.array(list(itertools.product(range(across), repeat=2)))
    face = (cells[:, None] + [(0, 0), (1, 0), (1, 1), (0, 1)]) / across
    return np.concatenate([np.insert(face, axis, eye[axis] > 0, axis=-1) for axis in range(3)])
