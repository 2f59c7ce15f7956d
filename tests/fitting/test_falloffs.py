"""Falloffs that nine places can tell apart, and those that they cannot."""

import numpy as np
import pytest

from tests.fitting.pictures import Projector, grid
from tests.fitting.test_fields import EVERYWHERE, messages, white_error
from tilegamut import fit_device


def narrow_spot(rng, _):
    x0, y0 = rng.uniform(-0.24, 0.24, 2)
    return lambda x, y: 0.72 + 0.28 / (1 + ((x - x0) ** 2 + (0.5625 * (y - y0)) ** 2) / 0.64) ** 1.5


def framed(power):
    """Whatever the power, it is 18 % down at 5 % from each edge."""
    return lambda *_: lambda x, y: np.prod(1 - 0.18 * np.abs([x / 0.9, y / 0.9]) ** power, axis=0)


@pytest.mark.parametrize("seed", range(4))
def test_a_narrow_hot_spot_off_the_centre_is_evened_out(seed):
    projector = Projector(seed, narrow_spot)
    assert white_error(projector, fit_device(projector.read(grid(3)))) < 0.015


def test_pictures_that_read_alike_draw_a_note_and_more_places_tell_them_apart():
    gentle, steep = (Projector(0, framed(power)) for power in (2, 4))
    readings = gentle.read(grid(3))
    np.testing.assert_allclose(steep.read(grid(3)).XYZ, readings.XYZ)
    whites = [one.shows(np.ones(3), EVERYWHERE) for one in (gentle, steep)]
    assert np.ptp(whites[0] / whites[1]) > 0.1

    (note,) = fit_device(readings).findings[-1:]
    assert (note.code, note.is_note) == ("falloff-uncertain", True)
    assert "--places 13" in note.remedy
    for projector in (gentle, steep):
        device = fit_device(projector.read(grid(5)))
        assert white_error(projector, device) < 0.015
        assert not messages(device, "falloff-uncertain")


@pytest.mark.parametrize("seed", range(4))
def test_an_ordinary_lens_draws_no_note(seed):
    device = fit_device(Projector(seed, "lens", 0.25).read(grid(3)))
    assert not messages(device, "falloff-uncertain")
