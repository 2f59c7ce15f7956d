import numpy as np
import pytest

from tests.exporters.programs import file_processor, through
from tests.exporters.walls import solved
from tilegamut import BakingError, export
from tilegamut.exporters.baking import baking_warnings
from tilegamut.model.colour import delta_E_2000


@pytest.mark.filterwarnings("ignore:A table of")
@pytest.mark.parametrize("options", [{}, {"cube_size": 49, "range": "video", "source": "sRGB"}])
def test_the_stated_error_covers_a_boosts_light_greys(tmp_path, options):
    written = export(solved("tinted boost"), tmp_path, formats="cube", **options)
    correction, cube = written.result.correction("a"), tmp_path / "a.cube"
    player, random = file_processor(cube), np.random.default_rng(0)
    greys = np.outer(np.linspace(0, 1, 1000), np.ones(3))
    signals, worst = np.vstack([greys, random.uniform(0.8, 1, (20000, 3))]), 0
    for spread in 0.006, 0.002, 0.0005, 0:  # the peaks are sharp, so look again around the worst
        values = correction.signal.to_range(signals)
        shown = correction.shown(through(player, values))
        errors = delta_E_2000(shown, correction.target(values), written.result.white)
        worst, poorest = max(worst, errors.max()), signals[errors.argsort()[-200:]]
        signals = np.clip(random.normal(poorest.repeat(50, axis=0), spread), 0, 1)
    assert 0.99 * worst < written.baking_errors[cube].worst_delta_E < 1.15 * worst


def test_only_visible_errors_draw_a_warning():
    errors = {"a.cube": BakingError(30, 1, 1.9), "b.cube": BakingError(9, 1, 3.2)}
    (text,) = baking_warnings(errors, 33)
    assert all(part in text for part in ("b.cube", "3.2", "--cube-size", "CLF"))
    assert "a.cube" not in text
    assert not baking_warnings({"a.cube": errors["a.cube"]}, 33)
