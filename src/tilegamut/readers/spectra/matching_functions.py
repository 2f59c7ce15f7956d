"""The observers' tables, from colour-science."""

import ast
import importlib.util
import re
import sys
import warnings
from functools import cache
from pathlib import Path

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.errors import ReadError
from tilegamut.model.observer import Observer

Table = dict[int, tuple[float, float, float]]


@cache
def matching_functions(observer: Observer) -> tuple[Floats, Floats]:
    """The wavelengths in steps of 1 nm, and x̄, ȳ and z̄ at each."""
    title = f"CIE {observer.year} {observer.degrees} Degree Standard Observer"
    table = _from_source(title) or _by_import(title)
    return np.array(list(table), dtype=np.float64), np.array(list(table.values()))


def _from_source(title: str) -> Table | None:
    """Read the table where it is written, since importing the library takes seconds."""
    try:
        spec = importlib.util.find_spec("colour")
        path = Path((spec and spec.origin) or "").parent / "colorimetry/datasets/cmfs.py"
        written = re.search(rf'"{title}": (\{{[^{{}}]*\}})', path.read_text("utf-8"))
        return dict(ast.literal_eval(written[1])) if written else None
    except (OSError, ValueError, SyntaxError):
        return None


def _by_import(title: str) -> Table:
    """For a frozen program, or a release that keeps its tables elsewhere."""
    before = set(sys.modules)
    try:
        # Importing it changes the warning filters and how NumPy prints.
        with warnings.catch_warnings(), np.printoptions():
            warnings.simplefilter("ignore")
            from colour import MSDS_CMFS
    except ImportError:
        raise ReadError("reading spectra needs a package: pip install colour-science") from None
    finally:
        # It also puts mocks in the place of plotting packages that are not installed.
        for name in set(sys.modules) - before:
            if type(sys.modules[name]).__module__ == "unittest.mock":
                del sys.modules[name]
    return dict(zip(MSDS_CMFS[title].wavelengths, MSDS_CMFS[title].values, strict=True))
