import json
import re

import numpy as np
import pytest

from tests.exporters.players import read_pairs
from tests.exporters.programs import run
from tests.exporters.seamless_walls import seamless
from tests.exporters.walls import CODE, SIGNALS, colours, solved
from tilegamut.common.grids import pixel_centres
from tilegamut.exporters import export
from tilegamut.model.colour import delta_E_2000

MAIN = """
uniform vec3 given;
out vec4 colour;
void main() { colour = vec4(tilegamut_a(given) + tilegamut_b(given), 1.0); }
"""
ES = "#version 300 es\nprecision highp float;\n"
# Runs each function as a vertex shader, whose output can be read back as floats.
PAGE = """<!doctype html><pre id="out"></pre><script>
const gl = document.createElement("canvas").getContext("webgl2");
const {shaders, values, maps} = DATA;
out.textContent = JSON.stringify(gl && shaders.map((source, index) => {
  const program = gl.createProgram(), results = new Float32Array(values.length);
  const nothing = "#version 300 es\\nvoid main() {}";
  for (const [kind, text] of [[gl.VERTEX_SHADER, source], [gl.FRAGMENT_SHADER, nothing]]) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, text); gl.compileShader(shader); gl.attachShader(program, shader);
  }
  gl.transformFeedbackVaryings(program, ["corrected"], gl.SEPARATE_ATTRIBS);
  gl.linkProgram(program); gl.useProgram(program);
  Object.entries(maps[index] ?? {}).forEach(([name, rows], unit) => {
    gl.activeTexture(gl.TEXTURE0 + unit); gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGB32F, rows[0].length, rows.length, 0, gl.RGB, gl.FLOAT,
                  new Float32Array(rows.flat(2)));
    for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER])
      gl.texParameteri(gl.TEXTURE_2D, filter, gl.NEAREST);
    gl.uniform1i(gl.getUniformLocation(program, name), unit);
  });
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(values), gl.STATIC_DRAW);
  gl.enableVertexAttribArray(0); gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 0, 0);
  gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, gl.createBuffer());
  gl.bufferData(gl.TRANSFORM_FEEDBACK_BUFFER, results, gl.STATIC_READ);
  gl.enable(gl.RASTERIZER_DISCARD);
  gl.beginTransformFeedback(gl.POINTS); gl.drawArrays(gl.POINTS, 0, values.length / 3);
  gl.endTransformFeedback();
  gl.getBufferSubData(gl.TRANSFORM_FEEDBACK_BUFFER, 0, results);
  return Array.from(results);
}));
</script>"""
VERTEX = """
layout(location = 0) in vec3 given;
out vec3 corrected;
void main() { corrected = tilegamut_a(given); }
"""
# Each vertex is a pixel of a picture of 20 × 17.
VERTEX_WITH_MAPS = """
layout(location = 0) in vec3 given;
uniform highp sampler2D gain, lift;
out vec3 corrected;
void main() {
    vec2 place = (vec2(gl_VertexID % 20, gl_VertexID / 20) + 0.5) / vec2(20, 17);
    corrected = tilegamut_p1(given, gain, lift, place);
}
"""
MAIN_WITH_MAPS = """
uniform vec3 given;
uniform highp sampler2D gain, lift;
out vec4 colour;
void main() {
    colour = vec4(tilegamut_p1(given, gain, lift, given.xy) + tilegamut_p2(given, given, given), 1);
}
"""


@pytest.mark.parametrize("version", ["#version 130\n", "#version 450\n", ES])
def test_a_whole_wall_compiles_in_one_shader(tmp_path, version):
    export(solved("boost"), tmp_path, formats="glsl", source="sRGB", range="video")
    functions = "".join((tmp_path / f"{name}.glsl").read_text() for name in "ab")
    assert "Expects sRGB, the sRGB curve, video range" in functions
    (tmp_path / "wall.frag").write_text(version + functions + MAIN)
    run("glslangValidator", tmp_path / "wall.frag")


@pytest.mark.parametrize("version", ["#version 130\n", "#version 450\n", ES])
def test_a_wall_with_maps_compiles_in_one_shader(tmp_path, boosted, version):
    folder = boosted[0].files[0].parent
    functions = "".join((folder / f"{name}.glsl").read_text() for name in ("p1", "p2"))
    (tmp_path / "wall.frag").write_text(version + functions + MAIN_WITH_MAPS)
    run("glslangValidator", tmp_path / "wall.frag")


def test_webgl_computes_the_correction(tmp_path):
    """In one page, as the browser is slow to start: walls with maps first, and then flat ones."""
    values, shaders, maps, results, expected = colours(300), [], [], [], []
    for kind, signal in (("boosted", SIGNALS[0]), ("toes", SIGNALS[2])):
        folder = tmp_path / kind
        written = export(seamless(kind)[1], folder, formats="glsl", resolution=(20, 17), **signal)
        results.append(written.result)
        shaders.append(ES + (folder / "p1.glsl").read_text() + VERTEX_WITH_MAPS)
        ((gain, lift),) = read_pairs(folder, ["p1"]).tolist()
        maps.append({"gain": gain, "lift": lift})
    for kind, signal in zip(("plain", "boost", "curves", "dropped"), SIGNALS, strict=True):
        result = export(solved(kind), tmp_path / kind, formats="glsl", **signal).result
        shaders.append(ES + (tmp_path / kind / "a.glsl").read_text() + VERTEX)
        expected.append(result.correction("a")(values).ravel())
    computed = in_webgl(tmp_path, shaders, values, maps)
    assert np.abs(computed[len(maps) :] - expected).max() < 0.1 * CODE
    for result, sent in zip(results, computed[: len(maps)], strict=True):
        correction, at = result.correction("p1"), pixel_centres(20, 17).reshape(-1, 2)
        shown, meant = map(correction.shown, (sent.reshape(-1, 3), correction(values, at=at)))
        assert delta_E_2000(shown, meant, result.white).max() < 0.05


def in_webgl(tmp_path, shaders, values, maps):
    page = tmp_path / "page.html"
    data = {"shaders": shaders, "values": values.ravel().tolist(), "maps": maps}
    page.write_text(PAGE.replace("DATA", json.dumps(data)))
    flags = ["--headless", "--no-sandbox", "--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
    flags += ["--disable-background-networking", f"--user-data-dir={tmp_path / 'profile'}"]
    document = run("chromium", *flags, "--dump-dom", page.as_uri(), timeout=120).decode()
    computed = json.loads(re.search('<pre id="out">(.*?)</pre>', document)[1])
    if computed is None:
        pytest.skip("this Chromium has no WebGL 2")
    return np.array(computed)
