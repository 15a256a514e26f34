"""What `export` writes. The web tests render it in Godot."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from support.samples import GOLDEN, load

import texcodec
from texcodec.native.decoder import read_endless

WALL = GOLDEN / "2" / "endless.txc"
PROGRAMS = {
    "glsl": """#version 450
%s
layout(binding = 0) uniform sampler2D table;
layout(binding = 1) uniform sampler2D albedo;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec3 result;
void main() {
    TxcTaps taps = txcTaps(table, uv, dFdx(uv), dFdy(uv), ivec2(0), 7u, 1.0);
    result = txcSample(albedo, taps).rgb * txcGain(taps);
}""",
    "hlsl": """%s
Texture2D table, albedo;
SamplerState state;
float3 main(float2 uv : TEXCOORD0, float3 normal : NORMAL) : SV_Target {
    TxcTaps taps = txcTaps(table, uv, ddx(uv), ddy(uv), int2(0, 0), 7u, 1.0);
    float3 tilt = txcTilt(uv, txcTriplanarSide(normal, 1));
    return txcSample(albedo, state, taps).rgb * txcGain(taps) + tilt;
}""",
}


@pytest.mark.skipif(not shutil.which("glslangValidator"), reason="needs glslang")
@pytest.mark.parametrize("language", PROGRAMS)
def test_the_include_file_compiles(cli, language):
    assert cli("export", WALL, "--to", language, "-o", "out")[0] == 0
    Path("a.frag").write_text(PROGRAMS[language] % Path(f"out/endless.{language}").read_text())
    flags = ["-D", "-e", "main", "--auto-map-bindings"] * (language == "hlsl")
    done = subprocess.run(
        ["glslangValidator", "-V", *flags, "a.frag"], capture_output=True, check=False
    )
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("suffix", ["dds", "png"])
def test_the_table_is_written_exactly(cli, suffix):
    assert cli("export", WALL, "--to", "glsl", "-o", "out", "--format", suffix)[0] == 0
    np.testing.assert_array_equal(load(f"out/table.{suffix}"), read_endless(WALL.read_bytes())[1])


def test_parameters_are_exported_as_their_tile(cli):
    sample = GOLDEN / "2" / "sample.txc"
    assert cli("export", sample, "--to", "hlsl", "-o", "out", "--format", "png")[0] == 0
    np.testing.assert_array_equal(
        load("out/albedo.png"), texcodec.decode(sample.read_bytes(), size=512)
    )


def test_nothing_is_overwritten_and_a_plain_picture_is_refused(cli):
    assert cli("export", WALL, "--to", "godot", "-o", "out")[0] == 0
    assert "--force" in cli("export", WALL, "--to", "godot", "-o", "out")[2][0]
    status, _, (error,) = cli("export", GOLDEN / "2/picture.txc", "--to", "godot", "-o", "other")
    assert (status, "--endless" in error, Path("other").exists()) == (1, True, False)
