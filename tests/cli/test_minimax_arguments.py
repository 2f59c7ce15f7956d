import argparse

import pytest

from tilegamut.cli.minimax_arguments import add_minimax_arguments, minimax_options
from tilegamut.errors import OptionError
from tilegamut.model.gamut import CORNER_NAMES


def options(*arguments):
    parser = argparse.ArgumentParser()
    add_minimax_arguments(parser)
    return minimax_options(parser.parse_args(arguments))


def test_only_what_was_given_is_passed_on():
    assert options() == {}
    assert options("--target", "Rec. 709", "--target-luminance", "90", "--common-chromaticity") == {
        "target": "Rec. 709",
        "target_luminance": 90,
        "common_chromaticity": True,
    }


def test_explicit_corners():
    corners = [[0, 0, 0], [41, 21, 2], [36, 72, 12], [18, 7, 95]]
    assert options("--target", "0,0,0 41,21,2; 36,72,12 18,7,95") == {"target": corners}


def test_a_corner_s_own_quality_overrides_the_general_one_in_any_order():
    given = options("--quality", "Red=1,-1,0", "--quality", "euclidean")["quality"]
    assert given == dict.fromkeys(CORNER_NAMES, "euclidean") | {"red": [1, -1, 0]}


def test_weights_accumulate():
    given = options("--weights", "red=2, white=5", "--weights", "black=1")
    assert given == {"weights": {"red": 2, "white": 5, "black": 1}}


@pytest.mark.parametrize(
    "arguments", [("--weights", "red"), ("--weights", "red=1,5"), ("--target", "1,2,3")]
)
def test_bad_text_names_its_flag(arguments):
    with pytest.raises(OptionError, match=arguments[0]):
        options(*arguments)
