"""Draw the README's picture: python docs/images/make_before_after.py [FILE.png]"""

import sys
from pathlib import Path

from tilegamut import Layout, optimize_gamut, read_devices
from tilegamut.report.plots import before_after_figure

devices = read_devices(Path(__file__).parents[2] / "examples/blended-hall.csv")
result = optimize_gamut(devices, white="D65", layout=Layout.grid(3, 2, overlap=0.15))
figure = before_after_figure(result, caption="A prediction for a simulated wall of 6 projectors.")

target = sys.argv[1] if len(sys.argv) > 1 else Path(__file__).with_name("before-after.png")
figure.savefig(target, dpi=140, metadata={"Software": None}, pil_kwargs={"optimize": True})
