import numpy as np
import pytest

from tilegamut.errors import OptionError
from tilegamut.model.tone import ToneCurve

SIGNALS = np.linspace(0, 1, 17)


def test_samples_of_a_power_give_a_plain_gamma():
    assert ToneCurve.from_samples(0.5 + 80 * SIGNALS**2.4) == ToneCurve(2.4)


def test_other_samples_are_met_and_inverted():
    light = np.sin(SIGNALS * np.pi / 2) ** 3
    curve = ToneCurve.from_samples(light)
    np.testing.assert_allclose(curve.signal_to_drive(SIGNALS), light, atol=1e-12)
    np.testing.assert_allclose(curve.drive_to_signal(light), SIGNALS, atol=1e-12)
    assert curve.mid_gamma == pytest.approx(1.5)


@pytest.mark.parametrize("arguments", [(0,), (np.nan,), (2.2, (0, 0.6, 0.5, 1)), (2.2, (0.1, 1))])
def test_bad_curves(arguments):
    with pytest.raises(OptionError):
        ToneCurve(*arguments)
