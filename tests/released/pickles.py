import pickle
from pathlib import Path

import pytest


def unpickled(name):
    pytest.importorskip("numpy._core.numeric", reason="the samples hold arrays from NumPy 2")
    file = Path(__file__).parents[1] / f"data/format-1/pickles/{name}.pickle"
    return pickle.loads(file.read_bytes())
