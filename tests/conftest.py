import gc
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]

# Collecting cycles as often as Python does by default would slow the tests.
gc.set_threshold(50_000)


def pytest_collection_finish():
    gc.freeze()  # the modules and the tests themselves live to the end


@pytest.fixture(scope="session")
def examples():
    return ROOT / "examples"


@pytest.fixture(scope="session")
def measurements():
    """Other people's measurement files, which may not be copied into the project."""
    folder = ROOT.parent / "shared" / "measurements"
    if not folder.is_dir():
        pytest.skip("the third-party measurement files are not beside this checkout")
    return folder
