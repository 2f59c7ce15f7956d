import json

import pytest

from tests.exporters.walls import solved
from tilegamut import Result
from tilegamut.errors import ReadError


def edited(**changes):
    return json.dumps(json.loads(solved("plain").to_json()) | changes)


def test_loads_however_an_editor_saved_it(tmp_path):
    for encoding in ("utf-8-sig", "utf-16"):
        (tmp_path / "result.json").write_text(edited(), encoding, newline="\r\n")
        assert Result.load(tmp_path) == solved("plain")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format_version": 4}, "Upgrade"),
        ({"dropped": [2]}, "drops a device"),
        ({"gamut": dict.fromkeys(["black", "red", "green", "blue"], (1, 1, 1))}, "flat"),
        ({"gamut": {}}, "lacks 'black'"),
        ({"devices": []}, r"result-devices\.npy"),
        ({"export": {"range": "tv"}}, "range"),
        ({"export": 3}, "not a result"),
    ],
)
def test_a_damaged_file_is_refused_by_name(tmp_path, changes, message):
    (tmp_path / "result.json").write_text(edited(**changes))
    with pytest.raises(ReadError, match=message) as caught:
        Result.load(tmp_path / "result.json")
    assert str(tmp_path) in str(caught.value)
