import pytest

from tilegamut.readers import read_devices


@pytest.fixture
def save(tmp_path):
    def save(content, name="wall.dat"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(save):
    """Read content from a file whose name says nothing of its format."""
    return lambda content, **options: read_devices(save(content), **options)
