"""Test the names that libraries give their maps, and maps that only their pixels explain."""

import io
import json

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage
from support.samples import image, load, material, save

import texcodec

PHOTO = image("leaves", 32, 32)
NORMALS = material(32)["normal"]
GREY = PHOTO[..., 1]
PACKED = np.dstack([GREY, GREY.T, GREY[::-1], GREY[:, ::-1]])
PIXELS = {"colour": PHOTO, "normal": NORMALS}
LIBRARIES = {
    "Wall007_{}_2K_METALNESS": "COL:colour AO:occlusion DISP16:height METALNESS:metalness "
    "NRM:normal ROUGHNESS:roughness",
    "Wall007_{}_2K_SPECULAR": "COL_VAR1:colour GLOSS:gloss NRM16:normal REFL:data BUMP:height",
    "Poliigon_Wall_7002_{}": "BaseColor:colour AmbientOcclusion:occlusion Metallic:metalness",
    "wall_{}_specular": "diffuse:colour gloss:gloss normal:normal",
    "Metal032_1K-JPG_{}": "Color:colour NormalGL:normal Metalness:metalness Opacity:opacity",
    "rough_wood_{}_4k": "diff:colour nor_gl:normal rough:roughness disp:height rough_ao:data",
    "tbdpec3r_2K_{}": "Albedo:colour AO:occlusion Cavity:data Gloss:gloss Normal_LOD0:normal",
    "Crate_{}": "Base_Color:colour Mixed_AO:occlusion Normal_OpenGL:normal Height:height",
}


def holds_of(pictures):
    data = texcodec.encode(pictures, lossless=True)
    return {item.name: item.holds for item in texcodec.info(data).maps}


@pytest.mark.parametrize("pattern", LIBRARIES)
def test_a_librarys_names_are_read_rightly(pattern):
    pairs = (each.split(":") for each in LIBRARIES[pattern].split())
    wanted = {pattern.format(word): content for word, content in pairs}
    found = holds_of({name: PIXELS.get(content, GREY) for name, content in wanted.items()})
    assert {name: holds[0] for name, holds in found.items()} == wanted


def test_unitys_terrain_keeps_height_in_its_mask_map():
    found = holds_of({"Terrain_Grass_BaseColor": PHOTO, "Terrain_Grass_MaskMap": PACKED})
    assert found["Terrain_Grass_MaskMap"] == ("metalness", "occlusion", "height", "gloss")
    assert holds_of({"SplatAlpha 0": PACKED})["SplatAlpha 0"] == ("data",) * 4


X, Y, ZERO = NORMALS[..., 0], NORMALS[..., 1], np.zeros_like(GREY)


@pytest.mark.parametrize("channels", [(X, Y, ZERO), (X, Y), (~ZERO, Y, Y, X)], ids=len)
def test_two_channels_of_normals_get_their_third(cli, channels):
    save(np.dstack(channels), "wall_normal.png")
    (record,) = json.loads(cli("encode", "wall_normal.png", "--quality", 100, "--json")[1])["files"]
    assert record["taken_for"][""].startswith("normal")
    cli("decode", "wall_normal.txc", "-o", "back.png")
    assert np.abs(load("back.png").astype(int) - NORMALS).mean() < 1.5


def test_two_channels_of_normals_stay_as_they_are_in_a_lossless_file():
    source = np.dstack([X, Y, ZERO])
    data = texcodec.encode({"normal": source}, lossless=True)
    np.testing.assert_array_equal(texcodec.decode_material(data)["normal"], source)


def weights(count):
    noise = np.random.default_rng(0).normal(size=(count, 64, 64))
    shares = np.exp(25 * ndimage.gaussian_filter(noise, (0, 5, 5), mode="wrap"))
    totals = np.rint(255 * np.cumsum(shares, 0) / shares.sum(0))
    return np.uint8(np.moveaxis(np.diff(totals, axis=0, prepend=0), 0, -1))


@pytest.mark.parametrize("count", [3, 4])
def test_weights_are_data_and_their_mipmaps_still_add_up(cli, count):
    cli("encode", save(weights(count), "ground.png"), "--quality", 90)
    cli("decode", "ground.txc", "-o", "ground.dds", "--mipmaps")
    with open("ground.dds", "rb") as file:
        level_3 = np.frombuffer(file.read()[-4 * (64 + 16 + 4 + 1) :][: 4 * 64], np.uint8)
    assert np.abs(level_3.reshape(-1, 4)[:, :count].sum(1, int) - 255).max() <= 5


def test_grey_that_was_saved_as_a_colour_jpeg_gets_one_channel_on_the_gpu(cli):
    noise = np.random.default_rng(0).integers(-2, 3, (32, 32, 3))
    Image.fromarray(np.uint8((GREY[..., None] + noise).clip(0, 255))).save("wall_roughness.jpg")
    cli("encode", "wall_roughness.jpg")
    assert cli("decode", "wall_roughness.txc", "-o", "a.dds", "--gpu", "auto")[2] == []
    with open("a.dds", "rb") as file:
        assert Image.open(io.BytesIO(file.read())).mode == "L"
