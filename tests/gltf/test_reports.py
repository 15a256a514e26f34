"""The other commands take a model too."""

import json
from pathlib import Path

import numpy as np
import pytest
from support.meshes import Builder
from support.samples import material, save

COLOUR = material(64)["albedo"].clip(0, 250)


@pytest.fixture
def source(cli):
    builder = Builder()
    builder.square(builder.material(builder.texture(COLOUR)))
    return builder.write()


def test_info_lists_a_coded_models_images(cli, source):
    cli("gltf", source, "-o", "small.glb", "-j1")
    record = json.loads(cli("info", "small.glb", "--json")[1])
    (row,) = record["table"]
    assert (row["slots"], row["size"], row["is_coded"]) == (["baseColor"], [64, 64], True)
    assert record["mesh_bytes"] + row["bytes"] == Path("small.glb").stat().st_size
    assert "baseColor" in cli("info", "small.glb")[1]


def test_compare_measures_a_known_error(cli, source):
    cli("gltf", source, "-o", "exact.glb", "--lossless", "-j1")
    assert json.loads(cli("compare", source, "exact.glb", "--json")[1])["psnr_shown"] is None
    save(COLOUR + np.uint8(4), "in/0.png")
    found = json.loads(cli("compare", source, "exact.glb", "--json")[1])
    assert found["psnr_shown"] == pytest.approx(20 * np.log10(255 / 4), abs=0.1)
    assert "another model" in cli("compare", "in/0.png", "exact.glb")[2][0]


def test_encode_points_to_gltf(cli, source):
    status, _, (error,) = cli("encode", source)
    assert (status, "texcodec gltf" in error) == (1, True)
