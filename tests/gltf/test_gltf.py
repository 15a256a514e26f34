"""Models. The web tests render them in a browser."""

import io
from pathlib import Path

import pytest
from support.models import MAPS, MESH, model, opened
from support.samples import load, psnr, save

import texcodec


def test_images_are_coded_by_role_and_come_back(cli):
    source = model()
    assert cli("gltf", "in/m.gltf", "-qo", "small.glb", "-j", 1) == (0, "", [])
    tree, _, images = opened("small.glb")
    assert tree["extensionsRequired"] == ["TEXCODEC_texture_txc"]
    assert [texcodec.info(data).maps[0].role for data in images] == ["colour", "normal"]
    assert cli("gltf", "small.glb", "-qo", "plain.glb", "--plain", "-j", 1) == (0, "", [])
    tree, views, images = opened("plain.glb")
    assert set(tree) == set(source)
    assert all(tree[key] == source[key] for key in ("asset", "textures", "materials"))
    assert (views[0], tree["bufferViews"][0]["byteOffset"] % 4) == (MESH[6:36], 2)
    assert psnr(MAPS["albedo"], load(io.BytesIO(images[0]))) > 25


@pytest.mark.parametrize(
    ("uri", "cause"),
    [
        ("https://example.invalid/a.png", "remote"),
        ("//example.invalid/a.png", "remote"),
        ("../normal.png", "leaves"),
        ("%2E%2E%2Fnormal.png", "leaves"),
        ("..\\normal.png", "leaves"),
        ("C:/normal.png", "leaves"),
        ("link.png", "leaves"),
        ("absent.png", "missing"),
        (7, "not a valid glTF"),
    ],
)
def test_addresses_outside_the_folder_are_refused(cli, uri, cause):
    model(images=[{"uri": uri}] * 2)
    Path("in/link.png").symlink_to("../normal.png")
    status, _, (error,) = cli("gltf", "in/m.gltf", "-o", "out.glb")
    assert (status, "m.gltf" in error, cause in error) == (1, True, True)
    assert not Path("out.glb").exists()


def test_a_models_own_files_are_never_overwritten(cli):
    model()
    assert "also the input" in cli("gltf", "in/m.gltf", "-fo", "in/mesh.bin")[2][0]


def test_an_image_that_cannot_be_read_keeps_its_bytes(cli):
    model(images=[{"uri": "light.hdr"}, {"uri": "my%20maps/wall%20%C3%A9.png"}])
    Path("in/light.hdr").write_bytes(radiance := b"#?RADIANCE\n\n-Y 1 +X 1\n\1\2\3\4")
    status, output, (note,) = cli("gltf", "in/m.gltf", "-o", "out.glb", "-j", 1)
    assert (status, "1 of 2" in output, "light.hdr is left as it is" in note) == (0, True, True)
    assert opened("out.glb")[2][0] == radiance


@pytest.mark.parametrize(
    ("changes", "flags", "cause"),
    [
        ({"materials": []}, ["--keep-texels"], "no material uses it"),
        ({"meshes": [{"extensions": {"X_ids": [{"index": 0}, {"index": 1}]}}]}, [], "X_ids uses"),
    ],
)
def test_an_image_of_unknown_use_stays_exact_and_the_reason_is_given(cli, changes, flags, cause):
    model(**changes)
    assert cause in cli("gltf", "in/m.gltf", "-o", "out.glb", *flags)[2][0]
    assert opened("out.glb")[2][1] == Path("normal.png").read_bytes()


def test_views_keep_their_alignment(cli):
    views = [{"byteOffset": 0, "byteLength": 4}, {"byteOffset": 8, "byteLength": 16}]
    model(bufferViews=[{"buffer": 0} | view for view in views])
    cli("gltf", "in/m.gltf", "-o", "out.glb", "-j", 1)
    tree, data, _ = opened("out.glb")
    assert (tree["bufferViews"][1]["byteOffset"] % 8, data[1]) == (0, MESH[8:24])


def test_an_index_may_have_a_decimal_point(cli):
    model(textures=[{"source": 1.0}, {"source": 0.0}])
    assert "2 of 2" in cli("gltf", "in/m.gltf", "-o", "out.glb", "-j", 1)[1]


def test_a_folder_can_be_allowed(cli):
    model(images=[{"uri": "../normal.png"}] * 2)
    assert "--allow" in cli("gltf", "in/m.gltf", "-o", "out.glb")[2][0]
    assert cli("gltf", "in/m.gltf", "-o", "out.glb", "-j", 1, "--allow", ".")[0] == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [(b'{\n"a": 1,\n}', "a trailing comma, at line 2"), (b'{\n"\xe9": 1}', "line 2 has the byte")],
)
def test_bad_json_is_told_with_its_cause_and_line(cli, text, cause):
    Path("m.gltf").write_bytes(text)
    assert cause in cli("gltf", "m.gltf", "-o", "out.glb")[2][0]


def test_each_kind_of_slot_has_its_quality_in_each_model_of_a_folder(cli):
    model()
    Path("in/n.gltf").write_bytes(Path("in/m.gltf").read_bytes())
    qualities = "--quality", 20, "--quality", "normal=lossless"
    assert cli("gltf", "in", "-o", "out", "-j", 1, *qualities)[0] == 0
    for name in "m", "n":
        assert [texcodec.info(d).lossless for d in opened(f"out/{name}.glb")[2]] == [False, True]


PBR = "pbrMetallicRoughness"
FIRST, SECOND = {"index": 0}, {"index": 1}


@pytest.mark.parametrize(
    ("material", "holds", "space"),
    [
        ({"emissiveTexture": SECOND}, ("emission",) * 3, "srgb"),
        ({"occlusionTexture": SECOND}, ("occlusion", "data", "data"), "linear"),
        ({PBR: {"metallicRoughnessTexture": SECOND}}, ("data", "roughness", "metalness"), "linear"),
        (
            {"occlusionTexture": SECOND, PBR: {"metallicRoughnessTexture": SECOND}},
            ("occlusion", "roughness", "metalness"),
            "linear",
        ),
        ({"emissiveTexture": SECOND, PBR: {"baseColorTexture": SECOND}}, ("colour",) * 3, "srgb"),
        ({"normalTexture": SECOND, PBR: {"baseColorTexture": SECOND}}, ("data",) * 3, "linear"),
    ],
)
def test_an_image_holds_what_all_its_slots_read(cli, material, holds, space):
    model(materials=[material, {"normalTexture": FIRST}])
    cli("gltf", "in/m.gltf", "-o", "out.glb", "-j", 1)
    found, normals = (texcodec.info(data).maps[0] for data in opened("out.glb")[2])
    assert (found.holds, found.space, normals.green) == (holds, space, "up")


def test_an_image_that_coding_would_enlarge_keeps_its_bytes(cli):
    model(images=[{"uri": "a.jpg"}] * 2)
    save(MAPS["albedo"], "in/a.jpg", quality=5)
    assert "not make it smaller" in cli("gltf", "in/m.gltf", "-o", "out.glb", "--lossless")[2][0]
    assert opened("out.glb")[2][0] == Path("in/a.jpg").read_bytes()


def test_a_texture_in_two_forms_keeps_both(cli):
    source = model(textures=[{"source": 0, "extensions": {"EXT_texture_webp": {"source": 1}}}] * 2)
    assert "several forms" in cli("gltf", "in/m.gltf", "-o", "out.glb")[2][0]
    assert opened("out.glb")[0]["textures"] == source["textures"]
