import json
import re

import numpy as np
import pytest

from tests.exporters.programs import run
from tests.exporters.walls import CODE, SIGNALS, colours, solved
from tilegamut.exporters import export

MAIN = """
uniform vec3 given;
out vec4 colour;
void main() { colour = vec4(tilegamut_a(given) + tilegamut_b(given), 1.0); }
"""
ES = "#version 300 es\nprecision highp float;\n"
# Runs each function as a vertex shader, whose output can be read back as floats.
PAGE = """<!doctype html><pre id="out"></pre><script>
const gl = document.createElement("canvas").getContext("webgl2");
const {shaders, values} = DATA;
out.textContent = JSON.stringify(gl && shaders.map(source => {
  const program = gl.createProgram(), results = new Float32Array(values.length);
  const nothing = "#version 300 es\\nvoid main() {}";
  for (const [kind, text] of [[gl.VERTEX_SHADER, source], [gl.FRAGMENT_SHADER, nothing]]) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, text); gl.compileShader(shader); gl.attachShader(program, shader);
  }
  gl.transformFeedbackVaryings(program, ["corrected"], gl.SEPARATE_ATTRIBS);
  gl.linkProgram(program); gl.useProgram(program);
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


@pytest.mark.parametrize("version", ["#version 130\n", "#version 450\n", ES])
def test_a_whole_wall_compiles_in_one_shader(tmp_path, version):
    export(solved("boost"), tmp_path, formats="glsl", source="sRGB", range="video")
    functions = "".join((tmp_path / f"{name}.glsl").read_text() for name in "ab")
    assert "Expects sRGB, the sRGB curve, video range" in functions
    (tmp_path / "wall.frag").write_text(version + functions + MAIN)
    run("glslangValidator", tmp_path / "wall.frag")


def test_webgl_computes_the_correction(tmp_path):
    values, shaders, expected = colours(300), [], []
    walls = zip(("plain", "boost", "curves", "dropped"), SIGNALS, strict=True)
    for kind, signal in (*walls, ("shared boost", {}), ("tinted boost", {})):
        result = export(solved(kind), tmp_path / kind, formats="glsl", **signal).result
        shaders.append(ES + (tmp_path / kind / "a.glsl").read_text() + VERTEX)
        expected.append(result.correction("a")(values).ravel())
    page = tmp_path / "page.html"
    data = {"shaders": shaders, "values": values.ravel().tolist()}
    page.write_text(PAGE.replace("DATA", json.dumps(data)))
    flags = ["--headless", "--no-sandbox", "--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
    flags += ["--disable-background-networking", f"--user-data-dir={tmp_path / 'profile'}"]
    document = run("chromium", *flags, "--dump-dom", page.as_uri(), timeout=120).decode()
    computed = json.loads(re.search('<pre id="out">(.*?)</pre>', document)[1])
    if computed is None:
        pytest.skip("this Chromium has no WebGL 2")
    assert np.abs(np.array(computed) - expected).max() < 0.1 * CODE
