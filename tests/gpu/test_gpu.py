"""Mipmaps and block formats, read back by decoders that are not ours."""

import struct
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage
from support.gpu_files import from_blocks, ktx2_levels
from support.samples import image, load, material, psnr

import texcodec
from texcodec.native.blocks import BLOCK_FORMATS, Texture, quick_blocks
from texcodec.native.decoder import request_for
from texcodec.native.host import call_with_host

LEAVES = image("leaves", 38, 50)
NORMALS = material(40)["normal"]
CHECKS = np.uint8(255) * (np.indices((16, 16)).sum(0) % 2).astype(np.uint8)


def packed(pixels, name="a.txc", **options):
    Path(name).write_bytes(texcodec.encode(pixels, **{"lossless": True} | options))
    return name


@pytest.mark.parametrize(
    ("name", "source", "channels", "vulkan", "least"),
    [
        ("bc7", LEAVES, 3, 146, 33),
        ("astc", LEAVES, 3, 158, 33),
        ("bc1", LEAVES, 3, 134, 27),
        ("bc4", LEAVES[..., 1], 1, 139, 34),
        ("bc5", NORMALS, 2, 141, 36),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.parametrize("speed", [(), ("--fast",)], ids=["slow", "fast"])
def test_both_containers_hold_the_picture(cli, name, source, channels, vulkan, least, speed):
    options, least = ("--gpu", name, "--mipmaps", *speed), least - 2 * len(speed)
    wanted, (height, width) = np.atleast_3d(source)[..., :channels], source.shape[:2]
    assert cli("decode", packed(source), "-qo", "a.ktx2", *options) == (0, "", [])
    code, levels = ktx2_levels("a.ktx2")
    assert (code, len(levels)) == (vulkan, 6)
    assert psnr(wanted, from_blocks(name, levels[0], height, width)[..., :channels]) > least
    last = from_blocks(name, levels[-1], 1, 1)[0, 0, :channels]
    np.testing.assert_allclose(last, wanted.mean((0, 1)), atol=14)
    if name != "astc":
        assert cli("decode", "a.txc", *options)[0] == 0
        data = Path("a.dds").read_bytes()
        assert data[148:] == b"".join(levels)
        if name == "bc1":  # Pillow knows only the linear variant's code.
            Path("a.dds").write_bytes(data[:128] + bytes([data[128] - 1]) + data[129:])
        assert psnr(wanted, np.atleast_3d(load("a.dds"))[..., :channels]) > least


def test_without_the_extra_the_fast_encoders_are_used(cli, monkeypatch):
    cli("decode", packed(LEAVES), "-o", "fast.dds", "--gpu", "bc7", "--fast")
    cli("decode", "a.txc", "-o", "slow.dds", "--gpu", "bc7")
    monkeypatch.setattr("texcodec.gpu.blocks.find_spec", lambda name: None)
    assert cli("decode", "a.txc", "--gpu", "bc7")[0] == 0
    fast, slow, found = (Path(f"{name}.dds").read_bytes() for name in ("fast", "slow", "a"))
    assert found == fast != slow


@pytest.mark.parametrize("name", ["bc7", "astc"])
def test_fast_blocks_keep_clear_and_solid_apart_from_colour(name):
    alpha = np.uint8(255) * (blobs(32) > 0)
    source = np.dstack([LEAVES[:32, :32], alpha])
    back = from_blocks(name, quick_blocks(source, name), 32, 32)
    np.testing.assert_array_equal(back[..., 3], alpha)
    assert psnr(source[..., :3], back[..., :3]) > 27


def by_arm(data, side):
    """Arm's decoder paints an illegal block magenta, where the other may let it pass."""
    astc = pytest.importorskip("astc_encoder")
    context = astc.ASTCContext(astc.ASTCConfig(astc.ASTCProfile.LDR, 4, 4))
    picture = astc.ASTCImage(astc.ASTCType.U8, side, side)
    context.decompress(data, picture, astc.ASTCSwizzle.from_str("RGBA"))
    return np.frombuffer(picture.data, np.uint8).reshape(side, side, 4)


def random_steps(levels, seed):
    """Even steps from 0 to 255. Each block has both ends."""
    steps = np.random.default_rng(seed).integers(levels, size=(64, 64))
    steps[::4, ::4], steps[::4, 1::4] = 0, levels - 1
    return np.rint(steps * 255 / (levels - 1)).astype(np.uint8)


@pytest.mark.parametrize(
    ("channels", "tolerance"),
    [
        pytest.param([(5, 0), (5, 0), (5, 1), 255], 1, id="five steps of blue apart"),
        pytest.param([(5, 0), (5, 0), (5, 0), (5, 1)], 1, id="five steps of alpha apart"),
        pytest.param([(4, 0), (4, 0), (4, 0), (4, 1)], 1, id="four steps of alpha apart"),
        pytest.param([(8, 0), 100, 200, (8, 0)], 2, id="eight steps along alpha"),
        pytest.param([(16, 0), 0, 255, (16, 0)], 4, id="sixteen steps along alpha"),
    ],
)
def test_fast_astc_finds_the_layout_that_holds_a_block(channels, tolerance):
    planes = [
        random_steps(*each) if isinstance(each, tuple) else np.full((64, 64), each, np.uint8)
        for each in channels
    ]
    source = np.dstack(planes)
    blocks = quick_blocks(source, "astc")
    for back in by_arm(blocks, 64), from_blocks("astc", blocks, 64, 64):
        # A block may by chance suit another layout as well.
        assert np.mean(np.abs(back - source.astype(int)) <= tolerance) > 0.99


def test_fast_bc7_sets_apart_the_channel_that_goes_its_own_way():
    grey = random_steps(4, 0) // 3
    source = np.dstack([grey, grey, random_steps(4, 1), np.full_like(grey, 255)])
    assert psnr(source, from_blocks("bc7", quick_blocks(source, "bc7"), 64, 64)) > 42


@pytest.mark.parametrize("name", ["bc7", "astc"])
@pytest.mark.parametrize("softness", [0.02, 0.1, 0.5, 5])
@pytest.mark.parametrize("contrast", [0, 0.1, 1])
def test_fast_blocks_keep_the_ends_of_a_soft_edge(name, softness, contrast):
    field = ndimage.gaussian_filter(np.random.default_rng(3).normal(size=(64, 64)), 2)
    alpha = np.clip(128 + 128 * field / field.std() / softness, 0, 255).astype(np.uint8)
    alpha[::7, ::5] = 255 * (alpha[::7, ::5] > 127)
    source = np.dstack([(image("leaves", 64, 64) * contrast).astype(np.uint8), alpha])
    back, is_end = from_blocks(name, quick_blocks(source, name), 64, 64), alpha % 255 == 0
    np.testing.assert_array_equal(back[..., 3][is_end], alpha[is_end])
    assert psnr(source, back) > 25


def test_eac_holds_two_channels():
    blocks = quick_blocks(np.dstack([NORMALS, NORMALS[..., 0]]), "eac-rg11")
    assert psnr(NORMALS[..., :2], from_blocks("eacrg", blocks, 40, 40)[..., :2]) > 34


@pytest.mark.parametrize("speed", [(), ("--fast",)], ids=["slow", "fast"])
def test_bc1_keeps_a_cut_out_and_losses_are_told(cli, speed):
    leaves = LEAVES[:36, :48]
    alpha = np.uint8(255) * (leaves[..., 0] > 110)
    packed(np.dstack([leaves, alpha]))
    assert cli("decode", "a.txc", "-o", "a.ktx2", "--gpu", "bc1", *speed)[2] == []
    blocks = ktx2_levels("a.ktx2")[1][0]
    back = np.array(Image.frombytes("RGBA", (48, 36), blocks, "bcn", (1, "DXT1")))
    np.testing.assert_array_equal(back[..., 3], alpha)
    assert psnr(leaves[alpha > 0], back[alpha > 0, :3]) > 24
    assert "BC4 keeps only red" in cli("decode", "a.txc", "--gpu", "bc4")[2][0]


def test_a_material_gets_a_format_for_each_role(cli):
    assert cli("decode", packed(material(16)), "--gpu", "auto", "--format", "ktx2")[0] == 0
    codes = {path.stem: ktx2_levels(path)[0] for path in Path("a").iterdir()}
    assert codes == {"albedo": 146, "normal": 141, "höhe": 139}


@pytest.mark.parametrize(
    ("options", "cause"),
    [(("-o", "a.png", "--mipmaps"), "need a .dds"), (("-o", "a.dds", "--gpu", "astc"), "ASTC")],
)
def test_impossible_outputs_are_refused(cli, options, cause):
    status, _, (error,) = cli("decode", packed(CHECKS), *options)
    assert (status, cause in error) == (1, True)


@pytest.mark.parametrize(("role", "mean"), [("colour", 188), ("roughness", 128)])
def test_only_light_is_averaged_as_light(cli, role, mean):
    cli("decode", packed(CHECKS, role=role), "-o", "a.ktx2", "--mipmaps")
    assert ktx2_levels("a.ktx2")[1][-1][0] == pytest.approx(mean, abs=1)


def test_a_tiling_picture_is_filtered_round_its_borders(cli):
    noise = np.random.default_rng(0).normal(size=(96, 96))
    tile = (128 + 250 * ndimage.gaussian_filter(noise, 2, mode="wrap")).astype(np.uint8)

    def second_level(pixels):
        cli("decode", packed(pixels), "-fo", "a.ktx2", "--mipmaps")
        return np.frombuffer(ktx2_levels("a.ktx2")[1][1], np.uint8).reshape(48, 48, 4)[..., 0]

    moved = second_level(np.roll(tile, (8, 8), (0, 1)))
    np.testing.assert_allclose(moved, np.roll(second_level(tile), (4, 4), (0, 1)), atol=1)
    ramp = second_level(np.tile(np.arange(96, dtype=np.uint8) * 2, (96, 1)))
    assert ramp[:, 0].max() < 10


def test_normals_stay_unit_length(cli):
    for level in texels(cli, NORMALS):
        np.testing.assert_allclose(np.linalg.norm(level[..., :3] / 127.5 - 1, axis=2), 1, atol=0.01)


def test_a_cut_out_keeps_its_coverage_and_hidden_colour_stays_hidden(cli):
    solid = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(128, 128)), 1) > 0.3
    pixels = np.where(solid[..., None], np.uint8([0, 200, 0, 255]), np.uint8([255, 0, 255, 0]))
    for level in texels(cli, pixels)[1:5]:
        passes = level[..., 3] > 127
        assert passes.mean() == pytest.approx(solid.mean(), abs=max(0.02, 1.5 / passes.size))
        assert level[passes, 0].max() < 12


def texels(cli, pixels, *options, **encoding):
    """Each level of a square picture."""
    assert cli("decode", packed(pixels, **encoding), "-fo", "a.ktx2", "--mipmaps", *options)[0] == 0
    sides = [len(pixels) >> level for level in range(len(pixels).bit_length())]
    levels = zip(sides, ktx2_levels("a.ktx2")[1], strict=True)
    return [np.frombuffer(data, np.uint8).reshape(side, side, 4) for side, data in levels]


def blobs(side):
    noise = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(side, side)), 1)
    return noise / noise.std()


def test_a_cut_out_on_black_keeps_its_colour_and_coverage(cli):
    solid = blobs(128) > 1
    level = texels(cli, np.where(solid[..., None], np.uint8([60, 200, 40, 255]), np.uint8(0)))[3]
    assert np.mean(level[..., 3] > 127) == pytest.approx(solid.mean(), abs=0.02)
    assert np.abs(level[level[..., 3] > 127, 1].astype(int) - 200).max() <= 1


def test_premultiplied_colour_follows_its_alpha_when_coverage_is_kept(cli):
    solid, colour = blobs(128) > 1, np.uint8([60, 200, 40, 255])
    pixels = np.where(solid[..., None], colour, np.uint8(0))
    for level in texels(cli, pixels, alpha="premultiplied")[2:4]:
        assert np.mean(level[..., 3] > 127) == pytest.approx(solid.mean(), abs=0.02)
        np.testing.assert_allclose(level[..., :3], level[..., 3:] / 255 * colour[:3], atol=4)


def deep_ramp():
    """Return 16-bit RGBA whose low bytes are noise, and the 8-bit values that it rounds to."""
    shallow = np.broadcast_to(np.arange(40, 200, 5)[:, None, None], (32, 32, 4))
    noise = np.random.default_rng(0).integers(-120, 121, shallow.shape)
    return (257 * shallow + noise).astype(np.uint16), shallow


@pytest.mark.parametrize("speed", [(), ("--fast",)], ids=["slow", "fast"])
def test_blocks_hold_the_high_byte_of_16_bit_samples(cli, speed):
    deep, shallow = deep_ramp()
    assert cli("decode", packed(deep), "-o", "a.ktx2", "--gpu", "bc7", *speed)[0] == 0
    found = from_blocks("bc7", ktx2_levels("a.ktx2")[1][0], 32, 32)
    np.testing.assert_allclose(found, shallow, atol=2)


@pytest.mark.parametrize("channels", [1, 3, 4])
def test_the_decoder_makes_blocks_from_the_high_byte_of_16_bit_samples(channels):
    deep, shallow = deep_ramp()
    data = texcodec.encode(deep[..., :channels], lossless=True)
    blocks = np.empty(32 * 32, np.uint8)
    texture = Texture(blocks.ctypes.data, blocks.size, BLOCK_FORMATS.index("bc7"))
    request, level = request_for((32, 32), None, 0, None), 0
    assert call_with_host("txc_decode_blocks", data, len(data), request, level, texture) == 0
    found = from_blocks("bc7", blocks.tobytes(), 32, 32)
    np.testing.assert_allclose(found[..., :channels], shallow[..., :channels], atol=2)


def test_coverage_is_kept_at_the_given_cutoff(cli):
    alpha = (128 + 60 * blobs(128)).clip(0, 255).astype(np.uint8)
    level = texels(cli, np.dstack([alpha.T] * 3 + [alpha]), "--cutoff", 0.75)[3]
    assert np.mean(level[..., 3] > 191) == pytest.approx(np.mean(alpha > 191), abs=0.02)


@pytest.mark.parametrize(
    ("options", "encoding", "mean"),
    [((), {}, 255), (("--alpha", "data"), {}, 188), ((), {"holds": "colour,gloss"}, 188)],
)
def test_alpha_that_is_data_hides_no_colour(cli, options, encoding, mean):
    last = texels(cli, np.dstack([CHECKS] * 4), *options, **encoding)[-1]
    assert last[0, 0, 0] == pytest.approx(mean, abs=1)


def test_a_flip_puts_the_bottom_row_first_and_says_so(cli):
    np.testing.assert_array_equal(
        texels(cli, LEAVES[:32, :32], "--flip")[0][::-1, :, :3], LEAVES[:32, :32]
    )
    assert b"KTXorientation\0ru" in Path("a.ktx2").read_bytes()


@pytest.mark.parametrize(("alpha", "flag"), [("opacity", 0), ("premultiplied", 1)])
def test_ktx2_flags_premultiplied_alpha(cli, alpha, flag):
    texels(cli, np.dstack([CHECKS] * 4), alpha=alpha)
    data = Path("a.ktx2").read_bytes()
    assert data[struct.unpack_from("<I", data, 48)[0] + 15] == flag


def test_a_size_that_blocks_cannot_hold_is_told(cli):
    status, _, (warning,) = cli("decode", packed(LEAVES), "--gpu", "bc7")
    assert (status, "crop it to 48x36" in warning) == (0, True)


@pytest.mark.parametrize("side", [6, 8])
def test_larger_astc_blocks_decode_in_another_library(cli, side):
    other = pytest.importorskip("texture2ddecoder")
    source = image("sand", 48, 72)
    Path("a.txc").write_bytes(texcodec.encode(source, lossless=True))
    assert cli("decode", "a.txc", "--gpu", f"astc-{side}x{side}")[::2] == (0, [])
    blocks = Path("a.ktx2").read_bytes()[-16 * 48 * 72 // side**2 :]
    bgra = np.frombuffer(other.decode_astc(blocks, 72, 48, side, side), np.uint8)
    assert psnr(source, bgra.reshape(48, 72, 4)[..., 2::-1]) > 30
    assert "gpu extra" in cli("decode", "a.txc", "-f", "--gpu", "astc-6x6", "--fast")[2][0]
