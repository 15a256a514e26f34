"""Test what `export` writes, and render its GLSL and HLSL. The web tests render it in Godot."""

import itertools
import os
import posixpath
import re
import shutil
import subprocess
import tarfile
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
import tifffile
from PIL import Image
from support import gles
from support.samples import GOLDEN, image, load, material

import texcodec
from texcodec.engines import exporting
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


def test_the_table_is_written_exactly(cli):
    assert cli("export", WALL, "--to", "glsl", "-o", "out")[0] == 0
    np.testing.assert_array_equal(load("out/table.dds"), read_endless(WALL.read_bytes())[1])


DRAWING = {
    "glsl": """#version 300 es
precision highp float;
INCLUDE
uniform sampler2D table, albedo;
out vec4 result;
void main() {
    vec2 uv = gl_FragCoord.xy / vec2(SIZE);
    TxcTaps taps = txcTaps(table, uv, dFdx(uv), dFdy(uv), ivec2(-1000000000, 70000), 7u, 1.0);
    result = vec4(txcVaried(txcSample(albedo, taps).rgb, taps), 1.0);
}""",
    "hlsl": """INCLUDE
Texture2D table, albedo;
SamplerState state;
float4 main(float4 position : SV_Position) : SV_Target {
    float2 uv = position.xy / float2(SIZE);
    TxcTaps taps = txcTaps(table, uv, ddx(uv), ddy(uv), int2(-1000000000, 70000), 7u, 1.0);
    return float4(txcVaried(txcSample(albedo, state, taps).rgb, taps), 1.0);
}""",
}


def as_glsl_es(hlsl):
    Path("a.frag").write_text(hlsl)
    flags = "-V", "-D", "-e", "main", "--auto-map-bindings"
    subprocess.run(["glslangValidator", *flags, "a.frag", "-o", "a.spv"], check=True)
    return subprocess.check_output(["spirv-cross", "--es", "--version", "300", "a.spv"], text=True)


def as_a_loader_gives_it(path, is_bottom_first):
    """Return a PNG's texels from a loader that premultiplies."""
    return np.array(Image.open(path).convert("RGBA").convert("RGBa"))[:: 1 - 2 * is_bottom_first]


@pytest.mark.skipif(not (gles.IS_AVAILABLE and shutil.which("spirv-cross")), reason="needs Mesa")
@pytest.mark.parametrize(("language", "flip"), [("glsl", False), ("hlsl", True)])
@pytest.mark.parametrize("name", ["endless-courses", "endless-stones", "endless-one-axis"])
def test_the_include_renders_the_decoders_window(cli, name, language, flip):
    file = GOLDEN / "2" / f"{name}.txc"
    assert (
        cli("export", file, "--to", language, "-o", ".", "--format", "png", *["--flip"] * flip)[0]
        == 0
    )
    found = texcodec.info(file.read_bytes())
    text = DRAWING[language].replace("SIZE", f"{found.width}, {found.height}")
    text = text.replace("INCLUDE", Path(f"endless.{language}").read_text())
    text = as_glsl_es(text) if language == "hlsl" else text
    textures = {
        sampler: as_a_loader_gives_it(f"{stem}.png", flip)
        for stem in ("table", "albedo")
        for sampler in re.findall(rf"\w*{stem}\w*", text)
    }
    wanted = texcodec.decode(
        file.read_bytes(), endless=True, window=(-(10**9), 70000, 200, 160), seed=7
    )
    error = gles.render(text, textures, 160, 200)[..., :3] - np.atleast_3d(wanted)[..., :3].astype(
        int
    )
    assert np.abs(error).mean() < 1 and wanted.std() > 10


def exported(cli, maps, *flags, **options):
    Path("a.txc").write_bytes(texcodec.encode(maps, endless=True, lossless=True, **options))
    assert cli("export", "a.txc", "-o", "out", *flags)[0] == 0


def test_each_map_is_converted_to_the_shaders_conventions(cli):
    colour, normals = image("leaves", 64, 64), material(64)["normal"]
    grey, alpha = colour[..., 1], np.full((64, 64, 1), 128, np.uint8)
    maps = {
        "albedo": np.dstack([colour // 2, alpha]),
        "gloss": grey,
        "normal_dx": normals ^ np.uint8([0, 255, 0]),
        "rma": colour,
    }
    exported(cli, maps, "--to", "hlsl", "--format", "png", alpha={"albedo": "premultiplied"})
    assert np.abs(load("out/albedo.png")[..., :3] - colour.astype(int)).max() <= 2
    np.testing.assert_array_equal(load("out/roughness.png"), 255 - grey)
    np.testing.assert_array_equal(load("out/normal.png"), normals)
    np.testing.assert_array_equal(load("out/packed.png"), colour[..., [2, 0, 1]])
    assert "packed occlusion/roughness/metalness" in Path("out/endless.hlsl").read_text()


@pytest.mark.parametrize("space", ["srgb", "linear"])
def test_deep_colour_of_any_size_reaches_godot_as_srgb_blocks(cli, space):
    coded = image("sand", 66, 70) / 255
    light = coded if space == "srgb" else ((coded + 0.055) / 1.055) ** 2.4
    exported(cli, np.uint16(65535 * light), "--to", "godot", space=space)
    texels = load("out/albedo.dds")
    assert texels.shape[:2] == (68, 72)
    assert np.abs(texels[..., :3].mean((0, 1)) - 255 * coded.mean((0, 1))).max() < 1.5
    shader = Path("out/endless.gdshader").read_text()
    assert "albedo_map : source_color" in shader and "#include" not in shader


@pytest.mark.parametrize(("engine", "flips"), [("unity", True), ("unreal", False)])
def test_other_engines_are_told_what_to_use(cli, engine, flips):
    _, _, (advice,) = cli("export", WALL, "--to", engine, "-o", "out")
    assert ("--to hlsl" in advice, "--flip" in advice) == (True, flips)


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


def test_the_npm_package_holds_all_that_its_modules_import(cli):
    assert cli("npm")[0] == 0
    with tarfile.open(f"texcodec-{texcodec.__version__}.tgz") as archive:
        files = {member.name: archive.extractfile(member).read() for member in archive}
    assert {"package/txc.wasm", "package/three.js", "package/types/three.d.ts"} <= set(files)
    for name in (name for name in files if name.endswith(".js")):
        for wanted in re.findall(r'from "(\.[^"]+)"', files[name].decode()):
            assert posixpath.normpath(posixpath.join(name, "..", wanted)) in files


LAYERS = [GOLDEN / "2" / f"endless-{name}.txc" for name in ("courses", "stones")]
TERRAIN = """INCLUDE
Texture2DArray tables, colours, details;
SamplerState state;
float4 main(float2 uv : TEXCOORD0) : SV_Target {
    TxcSurface second = txcLayer(tables, colours, details, state, 1, uv, ddx(uv), ddy(uv), 7u, 1.0);
    return float4(second.colour, txcShare(0.5, second.height, 1.0));
}"""


@pytest.mark.skipif(not shutil.which("spirv-cross"), reason="needs glslang and SPIRV-Cross")
def test_a_terrain_for_hlsl_has_a_slice_for_each_layer_and_an_include_that_compiles(cli):
    assert cli("export", *LAYERS, GOLDEN / "2/sample.txc", "--to", "hlsl", "-o", ".")[0] == 0
    assert (
        len({load(f"{name}_{n}.dds").shape for name in ("colours", "details") for n in range(3)})
        == 1
    )
    assert "sampler2DArray" in as_glsl_es(
        TERRAIN.replace("INCLUDE", Path("terrain.hlsl").read_text())
    )


@pytest.mark.parametrize(
    ("count", "channels", "cause"),
    [(9, 4, "at most 8"), (5, 4, "needs 2 maps"), (4, 3, "3 of the 4"), (2, 3, "more layers")],
)
def test_weights_that_do_not_suit_the_layers_are_refused(cli, count, channels, cause):
    Image.fromarray(np.full((8, 8, channels), 60, np.uint8)).save("weights.png")
    words = *[LAYERS[0]] * count, "--to", "godot", "-o", "out", "--weights", "weights.png"
    status, _, (error,) = cli("export", *words)
    assert (status, cause in error, Path("out").exists()) == (1, True, False)


def test_what_a_packing_lacks_changes_no_shading(cli):
    maps = {"albedo": image("leaves", 64, 64), "own": image("sand", 64, 64)}
    holds = {"own": "metalness,data,roughness"}
    exported(cli, maps, "--to", "hlsl", "--format", "png", holds=holds)
    assert load("out/packed.png")[..., 0].min() == 255, "nothing is occluded"


def test_a_solid_alpha_alone_is_the_fourth_layers_weight(cli):
    Image.fromarray(np.full((8, 8, 4), (0, 0, 0, 255), np.uint8)).save("weights.png")
    words = *[LAYERS[0]] * 4, "--to", "godot", "-o", "out", "--weights", "weights.png"
    assert cli("export", *words)[0] == 0
    assert load("out/weights.dds")[0, 0].tolist() == [0, 0, 0, 255]


@pytest.mark.parametrize(("low", "high"), [(-0.12, 1.1), (0, 100)])
def test_a_float_weight_of_0_stays_0(cli, low, high):
    weights = np.zeros((8, 8, 3), np.float32)
    weights[0, 0], weights[4:, :, 1] = (high, low, 0), 0.8 * high
    tifffile.imwrite("weights.tif", weights, photometric="rgb")
    words = *[LAYERS[0]] * 3, "--to", "godot", "-o", "out", "--weights", "weights.tif"
    assert cli("export", *words)[0] == 0
    found = load("out/weights.dds")
    assert (found[0, 0].tolist(), found[1, 1].tolist()) == ([255, 0, 0, 0], [0, 0, 0, 0])
    assert 200 < found[5, 5, 1] < 230


def test_maps_with_no_part_keep_their_names(cli):
    grey = image("grass", 64, 64)
    maps = {"albedo": grey, "wet mask": grey, "2nd": grey, "Table": grey}
    roles = dict.fromkeys(list(maps)[1:], "data")
    exported(cli, maps, "--to", "glsl", "--format", "png", role=roles)
    stems = {path.stem for path in Path("out").glob("*.png")}
    assert stems == {"albedo", "wet_mask", "data_2nd", "Table_3", "table"}


@pytest.mark.parametrize("output", ["out", "file/out"])
def test_an_output_that_will_be_refused_is_refused_before_the_work(cli, monkeypatch, output):
    Path("out").mkdir()
    for name in "out/details.tres", "file":
        Path(name).touch()
    spy = mock.Mock(wraps=exporting.terrain_files)
    monkeypatch.setattr(exporting, "terrain_files", spy)
    assert cli("export", *LAYERS, "--to", "godot", "-o", output)[0] == 1
    assert [len(call.args[0][0].maps.popitem()[1].pixels) for call in spy.call_args_list] == [4]


@pytest.mark.parametrize("moves", [1, 2, 3, 6])
def test_an_interrupted_export_leaves_the_old_folder(cli, monkeypatch, moves):
    def contents():
        return {path.name: path.read_bytes() for path in Path("out").iterdir()}

    def replace(*paths, real=os.replace):
        real(*paths)
        if next(counter) == moves:
            raise KeyboardInterrupt

    cli("export", GOLDEN / "2/sample.txc", "--to", "godot", "-o", "out")
    before, counter = contents(), itertools.count(1)
    monkeypatch.setattr(os, "replace", replace)
    assert cli("export", WALL, "--to", "godot", "-fo", "out")[0] == 130
    assert contents() == before
