"""Bytes go where the lit model shows them, and the table says what is gone."""

import io
import json
from pathlib import Path

import numpy as np
import pytest
from support.meshes import SQUARE, Builder
from support.models import opened
from support.samples import load, material, psnr

import texcodec

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("cli")]
MAPS = material(128)
COLOUR = MAPS["albedo"]


def pictures(data):
    Path("plain.glb").write_bytes(texcodec.decode_model(data).data)
    return [load(io.BytesIO(each)) for each in opened("plain.glb")[2]]


def large_and_small():
    builder = Builder()
    builder.square(builder.material(builder.texture(COLOUR)))
    builder.square(builder.material(builder.texture(COLOUR[::-1])), side=0.01)
    return builder.write()


@pytest.mark.parametrize("budget", [2000, 3000, 6000, 15000])
def test_a_budget_is_filled_and_never_passed(budget):
    data, info = texcodec.encode_model(large_and_small(), max_bytes=budget)
    assert 0.97 * budget <= len(data) == info.size <= budget


def test_a_budget_that_holds_everything_makes_it_exact():
    data, _ = texcodec.encode_model(large_and_small(), max_bytes=10**6)
    assert np.array_equal(pictures(data)[0], COLOUR)


def test_a_budget_below_the_mesh_says_what_shrinks_one(cli):
    status, _, (error,) = cli("gltf", large_and_small(), "-o", "out.glb", "--bytes", 500)
    assert (status, "mesh alone" in error, "gltfpack" in error) == (1, True, True)
    assert not Path("out.glb").exists()


def test_a_small_surface_gets_a_small_map_unless_it_is_seen_near():
    path = large_and_small()
    large, small = texcodec.encode_model(path).info.images
    assert large.size == (128, 128) > small.size
    assert large.bytes > 5 * small.bytes
    assert texcodec.encode_model(path, keep_texels=True).info.images[1].size == (128, 128)
    assert texcodec.encode_model(path, zoom=100).info.images[1].bytes > 2 * small.bytes
    assert texcodec.encode_model(path, resize=32).info.images[0].size == (32, 32)


def test_uncovered_texels_cost_nothing_and_do_not_bleed():
    found = []
    for gap in COLOUR[:, 64:], np.random.default_rng(0).integers(0, 256, (128, 64, 3), np.uint8):
        builder = Builder()
        reference = builder.texture(np.hstack([COLOUR[:, :64], gap]))
        builder.square(
            builder.material(reference), SQUARE * np.float32([0.35, 1]) + np.float32(0.05)
        )
        found.append(texcodec.encode_model(builder.write(), max_bytes=3000, tune="psnr", zoom=0.5))
    (row,) = found[1].info.images
    assert (row.dropped, round(row.covered, 1)) == (("uncovered texels",), 0.4)
    plain, noisy = (psnr(COLOUR[:, 6:52], pictures(each.data)[0][:, 6:52]) for each in found)
    assert noisy > plain - 0.5 > 25


def test_flat_maps_become_factors_and_copies_and_unused_images_go(cli):
    builder = Builder()
    flat = builder.texture(np.full((64, 64, 3), (0, 102, 51), np.uint8))
    builder.square(builder.material(builder.texture(COLOUR), name="first"))
    builder.square(builder.material(builder.texture(COLOUR)))
    builder.texture(MAPS["normal"])
    builder.tree["materials"][0]["pbrMetallicRoughness"] |= {
        "metallicRoughnessTexture": flat,
        "metallicFactor": 0.5,
    }
    record = json.loads(cli("gltf", builder.write(), "-o", "out.glb", "--json", "-j1")[1])["files"][
        0
    ]
    tree = opened("out.glb")[0]
    first = tree["materials"][0]["pbrMetallicRoughness"]
    assert "metallicRoughnessTexture" not in first
    assert (first["roughnessFactor"], first["metallicFactor"]) == pytest.approx((0.4, 0.1), 1e-3)
    assert [len(tree[key]) for key in ("materials", "textures", "images")] == [2, 4, 4]
    assert [row["dropped"] for row in record["table"]] == [
        ["all but one colour, now a factor"],
        [],
        ["all: it is a copy of 1.png"],
        ["all: no material uses it"],
    ]
    assert record["mesh_bytes"] + record["image_bytes"] == Path("out.glb").stat().st_size


def test_lossless_changes_no_texel():
    builder = Builder()
    builder.square(builder.material(builder.texture(COLOUR)), SQUARE / 4)
    assert np.array_equal(
        pictures(texcodec.encode_model(builder.write(), lossless=True).data)[0], COLOUR
    )


def test_a_flag_codes_the_png_beside_a_ktx2():
    builder = Builder()
    builder.square(builder.material(builder.texture(COLOUR)))
    Path("in/a.ktx2").write_bytes(b"\xabKTX" + bytes(5000))
    other = {"source": builder.add("images", {"uri": "a.ktx2"})}
    builder.tree["textures"][0]["extensions"] = {"KHR_texture_basisu": other}
    kept, dropped = (
        texcodec.encode_model(builder.write(), drop_alternatives=flag).info
        for flag in (False, True)
    )
    assert (kept.images[0].is_coded, "--drop-alternatives" in kept.notes[0]) == (False, True)
    assert (dropped.images[0].is_coded, dropped.images[1].bytes < 100) == (True, True)


def test_a_large_mesh_leaves_the_images_their_share():
    builder = Builder()
    builder.square(builder.material(builder.texture(COLOUR)))
    builder.view(bytes(300_000))
    info = texcodec.encode_model(builder.write(), max_bytes=305_000).info
    assert info.images[0].bytes > 0.95 * (305_000 - info.mesh_bytes)
