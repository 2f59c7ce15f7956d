import io

import numpy as np
import pytest

from tests.exporters.programs import run
from tests.exporters.walls import colours, solved
from tilegamut import optimize_gamut
from tilegamut.exporters import export
from tilegamut.model.adaptation import bradford
from tilegamut.readers import read_devices
from tilegamut.synthetic import mixed_wall

D50 = [0.9642, 1, 0.8249]


@pytest.mark.parametrize(
    "options", [{}, {"white": "D93"}, {"white": "D65", "black": [0.9, 0.7, 1.6]}], ids=str
)
def test_littlecms_computes_the_walls_colours_black_included(tmp_path, options):
    result = optimize_gamut(mixed_wall(3), **options)
    export(result, tmp_path, formats="icc", content_gamma=2.4)
    values = colours(100)
    lines = "".join(f"{r} {g} {b}\n" for r, g, b in 255 * values)
    output = run("transicc", "-n", "-t1", f"-i{tmp_path}/wall.icc", "-o*XYZ", input=lines.encode())
    expected = result.gamut.rgb_to_XYZ(values**2.4) @ bradford(result.gamut.white, D50).T
    np.testing.assert_allclose(np.loadtxt(io.BytesIO(output)) / 100, expected, atol=6e-5)


def test_pillow_reads_its_tags(tmp_path):
    cms = pytest.importorskip("PIL.ImageCms")
    result = export(solved("plain"), tmp_path, formats="icc", source="sRGB").result
    profile = cms.getOpenProfile(str(tmp_path / "wall.icc")).profile
    assert (profile.device_class, profile.version, profile.is_matrix_shaper) == ("mntr", 4.3, True)
    assert profile.luminance[0][1] == pytest.approx(result.gamut.white[1], abs=1e-4)
    assert "the wall expects sRGB" in profile.profile_description


def test_it_reads_back_as_the_common_gamut(tmp_path):
    result = export(solved("plain"), tmp_path, formats="icc").result
    (device,) = read_devices(tmp_path / "wall.icc")
    np.testing.assert_allclose(device.gamut.array, result.gamut.array, atol=0.02)
