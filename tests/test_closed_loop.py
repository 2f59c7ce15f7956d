import pytest

from tests.closed_loop import StandIn, calibrate, check
from tests.exporters.programs import need, opencolorio


@pytest.fixture(scope="module")
def acers(measurements, tmp_path_factory):
    need("colprof", "fakeread")
    opencolorio()
    folder = tmp_path_factory.mktemp("acers")
    files = [measurements / f"acer-xb271hu-{unit}.ti3" for unit in "ab"]
    return [StandIn(file, folder, quick=True) for file in files], calibrate(files, folder)


@pytest.mark.parametrize("suffix", [".cube", ".clf"])
def test_the_corrected_acers_match(acers, suffix):
    verification = check(*acers, suffix).verification
    assert verification.between.mean < 0.5
    assert verification.between.worst < 2
    assert all(device.mean < 0.5 for device in verification.devices)
    assert not verification.uncorrected


def test_the_uncorrected_acers_do_worse_and_fail(acers):
    exit_code, verification = check(*acers, None)
    assert verification.between.mean > 1
    assert verification.between.worst > 2
    assert verification.uncorrected
    assert exit_code == 1
