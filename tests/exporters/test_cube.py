import re

import numpy as np
import pytest

from tests.exporters.programs import file_processor, through, through_ffmpeg
from tests.exporters.walls import CODE, KINDS, SIGNALS, colours, solved
from tilegamut.exporters import export
from tilegamut.exporters.numbers import decimal, fixed, unit_rows
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.gamut import CORNER_RGB


def baked(kind, folder, **options):
    written = export(solved(kind), folder, formats="cube", **options)
    cube = folder / "a.cube"
    return cube, written.result.correction("a"), written.baking_errors[cube]


def test_has_the_form_that_every_reader_takes(tmp_path):
    cube, correction, error = baked("curves", tmp_path)
    form = rb"(# [ -~]{1,246}\n)+LUT_3D_SIZE 33\n([01]\.\d{6} [01]\.\d{6} [01]\.\d{6}\n){35937}"
    assert re.fullmatch(form, cube.read_bytes())
    assert "gamma 2.2, full range" in cube.read_text()
    assert str(error) in cube.read_text()
    rows = np.loadtxt(cube, comments=("#", "LUT"))
    np.testing.assert_allclose(rows[[32, 32 * 33, 32 * 33**2]], correction(np.eye(3)), atol=6e-7)


@pytest.mark.parametrize(
    ("kind", "signal"),
    [
        *((kind, {}) for kind in KINDS if kind != "tinted boost"),
        *(("curves", signal) for signal in SIGNALS[1:]),
    ],
    ids=str,
)
def test_opencolorio_finds_the_baking_error_that_is_reported(tmp_path, kind, signal):
    cube, correction, reported = baked(kind, tmp_path, **signal)
    values = correction.signal.to_range(colours())
    codes = np.abs(through(file_processor(cube), values) - correction(values)) / CODE
    assert codes.max() == pytest.approx(reported.worst_codes, rel=0.35)
    assert codes.mean() == pytest.approx(reported.mean_codes, rel=0.5)
    assert reported.worst_delta_E < 2


def test_a_cube_keeps_a_tinted_boosts_white_and_a_larger_one_rounds_off_less(tmp_path):
    values, worst = np.vstack([np.ones(3), 1 - 0.2 * colours()]), []
    for size in 33, 65:
        cube, correction, _ = baked("tinted boost", tmp_path / str(size), cube_size=size)
        shown = correction.shown(through(file_processor(cube), values))
        errors = delta_E_2000(shown, correction.target(values), correction.target(values[0]))
        assert errors[0] < 0.01
        assert errors.mean() < 0.5
        worst.append(errors.max())
    assert worst[1] < worst[0]


def test_ffmpeg_applies_it_as_opencolorio_does(tmp_path):
    cube, correction, reported = baked("curves", tmp_path)
    values = np.rint(colours() * 65535) / 65535
    applied = through_ffmpeg(cube, values)
    assert np.abs(applied - correction(values)).max() / CODE < 1.35 * reported.worst_codes
    np.testing.assert_allclose(applied, through(file_processor(cube), values), atol=2 / 65535)


def test_video_white_is_exact_although_it_falls_between_nodes(tmp_path):
    cube, correction, _ = baked("plain", tmp_path, range="video")
    white = correction.signal.to_range(CORNER_RGB[7:])
    assert np.abs(through(file_processor(cube), white) - correction(white)).max() < 0.1 * CODE


def test_a_larger_table_is_more_exact(tmp_path):
    errors = [baked("plain", tmp_path / str(n), cube_size=n)[2].worst_codes for n in (2, 17, 49)]
    assert errors[0] > errors[1] > 2 * errors[2]


def test_numbers_are_those_that_printf_gives():
    values = np.vstack([np.random.default_rng(0).random((999, 3)), [0.9999996, 1, 1e-7]])
    assert unit_rows(values).decode() == "".join(f"{r:f} {g:f} {b:f}\n" for r, g, b in values)


def test_nothing_rounds_to_minus_zero():
    assert unit_rows(np.array([-1e-17, -0.0, 1 + 1e-15])) == b"0.000000 0.000000 1.000000\n"
    assert (decimal(-1e-17), fixed(-1e-17, 2), decimal(100)) == ("0.0", "0.00", "100.0")
