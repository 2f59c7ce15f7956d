"""Draw the README's picture: python docs/images/make_before_after.py [FILE.png]"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

from tilegamut import optimize_gamut
from tilegamut.report.plots import plot_wall
from tilegamut.synthetic import same_model_wall

result = optimize_gamut(same_model_wall(12), white="D65")

figure = Figure((9, 2.9))
for left, corrected in ((0.01, False), (0.51, True)):
    plot_wall(result, figure.add_axes((left, 0.28, 0.48, 0.63)), grid="4x3", corrected=corrected)
    for place, scene in enumerate(("mid grey", "red", "green", "blue")):
        ax = figure.add_axes((left + 0.122 * place, 0.11, 0.114, 0.15))
        plot_wall(result, ax, grid="4x3", scene=scene, corrected=corrected)
        ax.set_title("", loc="left")
caption = "A prediction for a synthetic wall of 12 projectors. Both sides have the same exposure."
figure.text(0.01, 0.03, caption, size=8.5, color="#5b6675")

target = sys.argv[1] if len(sys.argv) > 1 else Path(__file__).with_name("before-after.png")
figure.savefig(target, dpi=140, metadata={"Software": None}, pil_kwargs={"optimize": True})
