"""A simulated calibration, in which Argyll's LUT profiles stand in for real displays."""

import contextlib
import io
from typing import NamedTuple

import numpy as np

from tests.exporters.programs import file_processor, run, through
from tilegamut import Readings, Result, patches_for
from tilegamut.analysis.verification.verification import Verification
from tilegamut.cli.main import main
from tilegamut.readers import read_readings

# The file's header and colprof's options. A display profile takes a minute or two.
_USUAL = ('DEVICE_CLASS "DISPLAY"\nCOLOR_REP "RGB_XYZ"', "-qm -bn -ax")
# Seconds, as it has no inverse table and no shaper curves. It needs thousands of patches, and even
# then strays by up to ΔE2000 2.4 near black.
_QUICK = ('DEVICE_CLASS "INPUT"\nCOLOR_REP "XYZ_RGB"', "-qm -bn -al -ua -r0.1 -ni -np -no")


class Outcome(NamedTuple):
    exit_code: int
    verification: Verification


class StandIn:
    """One display, as Argyll models it from a file or readings. A profile in `folder` is reused."""

    def __init__(self, file, folder, *, quick=False):
        (readings,) = [file] if isinstance(file, Readings) else read_readings(file)
        self.name, self._folder = readings.name, folder
        self.white = readings.at([1, 1, 1])[1]
        self._profile = folder / f"{self.name}.icc"
        table = np.column_stack([readings.rgb, readings.XYZ / self.white])
        header, options = _QUICK if quick else _USUAL
        if not self._profile.exists():
            self._profile.with_suffix(".ti3").write_text(_cgats(f"CTI3\n{header}", table))
            run("colprof", *options.split(), self._profile.with_suffix(""))

    def show(self, signals):
        """The XYZ in cd/m² that fakeread reads for these signals."""
        chart = self._folder / "chart"
        chart.with_suffix(".ti1").write_text(_cgats('CTI1\nCOLOR_REP "RGB"', signals))
        run("fakeread", self._profile, chart)
        rows = chart.with_suffix(".ti3").read_text().split("BEGIN_DATA\n")[1].split("END_DATA")[0]
        return np.loadtxt(io.StringIO(rows))[:, 4:7] * self.white / 100


def check_colours():
    """A 6×6×6 grid, 21 greys and 200 seeded random colours."""
    grid = np.indices((6, 6, 6)).reshape(3, -1).T / 5
    greys = np.linspace(0, 1, 21)[:, None] * np.ones(3)
    colours = np.vstack([grid, greys, np.random.default_rng(0).random((200, 3))])
    return np.unique(np.rint(255 * colours), axis=0) / 255


def calibrate(files, folder, *options):
    """Run `tilegamut optimize` and return the folder of corrections."""
    out = folder / "corrections"
    formats = "--format", "cube,clf"
    code, _ = _command("optimize", *files, "--out", out, *formats, "--force", *options)
    assert code == 0
    return out


def refine(displays, corrections, random, count=128):
    """Read the patches of `patches --for` through the cubes, and refine in place."""
    colours = patches_for(Result.load(corrections), count)
    file = corrections.parent / "round.csv"
    measure(displays, file, colours, corrections, ".cube", random)
    code, text = _command("refine", corrections, file, "--out", corrections, "--force")
    assert code == 0
    return text


def measure(displays, file, colours, corrections=None, suffix=None, random=None):
    """Write a CSV of readings, taken through the exports with this suffix, if there is one.

    With `random`, the meter misreads each of X, Y and Z by 0.2 %.
    """
    lines = ["device,R,G,B,X,Y,Z"]
    for display in displays:
        sent = colours
        if suffix:
            sent = through(file_processor(corrections / f"{display.name}{suffix}"), colours)
        XYZ = display.show(np.clip(sent, 0, 1))
        XYZ = XYZ * random.normal(1, 0.002, XYZ.shape) if random else XYZ
        for row in np.column_stack([colours, XYZ]):
            lines.append(",".join([display.name, *(f"{value:.6f}" for value in row)]))
    file.write_text("\n".join(lines) + "\n")
    return file


def check(displays, corrections, suffix, colours=None):
    """Measure the check colours and run `tilegamut verify`."""
    colours = check_colours() if colours is None else colours
    file = measure(displays, corrections.parent / "after.csv", colours, corrections, suffix)
    code, text = _command("verify", corrections / "result.json", file, "--json")
    return Outcome(code, Verification.from_json(text))


def _command(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as text:
        return main(list(map(str, arguments))), text.getvalue()


def _cgats(header, table):
    fields = ["SAMPLE_ID", "RGB_R", "RGB_G", "RGB_B", "XYZ_X", "XYZ_Y", "XYZ_Z"]
    fields = fields[: 1 + table.shape[1]]
    rows = (
        " ".join([str(number), *(f"{100 * value:.6f}" for value in row)])
        for number, row in enumerate(table, 1)
    )
    lines = [header, f"NUMBER_OF_FIELDS {len(fields)}", "BEGIN_DATA_FORMAT", " ".join(fields)]
    lines += ["END_DATA_FORMAT", f"NUMBER_OF_SETS {len(table)}", "BEGIN_DATA", *rows, "END_DATA\n"]
    return "\n".join(lines)
