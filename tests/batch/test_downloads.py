"""Materials as the libraries hand them out."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from support.samples import image, material, save

import texcodec

PHOTO = image("leaves", 24, 24)
NORMALS = material(24)["normal"]
GREY = PHOTO[..., 1]
GREY_AS_RGB = np.dstack([GREY] * 3)


def download(pictures, *side_files):
    for name, pixels in pictures.items():
        save(pixels, f"in/{name}")
    for name in side_files:
        Path("in", name).write_text("no image")


def encoded(cli, source="in", *options):
    status, _, notes = cli("encode", source, "--material", "--lossless", "-o", "a.txc", *options)
    assert status == 0, notes
    return {m.name: m for m in texcodec.info(Path("a.txc").read_bytes()).maps}, " ".join(notes)


@pytest.mark.parametrize("is_zipped", [False, True])
def test_ambientcg(cli, is_zipped):
    kinds = {"Color": PHOTO, "NormalGL": NORMALS, "NormalDX": NORMALS ^ np.uint8([0, 255, 0])}
    kinds |= dict.fromkeys(["Roughness", "Displacement", "AmbientOcclusion"], GREY)
    pictures = {f"Rock7_1K-PNG_{kind}.png": pixels for kind, pixels in kinds.items()}
    download(pictures | {"Rock7.png": np.dstack([PHOTO, GREY])}, "Rock7_1K-PNG.usdc")
    maps, notes = encoded(cli, shutil.make_archive("rock", "zip", "in") if is_zipped else "in")
    assert [m.role for m in maps.values()] == [
        "occlusion",
        "colour",
        "height",
        "normal",
        "roughness",
    ]
    assert maps["Rock7_1K-PNG_NormalGL"].green == "up"
    assert all(
        word in notes for word in ("usdc is no image", "Rock7 is a preview", "second normal")
    )


def test_poly_haven_with_more_channels_than_a_file_holds(cli):
    kinds = {"diff": PHOTO, "nor_gl": NORMALS, "arm": np.dstack([GREY, GREY.T, 0 * GREY])}
    kinds |= dict.fromkeys(["rough", "disp", "ao"], GREY_AS_RGB)
    download({f"textures/old_metal_{k}_1k.png": p for k, p in kinds.items()}, "old_metal_1k.blend")
    maps, notes = encoded(cli, shutil.make_archive("metal", "zip", "in"))
    assert [m.channels for m in maps.values()] == [1, 3, 3, 1, 3, 1]
    assert "repeated grey" in notes
    decoded = texcodec.decode_material(Path("a.txc").read_bytes())
    np.testing.assert_array_equal(decoded["old_metal_rough_1k"], GREY)


def test_a_map_that_an_option_names_is_kept(cli):
    download({"wall_color.png": PHOTO, "wall_preview.png": PHOTO})
    assert list(encoded(cli)[0]) == ["wall_color"]
    assert len(encoded(cli, "in", "-f", "--role", "wall_preview=data")[0]) == 2


def test_of_one_map_in_two_formats_the_exact_one_is_taken(cli):
    download({"wall_color.jpg": PHOTO, "wall_color.png": PHOTO, "wall_rough.png": GREY})
    assert "wall_color.jpg is wall_color.png again" in encoded(cli)[1]
    decoded = texcodec.decode_material(Path("a.txc").read_bytes())
    np.testing.assert_array_equal(decoded["wall_color"], PHOTO)


def test_a_damaged_zip_file_is_named(cli):
    Path("a.zip").write_bytes(b"PK\3\4 and no more")
    status, _, (error,) = cli("encode", "a.zip")
    assert (status, "a.zip: not a zip file" in error) == (1, True)
