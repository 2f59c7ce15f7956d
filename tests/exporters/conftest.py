import pytest

from tests.exporters.seamless_walls import export_and_warnings, seamless


@pytest.fixture(scope="session")
def keystone(tmp_path_factory):
    """The default export of a lopsided wall of 2 × 2."""
    folder = tmp_path_factory.mktemp("keystone")
    return export_and_warnings(seamless("keystone")[1], folder)[0]


@pytest.fixture(scope="session")
def boosted(tmp_path_factory):
    """The export of two projectors with white boosts, and its warnings."""
    folder = tmp_path_factory.mktemp("boosted")
    return export_and_warnings(seamless("boosted")[1], folder, formats="cube,glsl")
