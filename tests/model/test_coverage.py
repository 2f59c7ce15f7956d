import numpy as np
import pytest

from tilegamut import Gamut
from tilegamut.errors import OptionError
from tilegamut.model.coverage import coverage
from tilegamut.model.spaces import colour_space

SRGB = colour_space("sRGB").gamut(100)


def test_a_space_covers_itself_and_smaller_ones():
    assert coverage(SRGB, "sRGB") == pytest.approx(1)
    assert coverage(colour_space("Rec. 2020").gamut(), "sRGB") == pytest.approx(1)


@pytest.mark.parametrize("own", ["sRGB", "Adobe RGB"])
def test_agrees_with_counting_random_chromaticities(own):
    gamut = colour_space(own).gamut()
    target = colour_space("Display P3").gamut().edges
    even_in_uv = target / (target @ [1, 15, 3])[:, None]
    samples = np.random.default_rng(0).dirichlet([1, 1, 1], 400_000) @ even_in_uv
    share = (gamut.XYZ_to_rgb(samples) >= 0).all(axis=1).mean()
    assert coverage(gamut, "Display P3") == pytest.approx(share, abs=2e-3)


def test_the_order_of_the_primaries_does_not_matter():
    swapped = Gamut(SRGB.black, SRGB.blue, SRGB.green, SRGB.red)
    assert coverage(swapped, "P3") == pytest.approx(coverage(SRGB, "P3"))


def test_a_lifted_black_costs_coverage():
    assert 0.8 < coverage(Gamut(*SRGB.array + SRGB.white / 100), "sRGB") < 0.99


def test_primaries_that_are_no_light_or_are_flat_cover_nothing():
    assert coverage(Gamut(*-SRGB.array), "sRGB") == 0
    assert coverage(Gamut(SRGB.black, SRGB.red, SRGB.red, SRGB.blue), "sRGB") < 1e-12


def test_an_unknown_space_is_refused():
    with pytest.raises(OptionError, match="sRGB"):
        coverage(SRGB, "NTSC")
