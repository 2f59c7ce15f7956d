"""Run exports through programs that we did not write."""

import shutil
import subprocess

import numpy as np
import pytest


def need(*programs):
    for program in programs:
        if not shutil.which(program):
            pytest.skip(f"{program} is not installed")


def run(*command, **options):
    need(command[0])
    done = subprocess.run(list(map(str, command)), capture_output=True, check=False, **options)
    assert done.returncode == 0, (done.stdout, done.stderr)
    return done.stdout


def opencolorio():
    return pytest.importorskip("PyOpenColorIO", reason="OpenColorIO is not installed")


def file_processor(path):
    ocio = opencolorio()
    ocio.ClearAllCaches()
    transform = ocio.FileTransform(str(path))
    if path.suffix == ".cube":
        transform.setInterpolation(ocio.INTERP_TETRAHEDRAL)
    return ocio.Config.CreateRaw().getProcessor(transform)


def through(processor, values):
    """Apply with OpenColorIO's default settings, fast approximate powers included."""
    pixels = np.array(values, dtype=np.float32, order="C")
    processor.getDefaultCPUProcessor().applyRGB(pixels)
    return pixels.astype(np.float64)


def through_ffmpeg(cube, values):
    """Apply `lut3d` to 16-bit pixels. Returns values in 0–1."""
    pixels = np.rint(np.asarray(values) * 65535).astype("<u2")
    raw = ["-f", "rawvideo", "-pix_fmt", "rgb48le"]
    arguments = [*raw, "-s", f"{len(pixels)}x1", "-i", "-", "-vf", f"lut3d={cube.name}", *raw, "-"]
    output = run("ffmpeg", "-v", "error", *arguments, input=pixels.tobytes(), cwd=cube.parent)
    return np.frombuffer(output, "<u2").reshape(-1, 3) / 65535
