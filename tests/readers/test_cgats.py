import re

import numpy as np
import pytest

from tests.readers.samples import CORNERS, D50, LEFT, assert_wall, cgats, codes, ti3, xyY
from tilegamut.errors import ReadError
from tilegamut.model.colour import XYZ_to_Lab
from tilegamut.model.readings import Readings

TI3 = ti3()
WHITE = CORNERS.at(1)
HEAD = TI3[: TI3.index("\nBEGIN_DATA_FORMAT")]


def calibration(middle):
    return (
        "CAL\nBEGIN_DATA_FORMAT\nRGB_I RGB_R RGB_G RGB_B\nEND_DATA_FORMAT\n"
        f"BEGIN_DATA\n0 0 0 0\n0.5 {middle} 0.5 0.5\n1 1 1 1\nEND_DATA\n"
    )


def as_fields(values, fields, **options):
    return cgats(Readings("", CORNERS.rgb, values), fields=fields, **options)


SAME_DEVICE = {
    "clean": TI3,
    "CRLF and tabs": TI3.replace(" ", "\t").replace("\n", "\t\r\n"),
    "UTF-16": TI3.encode("utf-16"),
    "lower case": TI3.lower(),
    "doubled quotes": TI3.replace('"', '""'),
    "quoted lines": re.sub(r'(?m)^(\w+) "(.*)"$', r'"\1 ""\2"""', TI3),
    "tripled quotes": re.sub(r'(?m)^(\w+) "(.*)"$', r'\1\t"""\2"""\t\t', TI3),
    "through a spreadsheet": TI3.replace(" ", ",").replace("\n", ",,\n"),
    "German spreadsheet": TI3.replace(" ", ";").replace(".", ","),
    "decimal commas": TI3.replace(".", ","),
    "no optional keywords": re.sub(r"(DEVICE_CLASS|NORMALIZED).*\n", "", TI3),
    "arguments": TI3.replace(
        "CTI3", 'CTI3\nBEGIN_ARGYLL_COLPROF_ARGS\n-v -C "x\nEND_ARGYLL_COLPROF_ARGS'
    ),
    "comments": TI3.replace("\n2 ", " # black\n# a comment\n2 "),
    "wrapped rows": re.sub(r"(?m)^(\d \S+ \S+ \S+) ", r"\1\n", TI3),
    "named samples": re.sub(r"(?m)^(\d) ", r'"patch #\1" ', TI3),
    "extra tables": TI3 + calibration(0.5) + cgats(scale=3),
    "RGB on 0-1": ti3(full=1),
    "not normalised": cgats(head=HEAD.replace("YES", "NO"), full=100),
    "Lab": as_fields(
        XYZ_to_Lab(CORNERS.XYZ / WHITE[1], D50), "LAB_L LAB_A LAB_B", head=HEAD, full=100
    ),
}


@pytest.mark.parametrize("way", SAME_DEVICE)
def test_each_way_of_saving_gives_absolute_units(read, way):
    devices = read(SAME_DEVICE[way])
    assert_wall(devices, ["wall"])
    assert codes(devices[0]) == ["gamma-assumed"]


@pytest.mark.parametrize(
    "text", [cgats(), as_fields(list(map(xyY, CORNERS.XYZ)), "XYY_X XYY_Y XYY_CAPY")]
)
def test_other_cgats_is_not_rescaled(read, text):
    devices = read(text)
    assert_wall(devices, ["wall"])
    assert "unit-unstated" in codes(devices[0])


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (TI3 + calibration(0.45), "calibration-loaded"),
        (TI3.replace("CTI3", "CTI3\nNUMBER_OF_SETS 6"), "patch-count"),
        (TI3 + TI3, "table-skipped"),
    ],
)
def test_remarks(read, text, code):
    (device,) = read(text)
    np.testing.assert_allclose(device.gamut.array, LEFT)
    assert code in codes(device)


REFUSED = {
    "line 7, column XYZ_Y: '-nan": cgats().replace("24.3", "-nan(ind)"),
    "line 7, column XYZ_Y: the cell is empty": cgats().replace(" ", "\t").replace("24.3", ""),
    "line 7: has 6 values for 7 fields": cgats().replace(" 24.3", ""),
    "cut short": TI3[:-30],
    "line 4: LUMINANCE_XYZ_CDM2": re.sub('CDM2 ".*"', 'CDM2 "bright"', TI3),
    "list of patches to measure": TI3.replace("CTI3", "CTI1"),
    "no table with": TI3.replace("XYZ_", "SPEC_"),
    "scanner": TI3.replace("DISPLAY", "INPUT"),
}


@pytest.mark.parametrize("message", REFUSED)
def test_faults_are_refused_with_their_place(read, message):
    with pytest.raises(ReadError, match=f"wall.dat.*{message}"):
        read(REFUSED[message])
