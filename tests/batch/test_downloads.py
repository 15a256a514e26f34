"""Materials as the libraries hand them out."""

import json
import shutil
import sys
import zipfile
import zlib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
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


@pytest.mark.parametrize("is_zipped", [False, True])
@pytest.mark.parametrize("tiles", [("1001", "1012"), ("u1_v1", "u2_v1")], ids=str)
def test_udim_tiles_get_a_file_each(cli, tiles, is_zipped):
    kinds = {"BaseColor": PHOTO, "Normal": NORMALS}
    download(
        {
            f"Body_{k}.{t}.png": np.roll(p, n, 0)
            for k, p in kinds.items()
            for n, t in enumerate(tiles)
        }
    )
    source = shutil.make_archive("body", "zip", "in") if is_zipped else "in"
    assert cli("encode", source, "--material", "--lossless", "-o", "a.txc", "-j", 1)[0] == 0
    for shift, tile in enumerate(tiles):
        maps = texcodec.decode_material(Path(f"a.{tile}.txc").read_bytes())
        assert list(maps) == [f"Body_{kind}.{tile}" for kind in kinds]
        np.testing.assert_array_equal(maps[f"Body_Normal.{tile}"], np.roll(NORMALS, shift, 0))


def test_a_resolution_is_no_udim_tile(cli):
    download({"wall_albedo_1024.png": PHOTO, "wall_normal_1024.png": NORMALS})
    assert len(encoded(cli)[0]) == 2


def unicode_path(stored, name):
    body = b"\1" + zlib.crc32(stored).to_bytes(4, "little") + name.encode()
    return b"up" + len(body).to_bytes(2, "little") + body


@pytest.mark.parametrize(
    ("stored", "extra"),
    [
        ("pave\u0301s.png".encode(), b""),
        ("pav\xe9s.png".encode("cp437"), b""),
        (b"pav_s.png", unicode_path(b"pav_s.png", "pav\xe9s.png")),
    ],
    ids=["macOS", "DOS", "Info-ZIP"],
)
def test_names_in_a_zip_file_come_out_as_their_maker_saw_them(cli, stored, extra):
    member = zipfile.ZipInfo("x" * len(stored))
    member.extra = extra
    with zipfile.ZipFile("a.zip", "w") as archive:
        archive.writestr(member, Path(save(PHOTO, "a.png")).read_bytes())
    Path("a.zip").write_bytes(Path("a.zip").read_bytes().replace(member.filename.encode(), stored))
    assert list(encoded(cli, "a.zip")[0]) == ["pav\xe9s"]


def test_a_folders_summary_names_each_image_that_is_left_out(cli):
    download({"a.png": PHOTO}, "layers.psd", "notes.txt")
    status, output, (note,) = cli("encode", "in", "--lossless")
    assert (status, "layers.psd" in note, "1 left out" in output) == (0, True, True)
    found = json.loads(cli("encode", "in", "--lossless", "--json", "-f")[1])
    assert found["left_out"] == [str(Path("in/layers.psd"))]


def test_heic_is_read_and_without_its_extra_the_message_names_that(cli, monkeypatch):
    pillow_heif = pytest.importorskip("pillow_heif")
    Path("in").mkdir()
    photo = image("leaves", 64, 80)
    pillow_heif.from_pillow(Image.fromarray(photo)).save("in/IMG_1.HEIC", quality=-1, chroma=444)
    assert cli("encode", "in", "--lossless")[0] == 0
    assert np.abs(texcodec.decode(Path("in/IMG_1.txc").read_bytes()) - photo.astype(int)).max() <= 3
    monkeypatch.setitem(sys.modules, "pillow_heif", None)
    status, _, (error,) = cli("encode", "in", "-f")
    assert (status, "texcodec[heif]" in error) == (1, True)
