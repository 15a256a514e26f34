"""A shader samples what the source held, whatever range the file stores it over."""

from pathlib import Path

import numpy as np
import OpenEXR
import png
import pytest
import tifffile
from support.gpu_files import from_blocks, ktx2_levels
from support.samples import image, save

import texcodec

LIGHT = image("leaves", 32, 32).astype(np.float32) / 360
ROUGHNESS = 0.4 + LIGHT[..., 1] / 3
ALPHA = np.broadcast_to(np.linspace(0, 1, 32, dtype=np.float32)[:, None], (32, 32)).copy()
# By Vulkan's code.
TYPES = {76: "<f2", 100: "<f4", 97: "<f2", 109: "<f4", 70: "<u2", 91: "<u2"}


def coded_exr(cli, name, values):
    planes = np.moveaxis(np.atleast_3d(values), -1, 0).astype(np.float32)
    channels = dict(zip("Y" if len(planes) == 1 else "RGBA", map(np.copy, planes), strict=False))
    OpenEXR.File({}, {n: np.ascontiguousarray(p) for n, p in channels.items()}).write(f"{name}.exr")
    assert cli("encode", f"{name}.exr", "-qo", "a.txc", "--quality", 100, "--effort", 1)[0] == 0
    return texcodec.info(Path("a.txc").read_bytes()).maps[0]


def sampled(cli):
    assert cli("decode", "a.txc", "-o", "a.ktx2")[0] == 0
    code, (data,) = ktx2_levels("a.ktx2")
    texels = np.frombuffer(data, TYPES[code]).reshape(32, 32, -1)
    return texels / 65535 if texels.dtype.kind == "u" else texels


def written_exr(cli):
    assert cli("decode", "a.txc", "-o", "out.exr")[0] == 0
    return OpenEXR.File("out.exr").channels()["RGBA"].pixels


def linear(codes):
    return np.where(codes <= 0.04045, codes / 12.92, ((codes + 0.055) / 1.055) ** 2.4)


def test_a_narrow_range_is_not_stretched(cli):
    coded_exr(cli, "wall_rough", ROUGHNESS)
    np.testing.assert_allclose(sampled(cli)[..., 0], ROUGHNESS, atol=0.005)
    assert cli("decode", "a.txc", "-o", "b.ktx2", "--gpu", "auto")[0] == 0
    blocks = from_blocks("bc4", ktx2_levels("b.ktx2")[1][0], 32, 32)
    np.testing.assert_allclose(blocks[..., 0] / 255, ROUGHNESS, atol=0.02)


def test_one_texel_below_zero_moves_nothing(cli):
    light = LIGHT.copy()
    light[0, 0, 0] = -2e-5
    assert coded_exr(cli, "wall_diff", light).role == "colour"
    np.testing.assert_allclose(sampled(cli)[..., :3], light, atol=0.02)


def test_solid_alpha_is_one_beside_bright_light(cli):
    coded_exr(cli, "glow_emissive", np.dstack([5 * LIGHT, ALPHA > 0.5]) * (ALPHA > 0.5)[..., None])
    for alpha in sampled(cli)[..., 3], written_exr(cli)[..., 3]:
        np.testing.assert_array_equal(alpha, ALPHA > 0.5)


def test_a_tiff_says_that_it_is_premultiplied_or_is_not(cli):
    coded_exr(cli, "smoke", np.dstack([LIGHT * ALPHA[..., None], ALPHA]))
    assert cli("decode", "a.txc", "-o", "a.tif")[0] == 0
    with tifffile.TiffFile("a.tif") as file:
        is_associated, values = file.pages[0].extrasamples == (1,), file.asarray()
    weighted = values[..., :3] * (1 if is_associated else values[..., 3:])
    np.testing.assert_allclose(weighted, LIGHT * ALPHA[..., None], atol=0.02)


def test_an_ordinary_picture_becomes_premultiplied_light_in_openexr(cli):
    codes = np.rint(255 * np.dstack([LIGHT, ALPHA])).astype(np.uint8)
    cli("encode", save(codes, "a.png"), "--lossless")
    wanted = linear(codes[..., :3] / 255) * codes[..., 3:] / 255
    np.testing.assert_allclose(written_exr(cli)[..., :3], wanted, atol=1e-3)


def test_deep_srgb_is_sampled_as_the_same_light(cli):
    codes = np.rint(65535 * LIGHT).astype(np.uint16)
    png.from_array(codes.reshape(32, -1), "RGB;16").save("a.png")
    cli("encode", "a.png", "--lossless")
    np.testing.assert_allclose(sampled(cli)[..., :3], linear(codes / 65535), atol=1e-4)


@pytest.mark.parametrize("suffix", ["dds", "ktx2"])
def test_heights_beyond_one_stay_floats_or_are_refused_as_blocks(cli, suffix):
    coded_exr(cli, "terrain_height", 9e5 * ROUGHNESS)
    status, _, (error,) = cli("decode", "a.txc", "-o", f"b.{suffix}", "--gpu", "bc4")
    assert (status, "holds only 0 to 1" in error) == (1, True)
    assert cli("decode", "a.txc", "-o", f"b.{suffix}", "--gpu", "auto")[0] == 0
    # KTX2 has four channels.
    last = np.frombuffer(Path(f"b.{suffix}").read_bytes()[-16:], "<f4")[
        0 if suffix == "ktx2" else 3
    ]
    assert last == pytest.approx(9e5 * ROUGHNESS[-1, -1], rel=0.01)


def test_a_tiffs_third_sample_beside_grey_and_alpha_is_left_out(cli):
    codes = image("leaves", 32, 32)
    tifffile.imwrite(
        "a.tif", codes, photometric="minisblack", planarconfig="contig", extrasamples=(2, 0)
    )
    assert "1 extra channel is left out" in cli("encode", "a.tif", "--lossless")[2][0]
    np.testing.assert_array_equal(texcodec.decode(Path("a.txc").read_bytes()), codes[..., :2])
