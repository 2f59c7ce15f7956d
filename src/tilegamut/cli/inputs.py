"""The arguments that name measurement files, shared by the commands that read them."""

import argparse

from tilegamut.model.arrays import Floats
from tilegamut.model.device import Device


def add_input_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="measurement files or folders")


def load_devices(args: argparse.Namespace) -> list[Device] | Floats:
    """Read the devices. A single .npy file comes back as a memory-mapped (n, 4, 3) array."""
    from tilegamut.readers import read_devices

    return read_devices(*args.files)
