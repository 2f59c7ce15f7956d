"""Walls with known answers: black and white by HiGHS, and the volume by SCIP.

Those named after a file in examples/ are real readings; the rest are synthetic.
"""

import json
from pathlib import Path

import numpy as np

CASES = {
    case["name"]: {**case, "devices": np.array(case["devices"])}
    for case in json.loads((Path(__file__).parent / "data/reference-cases.json").read_text())
}
