import json

import numpy as np
import pytest

from tests.readers.layout_files import corners_in, encoded, image, ramps
from tilegamut import GamutWarning, Layout, OptionError, ReadError, read_layout, read_masks

pytestmark = pytest.mark.filterwarnings("error::tilegamut.GamutWarning")

GRID = Layout.grid(2, 2, overlap=0.2)
NAMES = ["top left", "top right", "bottom left", "bottom right"]
RAMP = np.minimum(np.linspace(0, 5, 129), 1)


def png(light):
    return image(encoded(light))


def with_opacity(colour, opacity):
    return image(np.dstack([np.full_like(opacity, colour)] * 3 + [opacity]))


@pytest.fixture
def folder(save):
    def folder(write=png, file="{}.png"):
        for index, name in enumerate(NAMES):
            path = save(write(ramps(index % 2, 2, index // 2, 2)), "masks/" + file.format(name))
        return path.parent

    return folder


def error_of(layout):
    across, down = [RAMP[::-1], RAMP] * 2, [RAMP[::-1]] * 2 + [RAMP] * 2
    expected = [np.outer(*pair) for pair in zip(down, across, strict=True)]
    return np.abs(np.array(layout.masks)[..., 0] - expected).max()


@pytest.mark.parametrize(
    ("write", "file", "tolerance"),
    [
        (png, "{}.PNG", 0.012),
        (png, "{}_mask.png", 0.012),
        (lambda light: image(encoded(light, kind=np.uint16)), "{}.png", 0.005),
        (lambda light: image(encoded(light, kind=np.uint16), "TIFF"), "{}.tif", 0.005),
        (lambda light: image(np.int32(encoded(light, kind="u2")), "PPM"), "{}.pgm", 0.005),
        (lambda light: image(np.float32(light), "TIFF"), "{}.tiff", 0.005),
        (lambda light: b"Pf 320 180 -1\n" + light[::-1].astype("<f4").tobytes(), "{}.pfm", 0.005),
        (lambda light: image(encoded(light), "BMP", "RGB"), "{}.bmp", 0.012),
        (lambda light: image(encoded(light), "GIF"), "{}.gif", 0.012),
        *((lambda x, m=m: image(encoded(x), mode=m), "{}.png", 0.012) for m in ("P", "LA", "RGBA")),
        (lambda light: with_opacity(255, encoded(light)), "{}.png", 0.012),
        (lambda light: with_opacity(0, 255 - encoded(light)), "{}.png", 0.012),
        (lambda light: image(np.dstack([encoded(light)] * 4)), "{}.png", 0.012),
    ],
)
def test_kinds_of_image(folder, write, file, tolerance):
    layout = read_masks(folder(write, file), GRID, devices=NAMES)
    assert layout.names == tuple(NAMES)
    assert error_of(layout) < tolerance


@pytest.mark.parametrize(
    ("write", "gamma"),
    [(png, 1), (lambda light: image(encoded(light, 1)), None), (lambda x: png(x[::-1]), None)],
)
def test_a_wrong_gamma_or_a_flip_is_noticed(folder, write, gamma):
    with pytest.warns(GamutWarning, match="masks: .*add up to.*--mask-gamma"):
        read_masks(folder(write), GRID, devices=NAMES, gamma=gamma)


def test_masks_may_dim_the_whole_wall(folder):
    layout = read_masks(folder(lambda light: png(0.6 * light)), GRID, devices=NAMES)
    assert layout.masks[0].max() == pytest.approx(0.6, abs=0.01)


def test_json_names_its_masks(folder, save):
    folder(lambda light: image(encoded(light, 1)))
    pictures = {
        name: {"corners": corners.tolist(), "mask": f"masks\\{name}.png"}
        for name, corners in zip(NAMES, corners_in(GRID), strict=True)
    }
    path = save(json.dumps({"mask_gamma": 1, **pictures}))
    assert error_of(read_layout(path)) < 0.012
    assert read_layout(path, masks=False).masks is None
    assert error_of(read_layout(path, masks=folder())) < 0.012
    with pytest.raises(OptionError, match="none are taken"):
        read_layout(path, masks=False, mask_gamma=2)


def test_faults(folder, save):
    with pytest.raises(ReadError, match=r"masks: .*devices="):
        read_masks(folder(), GRID)
    with pytest.raises(ReadError, match=r"masks: has no mask for other.*other\.png"):
        read_masks(folder(), GRID, devices=[*NAMES[:3], "other"])
    with pytest.raises(OptionError, match="gamma"):
        read_masks(folder(), GRID, devices=NAMES, gamma=0)
    for write, message in [(lambda x: png(x)[:99], "damaged"), (lambda x: png(0 * x), "black")]:
        with pytest.raises(ReadError, match=rf"top left\.png: is {message}"):
            read_masks(folder(write), GRID, devices=NAMES)
    save("", "masks/top left.bmp")
    with pytest.raises(ReadError, match="could each be the mask of top left"):
        read_masks(folder(), GRID, devices=NAMES)
