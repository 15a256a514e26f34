"""What a model's files and buffers hold is kept once, or a note says otherwise."""

import base64
import json
from pathlib import Path

import numpy as np
from support.models import MAPS, MESH, model, opened
from support.samples import save

import texcodec

WALL = {"uri": "my%20maps/wall%20%C3%A9.png"}
NOISE = np.random.default_rng(0).bytes(40000)


def coded(cli, *flags):
    status, output, notes = cli("gltf", "in/m.gltf", "-fo", "out.glb", "-j", 1, *flags)
    assert status == 0, notes
    return output, " ".join(notes)


def test_the_alpha_of_an_opaque_material_plays_no_part(cli):
    model(images=[WALL, {"uri": "a.png"}], textures=[{"source": 0}, {"source": 1}])
    found = []
    for pixels in MAPS["albedo"], np.dstack([MAPS["albedo"], MAPS["normal"][..., 0] // 128 * 255]):
        save(pixels, "in/a.png")
        coded(cli, "--preview")
        found.append(opened("out.glb")[2][1])
    assert found[0] == found[1]
    coded(cli, "--lossless")
    assert texcodec.info(opened("out.glb")[2][1]).maps[0].alpha == "data"


def test_a_missing_image_matters_only_if_it_is_used(cli):
    model(images=[WALL, WALL, {"uri": "gone.png"}])
    assert "gone.png is missing" in coded(cli)[1]
    model(images=[WALL, {"uri": "gone.png"}])
    assert "--skip-missing" in cli("gltf", "in/m.gltf", "-fo", "out.glb")[2][0]
    assert "gone.png is missing" in coded(cli, "--skip-missing")[1]


def test_an_address_that_was_never_escaped_is_found(cli):
    model(images=[{"uri": "80%acrylic.png"}] * 2)
    assert "80%acrylic.png is missing" in cli("gltf", "in/m.gltf", "-o", "out.glb")[2][0]
    save(MAPS["albedo"], "in/80%acrylic.png")
    assert "2 of 2" in coded(cli)[0]


def test_a_fallback_buffer_stays_out(cli):
    name, packed = "EXT_meshopt_compression", {"buffer": 0, "byteOffset": 4, "byteLength": 30}
    fallback = {"uri": "big.bin", "byteLength": 40000, "extensions": {name: {"fallback": True}}}
    model(
        buffers=[{"uri": "mesh.bin", "byteLength": len(MESH)}, fallback],
        bufferViews=[{"buffer": 1, "byteLength": 40000, "extensions": {name: packed}}],
        extensionsUsed=[name],
    )
    Path("in/big.bin").write_bytes(NOISE)
    assert "fallback is left out" in coded(cli)[1]
    tree = opened("out.glb")[0]
    assert Path("out.glb").stat().st_size < 10000 and name in tree["extensionsRequired"]
    assert (tree["bufferViews"][0]["buffer"], "uri" in tree["buffers"][1]) == (1, False)


def test_views_that_overlap_are_stored_once_and_the_summary_is_of_the_whole_file(cli):
    spans = [(12, 39988), (0, 39980), (100, 8), (24, 39976)]
    views = [{"buffer": 0, "byteOffset": start, "byteLength": size} for start, size in spans]
    model(buffers=[{"uri": "big.bin", "byteLength": 40000}], bufferViews=views)
    Path("in/big.bin").write_bytes(NOISE)
    output, size = coded(cli)[0], Path("out.glb").stat().st_size
    assert opened("out.glb")[1][:4] == [NOISE[start:][:size] for start, size in spans]
    assert size < 48000 and f"to {size:,} bytes" in output
    assert json.loads(coded(cli, "--json")[0])["files"][0]["bytes_before"] > size


def test_files_that_an_extension_names_are_not_left_behind_in_silence(cli):
    model(extensions={"X_sound": {"audio": [{"uri": "a%20bell.mp3"}], "schemaUri": "s.json"}})
    assert "a bell.mp3, s.json" in coded(cli)[1]


def test_a_buffer_that_an_unknown_extension_names_is_kept(cli):
    buffers = [{"uri": "mesh.bin", "byteLength": len(MESH)}] * 3
    model(buffers=buffers, extensions={"X_table": [{"buffer": 0}, {"blob": 2}]})
    assert "X_table" in coded(cli)[1]
    tree, views, _ = opened("out.glb")
    assert base64.b64decode(tree["buffers"][2]["uri"].partition(",")[2]) == MESH
    assert MESH in Path("out.glb").read_bytes() and views[0] == MESH[6:36]
