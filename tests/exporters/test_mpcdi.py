import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from tests.exporters.players import read_mpcdi
from tests.exporters.seamless_walls import SIZE, seamless
from tests.exporters.walls import named
from tests.rooms import dome_meshes
from tilegamut import Layout, export, optimize_gamut, read_layout
from tilegamut.synthetic import same_model_wall


def regions_for(tmp_path, layout, names="abcdef", **options):
    devices = named(same_model_wall(len(layout)), names)
    export(optimize_gamut(devices, layout=layout), tmp_path, formats="mpcdi", **options)
    return read_mpcdi(tmp_path / "wall.mpcdi")[1]


def test_it_has_all_that_the_readers_ask_for(keystone):
    path = keystone.files[0].with_name("wall.mpcdi")
    root = ElementTree.fromstring(read_mpcdi(path)[0])
    assert [root.get(key) for key in ("profile", "version", "level")] == ["2d", "1.0", "2"]
    assert root.get("date")
    (buffer,) = root.find("display")
    shape = int(buffer.get("Xresolution")) / int(buffer.get("Yresolution"))
    assert shape == pytest.approx(seamless("keystone")[1].layout.aspect, rel=0.01)
    assert [region.get("id") for region in buffer] == ["p1", "p2", "p3", "p4"]
    for region, files in zip(buffer, root.find("files"), strict=True):
        for keys in (("Xresolution", "Yresolution"), ("xResolution", "yResolution")):
            assert tuple(int(region.get(key)) for key in keys) == SIZE
        assert [region.get(key) for key in ("x", "y", "xsize", "ysize")] == ["0", "0", "1", "1"]
        for key in ("path", "interpolation", "geometricUnit", "originof3DData"):
            assert files.findtext(f"geometryWarpFile/{key}")
        assert files.findtext("alphaMap/bitDepth") == files.findtext("betaMap/bitDepth") == "8"
    with zipfile.ZipFile(path) as archive:
        assert archive.testzip() is None


def test_warps_put_each_pixel_where_the_room_has_it(keystone):
    room = seamless("keystone")[0]
    path = keystone.files[0].with_name("wall.mpcdi")
    own = np.dstack(np.meshgrid(*(np.linspace(0, 1, count) for count in SIZE))).reshape(-1, 2)
    for index, region in enumerate(read_mpcdi(path)[1].values()):
        found = room.in_pictures(region["warp"][..., :2].reshape(-1, 2))[index]
        assert np.abs(found - own).max() < 1e-6


def test_pympcdi_gets_its_warps_top_row_first(tmp_path):
    layout = Layout.grid(1, 2, overlap=0.2)
    warp = regions_for(tmp_path, layout, resolution=(16, 9), player="PyMPCDI")["a"]["warp"]
    assert warp[::-1][0, 0].tolist() == [0, 0, 0]


def test_a_ring_wraps_between_two_pixels(tmp_path):
    regions = regions_for(tmp_path, Layout.grid(3, overlap=0.2, ring=True), resolution=(32, 18))
    across = np.array([region["warp"][0, :, 0] for region in regions.values()])
    assert across.min() >= 0 and across.max() <= 1
    assert np.allclose(np.diff(across) % 1, 1 / (3 * 0.8) / 31, atol=1e-6)
    assert read_layout(tmp_path / "wall.mpcdi").ring


def test_unused_nodes_stay_unused_and_dark_at_the_layouts_own_resolutions(tmp_path):
    meshes = dome_meshes(3, side=9)[:2]
    meshes[1][:3, :3] = np.nan
    regions = regions_for(tmp_path, Layout.from_warps(meshes, resolutions=[(40, 30), (33, 33)]))
    assert regions["a"]["alpha"].shape == (30, 40, 3) and np.isfinite(regions["a"]["warp"]).all()
    warp, alpha = regions["b"]["warp"], regions["b"]["alpha"]
    assert np.allclose(warp[::4, ::4, :2], meshes[1], atol=1e-6, equal_nan=True)
    assert not alpha[:8, :8].any() and alpha[20, 20].all()


def test_names_stay_text_and_members_stay_safe(tmp_path):
    names = ['../<a href="x">--é&', "two\nlines", "two\\nlines"]
    layout = replace(Layout.grid(3, overlap=0.2), resolutions=[(16, 9)] * 3)
    assert list(regions_for(tmp_path, layout, names)) == [names[0], names[2] + "-2", names[2]]
    with zipfile.ZipFile(tmp_path / "wall.mpcdi") as archive:
        members = archive.namelist()
    assert len(set(members)) == 10
    assert all(name.isascii() and name.replace(".", "_", 1).isidentifier() for name in members)
