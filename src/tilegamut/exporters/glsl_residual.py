"""A residual's table as constants in a shader, and the function that interpolates it."""

from dataclasses import replace

import numpy as np

from tilegamut.correction.reference import Correction
from tilegamut.correction.shortfall import gamut_probes
from tilegamut.exporters.numbers import decimal
from tilegamut.model.colour import delta_E_2000
from tilegamut.model.residual import Residual

# Direct3D 11 gives a shader 4,096 constant vectors in all, and Chrome gives an array 64 kB, which
# is the same. This many nodes take 3,000 of them, and leave the rest to the tone curves.
MOST_NODES = 20
_HALVES_A_VECTOR = 8

# GLSL 1.30 has no unpackHalf2x16, and an ES fragment shader's integers are short by default.
# The table is named only once, because some compilers copy it at each place that names it.
_TEXT = """
// What undoes the device's residual, at {size} x {size} x {size} nodes, as half floats. It takes \
{count} of the
// 4096 constant vectors that some graphics cards allow to one shader.
const highp uvec4 tilegamutTable_{identifier}[{count}] = uvec4[{count}](
{vectors});

vec3 tilegamutNode_{identifier}(highp int node) {{
    highp uint a = 0u, b = 0u;
    for (highp int next = 0; next < 2; next++) {{
        highp int word = 3 * node / 2 + next;
        a = b;
        b = tilegamutTable_{identifier}[word >> 2][word & 3];
    }}
    highp uvec3 bits = (node & 1) == 0 ? uvec3(a, a >> 16, b) : uvec3(a >> 16, b, b >> 16);
    vec3 exponent = vec3((bits >> 10) & 31u), signs = 1.0 - 2.0 * vec3((bits >> 15) & 1u);
    vec3 digits = vec3(bits & 1023u) + 1024.0 * min(exponent, 1.0);
    return signs * digits * exp2(max(exponent, 1.0) - 25.0);
}}

// Tetrahedral interpolation, linear in light, between nodes that stand at squares.
vec3 tilegamutResidual_{identifier}(vec3 c) {{
    vec3 place = clamp(c / vec3({top}), 0.0, 1.0) * {cells_squared}.0;
    vec3 cell = min(floor(sqrt(place)), {last_cell}.0);
    vec3 f = (place - cell * cell) / (2.0 * cell + 1.0);
    float most = max(f.r, max(f.g, f.b)), least = min(f.r, min(f.g, f.b));
    float middle = max(min(f.r, f.g), min(max(f.r, f.g), f.b));
    vec4 weights = vec4(1.0 - most, most - middle, middle - least, least);
    highp ivec4 nodes = int(cell.r) * {red} + int(cell.g) * {size} + int(cell.b) + ivec4(
        0,
        f.r == most ? {red} : f.g == most ? {size} : 1,
        {across} - (f.b == least ? 1 : f.g == least ? {size} : {red}),
        {across});
    for (int corner = 0; corner < 4; corner++)
        c += weights[corner] * tilegamutNode_{identifier}(nodes[corner]);
    return c;
}}
"""


def as_carried(residual: Residual) -> Residual:
    """The residual itself, or a coarser one if a shader cannot hold it."""
    if len(residual.values) <= MOST_NODES:
        return residual
    nodes = Residual.nodes(MOST_NODES, residual.top)
    return Residual(residual(nodes) - nodes, residual.top)


def coarsening_remarks(correction: Correction) -> list[str]:
    """What a shader loses of a residual that it cannot hold; as a rule, nothing."""
    device = correction.device
    if not device.residual or len(device.residual.values) <= MOST_NODES:
        return []
    own, plain = (device.shape or device).gamut, replace(device, residual=None)
    wanted = correction.wall_XYZ(gamut_probes()[1])
    exact, coarse = (
        device.drive_to_XYZ(plain.XYZ_to_drive(own.rgb_to_XYZ(undo(own.XYZ_to_rgb(wanted)))))
        for undo in (device.residual.inverse, as_carried(device.residual.inverse))
    )
    worst = delta_E_2000(coarse, exact, np.abs(wanted[-1])).max()
    return [
        f"A shader holds a residual of only {MOST_NODES} nodes a side, so this one is off by up "
        f"to dE2000 {worst:.2f}. The CLF and result.apply are exact."
    ]


def residual_function(identifier: str, residual: Residual) -> str:
    """Define `vec3 tilegamutResidual_<identifier>(vec3 light)`. The values lose no bit."""
    values = as_carried(residual).values
    size, halves = len(values), values.astype("<f2").ravel()
    words = np.pad(halves, (0, -len(halves) % _HALVES_A_VECTOR)).view("<u4").tolist()
    count = len(words) // 4
    return _TEXT.format(
        identifier=identifier,
        vectors=",\n".join(["uvec4(0x%xu,0x%xu,0x%xu,0x%xu)"] * count) % tuple(words),
        count=count,
        top=", ".join(map(decimal, residual.top)),
        size=size,
        last_cell=size - 2,
        cells_squared=(size - 1) ** 2,
        red=size**2,
        across=size**2 + size + 1,
    )
