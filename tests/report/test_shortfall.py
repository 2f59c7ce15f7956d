"""The page, the notebook and the printed summary of a synthetic wall with residuals."""

import re
from dataclasses import replace
from functools import cache

from tests.bent import bent_wall
from tests.exporters.crosstalk import leaky
from tilegamut import optimize_gamut, report_html
from tilegamut.cli.summary import summary
from tilegamut.model.readings import Fit
from tilegamut.report.seamless import wording
from tilegamut.report.seamless.unevenness import wall_figures
from tilegamut.result.summary.residuals import rounded_up


@cache
def solved():
    first, second = bent_wall(2)
    first = replace(first, name="<left>", fit=Fit(0.1, 0.5, 0.27, 1.34))
    return optimize_gamut([first, replace(second, residual=None)], white="D65")


def test_the_page_promises_no_less_than_the_shortfall():
    result, page = solved(), report_html(solved())
    promised = float(re.search(r"Largest mismatch.*?→ ([\d.]+)<", page)[1])
    assert 0 < result.shortfall.worst <= promised < result.shortfall.worst + 0.1
    notice = re.search("The match is not exact.*", page)[0]
    assert "&lt;left&gt;" in notice and "p1" not in notice and "<left>" not in page
    assert "0.27 on average and 1.34 at worst" in notice
    assert re.search("0.27\xa0/\xa01.3</td><td>yes</td>", page) and "<td>no</td>" in page


def test_the_summary_and_the_notebook_state_it():
    result = solved()
    stated = float(re.search(r"Shortfall .* ([\d.]+) at worst \(<left>\)", summary(result))[1])
    assert stated == round(result.shortfall.worst, 2) > 0
    assert f"{stated:.2f} at worst" in result._repr_html_()
    plain = optimize_gamut([replace(each, residual=None) for each in result.devices])
    assert "Shortfall" not in summary(plain) and "not exact" not in plain._repr_html_()


def test_a_wall_with_maps_promises_no_zero():
    result = leaky(2.5)[1]
    after = {row[0]: row[2] for row in wording.table(result, wall_figures(result)).rows}
    assert float(after["Largest shortfall of any colour"]) >= result.shortfall.worst > 0
    assert float(after["Largest ΔE2000"]) > 0


def test_a_small_error_is_not_rounded_away():
    assert [rounded_up(error) for error in (0, 0.001, 0.5, 0.51)] == ["0.0", "0.1", "0.5", "0.6"]
