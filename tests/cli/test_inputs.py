import argparse

import numpy as np

from tests.readers import samples
from tilegamut.cli.inputs import add_input_arguments, load_devices


def test_a_single_npy_is_mapped_whatever_its_name(tmp_path):
    wall = np.array([samples.LEFT, samples.RIGHT], dtype=np.float32)
    (path := tmp_path / "pixels.bin").write_bytes(samples.npy(wall))
    add_input_arguments(parser := argparse.ArgumentParser())
    loaded = load_devices(parser.parse_args([str(path)]))
    assert isinstance(loaded, np.memmap)
    np.testing.assert_array_equal(loaded, wall)
    assert len(load_devices(parser.parse_args([str(path), str(path)]))) == 4
