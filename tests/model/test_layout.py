import pickle

import numpy as np
import pytest

from tests.rooms import Room, dome_meshes
from tilegamut import Layout, OptionError
from tilegamut.common.grids import nodes, pixel_centres
from tilegamut.model.layout.blend import Blend

SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]
PLACES = np.random.default_rng(0).random((500, 2))


def shares(layout, places):
    cover = Blend(layout).cover(places)
    table = np.zeros((len(layout), len(places)))
    for index, rows in cover.rows():
        table[index, cover.place[rows]] = cover.share[rows]
    return table


def test_a_grid_fills_row_by_row_from_the_top_left():
    layout = Layout.grid(3, 2, overlap=(0.2, 0.1))
    assert layout.to_wall(0, [0, 0]) == pytest.approx([0, 0])
    assert layout.to_wall(2, [1, 0]) == pytest.approx([1, 0])
    assert layout.to_wall(5, [1, 1]) == pytest.approx([1, 1])
    assert layout.to_wall(4, [0, 0]) == pytest.approx(layout.to_wall(0, [0.8, 0.9]))
    assert layout.aspect == pytest.approx(16 / 9 * 2.6 / 1.9)


def test_a_ring_closes():
    layout = Layout.grid(4, overlap=0.2, ring=True)
    assert layout.to_picture(0, layout.to_wall(3, [0.9, 0.5])) == pytest.approx([0.1, 0.5])
    assert shares(layout, np.array([[0.1 / 3.2, 0.5]]))[:, 0] == pytest.approx([0.5, 0, 0, 0.5])


@pytest.mark.parametrize("room", [Room.grid(keystone=0.05), Room(dome_meshes())])
def test_places_agree_with_an_independent_inverse(room):
    layout = room.layout
    for index, expected in enumerate(room.in_pictures(PLACES)):
        inside = (np.abs(expected - 0.5) < 0.49).all(axis=1)
        found = layout.to_picture(index, PLACES)
        assert found[inside] == pytest.approx(expected[inside], abs=2e-3)
        assert layout.to_wall(index, found[inside]) == pytest.approx(PLACES[inside], abs=1e-9)
        outside = ~(np.abs(expected - 0.5) < 0.51).all(axis=1)
        assert not (np.abs(found[outside] - 0.5) < 0.5).all(axis=1).any()


@pytest.mark.parametrize(
    "layout",
    [
        Layout.grid(3, 2, overlap=0.15),
        Layout.grid(4, overlap=0.6),
        Layout.grid(2, overlap=0.3, ring=True),
        Room.grid(keystone=0.04).layout,
        Room(dome_meshes()).layout,
    ],
)
def test_the_blend_adds_up_to_one_and_has_no_steps(layout):
    line = np.linspace([0.1, 0.25], [0.9, 0.7], 20_000)
    table = shares(layout, line)
    assert table.sum(axis=0) == pytest.approx(1)
    assert np.abs(np.diff(table)).max() < 0.005


def test_heights_above_the_floor_are_turned_over():
    corners = np.array([[[0, 3], [4, 3], [4, 1], [0, 1]], [[3, 5], [7, 5], [7, 3], [3, 3]]])
    layout = Layout.from_corners(corners)
    assert layout.to_wall(0, [0, 1]) == pytest.approx([0, 1])
    assert layout.aspect == pytest.approx(7 / 4)


@pytest.mark.parametrize("turns", range(4))
def test_a_projector_on_its_side_or_upside_down_is_not_turned_over(turns):
    corners = np.roll(np.multiply(SQUARE, [2, 3]), turns, axis=0)
    assert Layout.from_corners([corners]).to_wall(0, SQUARE) == pytest.approx(corners / [2, 3])


def test_a_warp_that_jumps_at_the_end_of_the_content_makes_a_ring():
    grid = Layout.grid(3, overlap=0.2, ring=True)
    warps = [grid.to_wall(index, nodes(17, 5)) for index in range(3)]
    layout = Layout.from_warps([np.dstack([warp[..., 0] % 1, warp[..., 1]]) for warp in warps])
    assert layout.ring
    assert layout.aspect == pytest.approx(grid.aspect, rel=1e-5)
    assert shares(layout, PLACES) == pytest.approx(shares(grid, PLACES), abs=1e-5)


def test_a_fine_warp_is_kept_small():
    fine = 0.1 + 0.8 * nodes(960, 540) + 0.05 * np.sin(3 * nodes(960, 540)[..., ::-1])
    layout = Layout.from_warps([fine.astype(np.float32)])
    assert layout.pictures[0].mesh.shape == (129, 129, 2)
    assert np.abs(layout.to_wall(0, nodes(960, 540)) - fine).max() < 1e-5


def test_unused_nodes_light_nothing_and_the_blend_fades_before_them():
    grid = Layout.grid(2, overlap=0.5)
    warps = [grid.to_wall(index, nodes(41, 41)) for index in range(2)]
    warps[0][:20, 31:] = np.nan
    table = shares(Layout.from_warps(warps), np.linspace([0.3, 0.2], [0.7, 0.2], 4001))
    assert table.sum(axis=0) == pytest.approx(1)
    assert not table[0, 2001:].any()
    assert np.abs(np.diff(table)).max() < 0.005


def test_masks_keep_their_shape_and_are_scaled_to_add_up():
    across = pixel_centres(200, 50)[..., 0]
    masks = [0.9 * np.clip(5 * each, 0, 1) for each in (1 - across, across)]
    layout = Layout.grid(2, overlap=0.2).with_masks(masks)
    line = layout.to_wall(0, [[0.5, 0.5], [0.85, 0.5], [0.95, 0.5]])
    assert shares(layout, line)[0] == pytest.approx([1, 0.75, 0.25], abs=1e-3)


def test_pictures_find_their_devices_by_name():
    layout = Layout.from_corners({"Left_1": SQUARE, "right": np.add(SQUARE, [1, 0])})
    assert layout.matched(["RIGHT", "left 1"], 2).names == ("right", "Left_1")
    assert layout.matched(None, 2) == layout
    with pytest.raises(OptionError, match=r"no picture for middle.*no readings for its right"):
        layout.matched(["left 1", "middle"], 2)
    with pytest.raises(OptionError, match="6 pictures, but the readings are of 5 devices"):
        Layout.grid(3, 2).matched(list("abcde"), 5)


def test_a_layout_is_stored_whole():
    meshes = dome_meshes(side=9)
    meshes[1][0, 0] = np.nan
    layout = Layout.from_warps(dict(zip("abcdef", meshes, strict=True)), resolutions=[(8, 6)] * 6)
    layout = layout.with_masks([np.full((4, 4), 200, np.uint8)] * 6).trimmed(0.01)
    again = pickle.loads(pickle.dumps(layout))
    assert again == layout != layout.trimmed(0)
    assert np.array_equal(shares(again, PLACES), shares(layout, PLACES))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Layout.grid(0, 2), "whole numbers"),
        (lambda: Layout.grid(2.5, 2), "whole numbers"),
        (lambda: Layout.grid(3, 2, overlap=15), "such as 0.15"),
        (lambda: Layout.grid(3, 2, overlap=(0.1, 0.1, 0.1)), "pair"),
        (lambda: Layout.grid(1, overlap=0.1, ring=True), "overlap itself"),
        (lambda: Layout.from_corners({"a": [[0, 0], [1, 0], [0, 1], [1, 1]]}), "'a'.*order"),
        (lambda: Layout.from_corners([[[0, 0], [1, 0], [2, 0], [3, 0]]]), "picture 0.*order"),
        (lambda: Layout.from_corners([[[0, 0], [1, 0], [1, np.nan], [0, 1]]]), "order"),
        (lambda: Layout.from_corners([SQUARE[:3]]), "shape"),
        (lambda: Layout.from_corners([]), "at least one"),
        (lambda: Layout.from_corners("wall.json"), "list or a dict"),
        (lambda: Layout.from_corners([SQUARE], ring=True), "screen"),
        (lambda: Layout.from_corners([SQUARE], screen=[0, 0, 0, 1]), "width"),
        (lambda: Layout.from_warps([np.zeros((5, 5, 2))]), "flat"),
        (lambda: Layout.from_warps([np.full((5, 5, 2), np.nan)]), "empty"),
        (lambda: Layout.from_warps([np.abs(nodes(9, 9) - [0.5, 0])]), "folded"),
        (lambda: Layout.from_warps([np.zeros((5, 2))]), "shape"),
        (lambda: Layout.grid(2).with_masks([np.ones((4, 4))]), "1 picture"),
        (lambda: Layout.grid(1).with_masks([np.zeros((4, 4))]), "somewhere lit"),
        (lambda: Layout.grid(1).trimmed(2), "such as 0.02"),
    ],
)
def test_bad_layouts_are_refused_with_a_remedy(make, words):
    with pytest.raises(OptionError, match=words):
        make()
