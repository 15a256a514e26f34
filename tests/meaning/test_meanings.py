"""What each map is taken for, and that every reader is told."""

import json

import numpy as np
import pytest
from support import by_name
from support.golden_views import MEANINGS
from support.samples import GOLDEN, image, material, save

import texcodec
from texcodec.native.decoder import inspect, read_meanings

PHOTO = image("leaves", 32, 32)
NORMALS = material(32)["normal"]
GREY = PHOTO[..., 1]
MASK = np.uint8(255) * (GREY > 110)
PACKED = np.dstack([GREY, GREY.T, MASK[::-1]])
WITH_ALPHA = np.dstack([PHOTO, GREY.T])


def taken_for(cli, name, pixels, *options):
    status, output, errors = cli(
        "encode", save(pixels, f"{name}.png"), "--lossless", "--json", *options
    )
    assert (status, errors) == (0, [])
    return json.loads(output)["files"][0]["taken_for"][""]


def maps_of(pictures, **options):
    data = texcodec.encode(pictures, lossless=True, **options)
    return {item.name: item for item in texcodec.info(data).maps}


def slopes_of(heights, green_sign):
    """In OpenGL's maps, green is bright where the ground falls toward the top of the picture."""
    down, across = np.gradient(heights)
    vectors = np.dstack([-across, green_sign * down, np.ones_like(down)])
    return np.rint(127.5 + 127.5 * vectors / np.linalg.norm(vectors, axis=2, keepdims=True)).astype(
        np.uint8
    )


@pytest.mark.parametrize(
    ("name", "pixels", "meaning"),
    [
        ("rusty_metal", PHOTO, "colour"),
        ("rough_stone", PHOTO, "colour"),
        ("normal_day", PHOTO, "colour"),
        ("robot_arm", PHOTO, "colour"),
        ("plate_metal", MASK, "metalness"),
        ("smooth_floor_rough_1k", GREY, "roughness"),
        ("Rock030_1K-PNG_NormalDX", NORMALS, "normal, green down"),
        ("rock_nor_gl_2k", NORMALS, "normal, green up"),
        ("rock_arm_2k", PACKED, "packed occlusion/roughness/metalness"),
        ("Barrel_OcclusionRoughnessMetallic", PACKED, "packed occlusion/roughness/metalness"),
        ("Barrel_Base_Color", PHOTO, "colour"),
        ("Barrel_Mixed_AO", GREY, "occlusion"),
        ("vlkhcbxia_2K_Gloss", GREY, "gloss"),
        ("vlkhcbxia_2K_Cavity", GREY, "data"),
        ("Crate_MetallicSmoothness", np.dstack([MASK] * 3 + [GREY]), "metalness, gloss in alpha"),
        ("Crate_AlbedoSmoothness", WITH_ALPHA, "colour, gloss in alpha"),
        (
            "Crate_MaskMap",
            np.dstack([PACKED, GREY]),
            "packed metalness/occlusion/data, gloss in alpha",
        ),
        ("T_Crate_RMA", PACKED, "packed roughness/metalness/occlusion"),
        ("T_Crate_R", GREY, "roughness"),
        ("crate_emission", PHOTO, "emission"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_name_and_pixels_decide_together(cli, name, pixels, meaning):
    assert taken_for(cli, name, pixels).partition(" (")[0] == meaning


@pytest.mark.parametrize(("sign", "green"), [(1, "up"), (-1, "down")])
def test_the_slopes_tell_which_way_green_points(sign, green):
    heights = image("leaves", 64, 64)[..., 1] / 60
    assert maps_of(slopes_of(heights, sign))[""].green == green


@pytest.mark.parametrize(
    ("pixels", "options", "meaning"),
    [
        (GREY, ("--role", "height"), "height"),
        (GREY, ("--holds", "gloss"), "gloss"),
        (PACKED, ("--holds", "height,gloss,data"), "packed height/gloss/data"),
        (WITH_ALPHA, ("--alpha", "data"), "colour, data in alpha"),
        (WITH_ALPHA, ("--alpha", "premultiplied"), "colour, premultiplied alpha"),
        (NORMALS, ("--green", "down"), "normal, green down"),
        (PHOTO, ("--space", "linear"), "linear colour"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_option_overrides_each_choice(cli, pixels, options, meaning):
    assert taken_for(cli, "a", pixels, *options).partition(" (")[0] == meaning
    assert meaning.split(", ")[-1] in cli("info", "a.txc")[1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"holds": "height,gloss"}, "2 contents are given for 3 channels"),
        ({"holds": "colour,gloss,data"}, "all three channels"),
        ({"alpha": "clear"}, "alpha must be one of"),
        ({"albedo": "wall"}, "for a material"),
    ],
)
def test_choices_that_cannot_be_are_refused(options, cause):
    with pytest.raises(texcodec.InputError, match=cause):
        texcodec.encode(PHOTO, **options)


def test_only_colour_that_fades_with_alpha_is_premultiplied():
    cut_out = np.dstack([PHOTO * (MASK[..., None] // 255), MASK])
    ramp = np.broadcast_to(np.arange(32)[:, None, None] / 31, (32, 32, 1))
    faded = np.rint(np.dstack([PHOTO, np.full_like(GREY, 255)]) * ramp).astype(np.uint8)
    assert [maps_of(pixels)[""].alpha for pixels in (cut_out, faded)] == [
        "opacity",
        "premultiplied",
    ]


def test_an_unknown_map_is_data_and_takes_no_known_ones_place():
    found = maps_of({"wall_aaa": PHOTO, "wall_color": PHOTO, "wall_specular": PHOTO})
    assert [item.role for item in found.values()] == ["data", "colour", "data"]


def test_of_two_albedos_one_is_spare():
    pictures = {"wall_diffuse": PHOTO, "wall_albedo": PHOTO}
    for options, spare in ({}, "wall_diffuse"), ({"albedo": "wall_diffuse"}, "wall_albedo"):
        assert [n for n, item in maps_of(pictures, **options).items() if item.is_spare] == [spare]


def meanings_in(data):
    return list(map(str, read_meanings(data, inspect(data)[0])))


def test_a_file_without_the_section_goes_by_its_names():
    found = [(name, *meanings_in(data)) for name, data, _ in by_name.cases()]
    assert found == [(name, meaning) for name, _, meaning in by_name.cases()]


def test_golden_files_keep_their_meanings():
    found = {path.stem: meanings_in(path.read_bytes()) for path in GOLDEN.glob("2/*.txc")}
    assert found == json.loads(MEANINGS.read_text())
