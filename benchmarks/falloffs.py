"""How well a few places show a falloff: python -m benchmarks.falloffs

Synthetic projectors are read, fitted, and asked for flat colours out to their very corners.
"""

import numpy as np

from benchmarks.markdown import table
from tests.fitting.pictures import CORNERS, FALLOFFS, WHITE, Projector, grid
from tests.fitting.test_fields import messages, shown
from tilegamut import colour_space, fit_device
from tilegamut.fitting.places.lists import place_list
from tilegamut.model.colour import delta_E_2000

WALLS, PROJECTORS = 3, 6
COLOURS = 0.03 + 0.9 * np.vstack([CORNERS, 1 - CORNERS[1:4], [0.2] * 3])


def _strange(profile, off_centre=0.2):
    """`profile` takes r, which is 1 at the furthest corner; x and y; and a form in 0–1."""

    def make(rng, _):
        x0, y0 = rng.uniform(-off_centre, off_centre, 2)
        high, depth, form = rng.choice([9 / 16, 10 / 16, 1]), rng.uniform(0.18, 0.32), rng.uniform()
        reach = np.hypot(1 + abs(x0), high * (1 + abs(y0)))
        return lambda x, y: (
            1 - depth * profile(np.hypot(x - x0, high * (y - y0)) / reach, x, y, form)
        )

    return make


# None of these is among the laws that are fitted, or had a say in them. Keep it so.
STRANGE = {
    "arctangent": _strange(lambda r, x, y, f: np.arctan((1.5 + 3 * f) * r * r) / 1.25),
    "logarithm": _strange(lambda r, x, y, f: np.log1p((2 + 8 * f) * r * r) / np.log(3 + 8 * f)),
    "smoothstep": _strange(lambda r, x, y, f: r * r * (3 - 2 * r)),
    "sinc": _strange(lambda r, x, y, f: 1 - np.sinc((0.7 + 0.3 * f) * r)),
    "sphere": _strange(lambda r, x, y, f: 1.8 * (1 - np.sqrt(1 - (0.7 + 0.2 * f) * r * r))),
    "cosh": _strange(lambda r, x, y, f: (np.cosh((2 + 3 * f) * r) - 1) / np.cosh(2 + 3 * f), 0.1),
    "tanh and ramp": _strange(lambda r, x, y, f: np.tanh(1.6 * r) ** 2 + 0.3 * (f - 0.5) * y),
    "spot in a frame": _strange(
        lambda r, x, y, f: 0.6 * (1 - (1 + (3 + 3 * f) * r * r) ** -2) + 0.2 * (x**4 + y**4)
    ),
    "ridge": _strange(lambda r, x, y, f: 0.7 * np.sin((1 + f / 2) * x) ** 2 + 0.3 * np.abs(y) ** 3),
    "mottled": _strange(
        lambda r, x, y, f: r * r + 0.03 * np.sin(3 * x + 6 * f) * np.cos(2.5 * y + 9 * f), 0.1
    ),
}


def figures(falloff, seed, places, patches):
    """A wall's mean and worst ΔE2000, how uneven white is, and whether it has doubts."""
    colours = COLOURS @ colour_space("sRGB").gamut(120).edges
    projectors = [Projector([*seed, number], falloff) for number in range(PROJECTORS)]
    pairs = [(one, fit_device(one.read(places, patches))) for one in projectors]
    light = np.concatenate([shown(*pair, colours) for pair in pairs], axis=1)
    medians = np.median(light, axis=1)
    errors = delta_E_2000(light, medians[:, None], medians[4])
    white = 100 * (light[4, :, 1].max() / light[4, :, 1].min() - 1)
    has_note = any(messages(device, "falloff-uncertain") for _, device in pairs)
    return errors.mean(), errors.max(), white, has_note


def row(name, falloffs, places, patches=CORNERS):
    mean, worst, white, has_note = np.transpose(
        [
            figures(falloff, (kind, wall), places, patches)
            for kind, falloff in enumerate(falloffs.values())
            for wall in range(WALLS)
        ]
    )
    noted = (f"{has_note[some].sum():.0f} of {some.sum()}" for some in (white > 3, white <= 3))
    uneven = (f"{np.median(white):.1f} %", f"{white.max():.1f} %")
    kinds = "Usual" if falloffs is FALLOFFS else "Strange"
    return [kinds, name, f"{mean.max():.2f}", f"{worst.max():.1f}", *uneven, *noted]


def main():
    rows = [
        row("9", FALLOFFS, grid(3)),
        row("9, 10 % in", FALLOFFS, grid(3, 0.1)),
        row("9, a sixth in", FALLOFFS, grid(3, 1 / 6)),
        row("9, white alone", FALLOFFS, grid(3), WHITE),
        *(row(str(count), STRANGE, place_list(count)) for count in (9, 13, 25)),
    ]
    headings = ["Falloffs", "Places", "Mean ΔE2000", "Worst", "White uneven by, median", "At most"]
    print(table([*headings, "Noted, of walls over 3 %", "Noted, of the others"], rows))


if __name__ == "__main__":
    main()
