import pytest

from tests.late_boosts import BLACK, EDGES, GREENISH
from tilegamut import Gamut, GamutWarning, WhiteBoost, minimax_gamut, optimize_gamut

LATE = WhiteBoost(Gamut(BLACK, *(BLACK + EDGES)), GREENISH @ EDGES, [0, 0.85, 1], [0, 0, 1])


def lost(result):
    return [finding for finding in result.findings if finding.code == "boost-lost"]


def test_a_targets_white_that_costs_the_boost_draws_a_warning_whose_remedy_works():
    with pytest.warns(GamutWarning) as caught:
        dim = minimax_gamut([LATE, LATE], keep_boost=True)
    bright = minimax_gamut([LATE, LATE], keep_boost=True, white="average")
    (finding,) = lost(dim)
    assert str(finding) in [str(each.message) for each in caught]
    assert "--white average" in finding.remedy
    assert f"{dim.white[1]:.4g}, against {bright.white[1]:.4g}" in finding.message
    assert bright.white[1] > 0.98 * LATE.white[1]
    assert not lost(bright)


@pytest.mark.filterwarnings("ignore::tilegamut.GamutWarning")
def test_a_given_white_gets_a_note_and_only_if_the_average_would_help():
    assert lost(optimize_gamut([LATE, LATE], keep_boost=True, white="D65"))[0].is_note
    assert not lost(optimize_gamut([LATE, LATE.gamut], keep_boost=True, white="D65"))
