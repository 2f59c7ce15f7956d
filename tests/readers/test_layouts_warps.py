import tracemalloc

import numpy as np
import pytest

from tests.readers.layout_files import PAIR, UNIT, corners_in, is_pair, mesh_of, pfm
from tilegamut import GamutWarning, OptionError, ReadError, read_layout

pytestmark = pytest.mark.filterwarnings("error::tilegamut.GamutWarning")


@pytest.fixture
def folder(save):
    def folder(write=pfm, **sizes):
        paths = [save(write(mesh_of(one, **sizes)), f"w/{name}.pfm") for name, one in PAIR.items()]
        return paths[0].parent

    return folder


@pytest.mark.parametrize(
    "write",
    [
        pfm,
        lambda mesh: pfm(mesh, "PF\n{} {}\n1\n", ">"),
        lambda mesh: pfm(mesh, "PF\r\n{} {}\r\n-1.000000\r\n"),
        lambda mesh: pfm(mesh, "PF\n# by 3 4\n{}\n{} #\n-1,0 # little\n"),
        lambda mesh: pfm(mesh, "PF {} {} -1 "),
        lambda mesh: pfm(mesh, "PF\r{} {}\r-1\r"),
        lambda mesh: pfm(mesh) + b"\r\n",
    ],
)
def test_headers(folder, write):
    assert is_pair(read_layout(folder(write)))


@pytest.mark.parametrize("byte", b"\n\r #")
def test_data_that_starts_like_a_line_end(folder, byte):
    def write(mesh):
        data = bytearray(pfm(mesh))
        data[-12 * 7 * 5] = byte  # the least digits of the first value
        return bytes(data)

    assert is_pair(read_layout(folder(write)), 1e-4)


def test_other_files_are_passed_over(folder, save):
    path = folder()
    (path / "right.pfm").rename(path / "Right.PFM")
    for name in ("notes.txt", "._left.pfm", "left.png", "old/left.pfm"):
        save("other", f"w/{name}")
    save(b"Pf\n2 2\n-1\n" + bytes(16), "w/left.valid.pfm")
    assert is_pair(read_layout(path, devices=["left", "right"]))
    save("broken", "w/spare.pfm")
    assert is_pair(read_layout(path, exclude="spare"))


@pytest.mark.parametrize("flip", ["rows", "content", "both"])
def test_flips(folder, flip):
    def write(mesh):
        mesh = mesh[::-1] if flip != "content" else mesh
        return pfm(mesh * [1, -1] + [0, 1] if flip != "rows" else mesh)

    assert is_pair(read_layout(folder(write), flip=flip))
    if flip != "both":
        with pytest.warns(GamutWarning, match="mirrored.*--flip"):
            unflipped = read_layout(folder(write))
        assert read_layout(folder(write), flip="none") == unflipped


@pytest.mark.parametrize("filler", [np.nan, np.inf, 0, -1])
def test_unused_nodes(folder, filler):
    def write(mesh):
        mesh[:2, -2:] = filler
        return pfm(mesh)

    layout = read_layout(folder(write))
    assert is_pair(layout, 1e-5)
    depths = layout.pictures[0].depth_in_use(UNIT)
    assert (depths > 0).tolist() == [True, False, True, True]


def test_a_ring_is_known_by_its_jump(save):
    for index in range(3):
        mesh = mesh_of(UNIT * [0.4, 1] + [index / 3, 0])
        path = save(pfm(np.dstack([mesh[..., 0] % 1, mesh[..., 1]])), f"p{index}.pfm")
    layout = read_layout(path.parent)
    assert layout.ring
    assert corners_in(layout)[2, :2, 0] == pytest.approx([2 / 3, 2 / 3 + 0.4])


def test_a_warp_for_each_pixel_is_held_one_at_a_time(save):
    data = pfm(mesh_of(PAIR["left"], 800, 450))
    path, *_ = (save(data, f"p{index}.pfm") for index in range(6))
    read_layout(path.parent, exclude=[f"p{index}" for index in range(5)])  # for its imports
    tracemalloc.start()
    layout = read_layout(path.parent)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5 * len(data)
    assert layout.resolutions == ((800, 450),) * 6
    assert np.abs(corners_in(layout) - PAIR["left"]).max() < 1e-5


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (lambda mesh: pfm(mesh * [3000, 1000]), "pixels or metres.*from 0 to 1"),
        (lambda mesh: pfm(mesh * [6, 2]), "pixels or metres"),
        (lambda mesh: pfm(mesh * np.nan), "empty"),
        (lambda mesh: pfm(mesh)[:-5], "cut short"),
        (lambda mesh: pfm(mesh) + b"123456", "longer than its header"),
        (lambda mesh: pfm(mesh, "PF\n99999 99999\n-1\n"), "at most"),
        (lambda mesh: b"", "no PFM"),
    ],
)
def test_bad_warps(folder, write, message):
    with pytest.raises(ReadError, match=rf"left\.pfm.*{message}"):
        read_layout(folder(write))


def test_warps_from_minus_one_to_one_are_noticed(folder):
    with pytest.warns(GamutWarning, match="outside the wall.*from 0 to 1"):
        read_layout(folder(lambda mesh: pfm(2 * mesh - 1)))


def test_wrong_paths_and_options(folder, tmp_path):
    for path, message in [
        (folder() / "left.pfm", "give the folder"),
        (tmp_path, "holds no PFM"),
        (tmp_path / "absent", "cannot be read"),
    ]:
        with pytest.raises(ReadError, match=f"{path.name}.*{message}"):
            read_layout(path)
    with pytest.raises(OptionError, match="rows, content"):
        read_layout(folder(), flip=True)


def test_the_real_dome_is_not_mirrored(measurements):
    dome = measurements.parent / "layouts/dome"
    layout = read_layout(dome)
    assert layout.names == tuple(f"p{index}" for index in range(1, 7))
    assert layout.aspect == pytest.approx(1, abs=0.1)
    with pytest.warns(GamutWarning, match="mirrored"):
        read_layout(dome, flip="rows")
