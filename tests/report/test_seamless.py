"""The report on walls with maps, against rooms whose light is computed independently."""

import io
import re
from functools import cache

import numpy as np
import pytest

from tests.report.walls import Parsed, result_of
from tests.rooms import Room
from tests.wall_readings import (
    as_readings,
    light_of,
    quietly,
    room_and_devices,
    solved,
    unread,
)
from tilegamut import Layout, drop_devices, optimize_gamut, places_to_read, report_html, verify
from tilegamut.common.grids import pixel_centres
from tilegamut.correction.content_on_wall import uncorrected
from tilegamut.report import plots
from tilegamut.report.grid import as_grid
from tilegamut.report.picture import wall_pictures
from tilegamut.report.seamless import pictures, wording
from tilegamut.report.seamless.unevenness import wall_figures

WHITE_AND_BLACK = np.array([[1.0, 1, 1], [0, 0, 0]])


@pytest.fixture(autouse=True)
def small_pictures(monkeypatch):
    monkeypatch.setattr(pictures, "_PIXELS", 6000)


@cache
def smooth_page():
    result = solved(smooth=0.1)
    places = np.array([place[:2] for place in places_to_read(result)])
    light = light_of(room_and_devices()[0], result.apply, places)
    light[0, 0] *= 0.8
    return report_html(result, verification=verify(result, as_readings(light, places)))


def test_the_figures_before_are_those_of_the_room():
    room, figures = room_and_devices()[0], wall_figures(solved())
    places = room.places(3000, clear=0.001)
    white, black = light_of(room, lambda _, frame: frame, places, WHITE_AND_BLACK)[..., 1]
    assert figures.before.black.evenness == pytest.approx(black.min() / black.max(), rel=0.03)
    assert figures.before.black.mean == pytest.approx(black[:3000].mean(), rel=0.03)
    # A blend only mixes the projectors, so white is at its extremes where one stands alone.
    is_alone = (np.abs(room.in_pictures(places) - 0.5) < 0.5).all(axis=2).sum(axis=0) == 1
    assert figures.before.white.most == pytest.approx(white[is_alone].max(), rel=0.01)
    assert figures.before.white.least == pytest.approx(white[is_alone].min(), rel=0.03)
    assert figures.after.white.evenness == pytest.approx(1, abs=1e-4)
    assert figures.after.spread.worst.max() < 0.01 < 5 < figures.before.spread.worst.max()


def test_the_pictures_have_the_walls_shape_and_its_bands():
    room, result = room_and_devices()[0], solved()
    black = wall_pictures(result, as_grid(None, 4), ["black"])["Black"]
    height, width = black.before.shape[:2]
    assert width / height == pytest.approx(result.layout.aspect, rel=0.03)
    at = room.in_pictures(pixel_centres(width, height).reshape(-1, 2))
    counts = (np.abs(at - 0.5) < 0.5).all(axis=2).sum(axis=0).reshape(height, width)
    assert np.array_equal(black.before[..., 3] > 0, counts > 0)
    one, two, four = (np.median(black.before[counts == count, 1]) for count in (1, 2, 4))
    assert 15 < one < two - 8 < four - 16
    assert np.ptp(black.after[counts > 0, :3]) <= 1


def test_a_grid_arranges_a_wall_that_has_no_layout():
    result = quietly(optimize_gamut, room_and_devices()[1][:3])
    row, square = (
        wall_pictures(result, as_grid(grid, 3), ["white"])["White"] for grid in ("3x1", "2x2")
    )
    assert (row.aspect, square.aspect) == pytest.approx((16 / 3, 16 / 9))
    assert np.ptp(row.before[..., 1]) > 20
    assert np.ptp(row.after, axis=(0, 1)).max() <= 1
    assert square.after[-1, [0, -1], 3].tolist() == [255, 0]


def test_the_page_says_what_is_shown_and_how_far_it_is_known():
    result, page = solved(smooth=0.1), Parsed(smooth_page())
    assert not re.search(r"\b(nan|inf|None)\b|unknown", page.words)
    assert [tag for tag, _ in page.tags].count("img") == 6
    for words in (
        "with a plain blend",
        "same exposure",
        "hatched",
        "root mean square",
        "of its picture",
    ):
        assert words in page.words
    room = room_and_devices()[0]
    white = light_of(room, result.apply, room.places(2000)[:1800], WHITE_AND_BLACK[:1])[0, :, 1]
    gain = float(re.search(r"That gains ([\d.]+) %", page.words)[1]) / 100
    assert gain == pytest.approx(white.mean() / solved().white[1] - 1, abs=0.01)
    assert page.row("Largest ΔE2000 apart from the slow change") == ["–", "0.0"]
    levels = room.projectors[0].light(np.ones(3), pixel_centres(400, 400))[..., 1]
    falloff = [row for row in page.rows if row[0] == "p1"][-1][2]
    assert float(falloff[:-2]) / 100 == pytest.approx(1 - levels.min() / levels.max(), abs=0.02)


def test_the_page_names_the_place_that_failed():
    page, place = Parsed(smooth_page()), places_to_read(solved(smooth=0.1))[0]
    assert "The corrected wall failed its check" in page.words
    assert f"worst at across {place.across:.3g}, down {place.down:.3g}, lit by p1." in page.words
    failed = [row for row in page.rows if row[-1].startswith("✗")]
    assert [row[1:3] for row in failed] == [["p1", "White"]]


def test_any_shape_shows_its_own_white_before_correction():
    devices = result_of("shapes above their own black").devices
    room = quietly(optimize_gamut, devices, layout=Layout.grid(4), method="fast").room
    centres = np.array([room.layout.to_wall(index, [0.5, 0.5]) for index in range(4)])
    shown = uncorrected(room, np.ones((4, 3)), centres)
    assert shown == pytest.approx(np.array([device.white for device in devices]), rel=1e-4)


def test_a_device_without_places_leaves_evenness_unknown():
    room, devices = room_and_devices()
    mixed = quietly(optimize_gamut, [unread(devices[0]), *devices[1:]], layout=room.layout)
    assert wording.key_figure(mixed, wall_figures(mixed)).value == "Unknown"
    assert "unknown for 1 device. p1 was read at one spot" in Parsed(mixed._repr_html_()).words
    assert "unknown" not in solved()._repr_html_()


def test_unlifted_blacks_add_up_in_the_contrast():
    room, result = room_and_devices()[0], solved(lift_black=False)
    light = light_of(room, result.apply, room.places(2000)[:1800], WHITE_AND_BLACK)
    contrast = Parsed(result._repr_html_()).row("Contrast")[0][:-2].replace(",", "")
    assert float(contrast) == pytest.approx(np.divide(*light[..., 1].mean(axis=1)), rel=0.03)


def test_a_dropped_projector_is_drawn_but_not_counted():
    room = Room.grid(2, 1, boost=0.3)
    room.projectors[1].primaries *= 0.5
    result = quietly(drop_devices, room.devices(noise=0), 1, layout=room.layout, white="D65").result
    figures = wall_figures(result)
    assert figures.after.white.evenness > 0.999
    assert "matched part" in wording.key_figure(result, figures).label
    after = wall_pictures(result, as_grid(None, 2), ["white"])["White"].after
    assert after[0, -1, 1] < after[0, 0, 1] - 10


def test_the_figure_for_a_readme_has_six_pictures():
    figure = plots.before_after_figure(solved(), caption="A $simulated$ wall.")
    assert [len(ax.images) for ax in figure.axes] == [1] * 6
    assert re.fullmatch(r"Black, after \(brightened \d+ times\)", figure.axes[3].get_title("left"))
    figure.savefig(io.BytesIO(), format="png")
