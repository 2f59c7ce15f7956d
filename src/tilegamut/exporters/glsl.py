"""A GLSL function, to paste into a shader. Several devices' functions can share one shader."""

import textwrap
from collections.abc import Iterable, Sequence

import numpy as np

from tilegamut.common.arrays import Floats
from tilegamut.exporters.numbers import decimal
from tilegamut.model.shared_boost import SharedBoost
from tilegamut.model.signal import Signal
from tilegamut.model.stages import Boost, Stages

_FILE = """\
{comments}// Needs GLSL 1.30, or ES 3.00 with highp.
{helpers}
vec3 tilegamut_{identifier}(vec3 signal) {{
{body}
}}
"""
_POSITION = """
// How many steps of the table lie below x.
float {function}(float x) {{
{table}
    int low = 0, high = {steps};
    while (high - low > 1) {{
        int middle = (low + high) / 2;
        if (x < knots[middle]) high = middle; else low = middle;
    }}
    return float(low) + clamp((x - knots[low]) / max(knots[high] - knots[low], 1e-12), 0.0, 1.0);
}}
"""


def glsl_file(remarks: Sequence[str], identifier: str, stages: Stages) -> bytes:
    """Define `vec3 tilegamut_<identifier>(vec3 signal)`."""
    shader = _Shader(identifier)
    shader.decode(stages.signal)
    if stages.to_wall is not None:
        shader.assign(f"clamp({_mat3(stages.to_wall)} * c, 0.0, 1.0)")
    if stages.shared_boost:
        shader.add_boost(stages.shared_boost)
    shader.assign(f"{_mat3(stages.to_device[:, :3])} * c + {_vec3(stages.to_device[:, 3])}")
    if stages.boost:
        shader.remove_boost(stages.boost)
    shader.encode(stages)
    return _FILE.format(
        comments="".join(f"// {line}\n" for line in remarks),
        helpers="".join(shader.helpers),
        identifier=identifier,
        body=textwrap.indent("\n".join(shader.lines), "    "),
    ).encode("ascii")


class _Shader:
    """Statements that work on the colour `c`, and the functions that they call."""

    def __init__(self, identifier: str) -> None:
        self._identifier = identifier
        self.lines: list[str] = []
        self.helpers: list[str] = []

    def assign(self, expression: str) -> None:
        self.lines.append(f"c = {expression};")

    def decode(self, signal: Signal) -> None:
        black, white = signal.levels()
        full = f"(signal - {decimal(black)}) / {decimal(white - black)}" if black else "signal"
        self.lines.append(f"vec3 c = clamp({full}, 0.0, 1.0);")
        transfer = signal.transfer
        gamma = f"vec3({decimal(transfer.gamma)})"
        if transfer.offset:
            base = f"(c + {decimal(transfer.offset)}) / {decimal(1 + transfer.offset)}"
            toe = f"c * {decimal(transfer.toe_slope)}"
            self.assign(f"mix({toe}, pow({base}, {gamma}), step({decimal(transfer.knee)}, c))")
        elif transfer.black:
            light = f"pow(mix(vec3({decimal(transfer.lift)}), vec3(1.0), c), {gamma})"
            above = f"({light} - {decimal(transfer.black)}) / {decimal(1 - transfer.black)}"
            self.assign(f"sign(c) * max({above}, 0.0)")  # black stays exactly zero
        else:
            self.assign(f"pow(c, {gamma})")

    def add_boost(self, boost: SharedBoost) -> None:
        if not boost.is_simple:
            self._add_by_pieces(*boost.single_knots)
            return
        pieces = len(boost.lifts) - 1
        self.lines += [
            _array("lifts", np.array(boost.lifts)),
            f"float least = min(c.r, min(c.g, c.b)) * {decimal(pieces)};",
            f"int cell = min(int(least), {pieces - 1});",
        ]
        self.assign("c + mix(lifts[cell], lifts[cell + 1], least - float(cell))")

    def _add_by_pieces(self, levels: Floats, added: Floats) -> None:
        self.lines.append("float least = min(c.r, min(c.g, c.b));")
        for start, width, rise in zip(levels, np.diff(levels), np.diff(added.T).T, strict=False):
            if rise.any():
                share = f"(least - {decimal(start)}) / {decimal(width)}"
                self.assign(f"c + {_vec3(rise)} * clamp({share}, 0.0, 1.0)")

    def remove_boost(self, boost: Boost) -> None:
        red, green, blue = self._positions("Boost", list(boost.thresholds))
        amount = "mix(amounts[piece], amounts[piece + 1], level - float(piece))"
        self.lines += [
            _array("amounts", boost.amounts),
            f"float level = min({red}, min({green}, {blue}));",
            f"int piece = min(int(level), {len(boost.amounts) - 2});",
        ]
        self.assign(f"c - {_vec3(boost.extra)} * {amount}")

    def encode(self, stages: Stages) -> None:
        self.assign(f"pow(clamp(c, 0.0, 1.0), {_vec3(1 / each.gamma for each in stages.curves)})")
        knots = [np.array(curve.knots) for curve in stages.curves]
        if any(len(each) > 2 for each in knots):
            steps = _vec3(len(each) - 1 for each in knots)
            self.assign(f"vec3({', '.join(self._positions('Tone', knots))}) / {steps}")
        black, white = stages.signal.levels()
        ranged = f"{decimal(black)} + {decimal(white - black)} * c" if black else "c"
        self.lines.append(f"return {ranged};")

    def _positions(self, purpose: str, tables: Sequence[Floats]) -> list[str]:
        """Define a search in each channel's table, and return the three calls."""
        calls = []
        for channel, table in zip("rgb", tables, strict=True):
            # The purpose goes first, so that no other device's function can have this name.
            function = f"tilegamut{purpose}{channel.upper()}_{self._identifier}"
            array = textwrap.indent(_array("knots", table), "    ")
            self.helpers.append(
                _POSITION.format(function=function, table=array, steps=len(table) - 1)
            )
            calls.append(f"{function}(c.{channel})")
        return calls


def _array(name: str, values: Floats) -> str:
    lines = textwrap.indent(textwrap.fill(_list(values), 88), "    ")
    return f"const float {name}[{len(values)}] = float[{len(values)}](\n{lines});"


def _vec3(values: Iterable[float]) -> str:
    return f"vec3({_list(values)})"


def _mat3(matrix: Floats) -> str:
    columns = ",\n    ".join(_list(column) for column in matrix.T)
    return f"mat3(\n    {columns})"


def _list(values: Iterable[float]) -> str:
    return ", ".join(map(decimal, values))
