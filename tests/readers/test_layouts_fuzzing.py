"""Seeded mutation of layout files: nothing but a ReadError may come out."""

import json
import random

import pytest

from tests.readers import layout_files as files
from tests.readers.fuzzing import _mutated
from tests.readers.layout_files import PAIR, mesh_of
from tilegamut import Layout, ReadError, read_layout

WARPS = {name: mesh_of(corners, 3, 3) for name, corners in PAIR.items()}
MASK = files.image(files.encoded(files.ramps(0, 2, size=(16, 9))))
PARTS = files.mpcdi_parts(WARPS, alphas=dict.fromkeys(PAIR, MASK))
WRITTEN = {
    "screen": [0, 0, 1, 1],
    "aspect": "3:1",
    "ring": False,
    "projectors": [
        {"name": name, "corners": corners.tolist(), "resolution": [64, 36], "mask": "mask.png"}
        for name, corners in PAIR.items()
    ],
}
STORED = {"gamut": {}, "method": "exact", "layout": Layout.from_warps(WARPS).to_dict()}
ODD_VALUES = (None, True, -1, 0, 0.5, 1e-300, 1e11, 1e308, 10**400, "", "a", "\ud800", [], {})


def with_odd_value(data, chance):
    """Changed bytes seldom leave valid JSON."""
    if not (data and isinstance(data, list | dict)) or chance.random() < 0.1:
        return chance.choice([*ODD_VALUES, [data], {"corners": data}])
    key, copy = (
        chance.choice(list(data) if isinstance(data, dict) else range(len(data))),
        data.copy(),
    )
    copy[key] = with_odd_value(data[key], chance)
    return copy


def mutant_json(save, chance):
    data = chance.choice([WRITTEN, STORED, STORED["layout"]])
    if chance.random() < 0.3:
        return save(_mutated(json.dumps(data).encode(), chance))
    return save(json.dumps(with_odd_value(data, chance)))


def mutant_warp(save, chance):
    return save(_mutated(files.pfm(WARPS["left"]), chance), "warps/left.pfm").parent


def mutant_mpcdi(save, chance):
    if chance.random() < 0.25:
        return save(_mutated(files.zipped(PARTS), chance))
    victim = chance.choice([*PARTS, *["mpcdi.xml"] * 4])
    data = PARTS[victim].encode() if victim == "mpcdi.xml" else PARTS[victim]
    return save(files.zipped(PARTS | {victim: _mutated(data, chance)}))


@pytest.mark.parametrize("mutant", [mutant_json, mutant_warp, mutant_mpcdi])
def test_mutated_files_are_read_or_refused(save, mutant, count=70):
    save(MASK, "mask.png")
    read = 0
    for case in range(count):
        path = mutant(save, random.Random(case))
        try:
            layout = read_layout(path)
        except ReadError as error:
            assert str(path.parent) in str(error), case
        else:
            assert Layout.from_dict(json.loads(json.dumps(layout.to_dict(), allow_nan=False)))
            read += 1
    assert count / 50 < read < count / 2
