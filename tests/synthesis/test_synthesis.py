"""Patches, materials and holes."""

import numpy as np
import pytest
from scipy import ndimage, signal
from support.samples import bricks, image, load, material, psnr, save, seam

import texcodec


def test_a_canvas_is_seamless_new_and_not_rescaled():
    source = image("leaves", 160, 160)
    data = texcodec.encode(source, quality=70)
    first, other = (texcodec.decode(data, size=(331, 290), seed=seed) for seed in (0, 1))
    assert first.shape == (290, 331, 3)
    assert seam(first) < 1.3 < seam(source)
    assert psnr(first, other) < 18
    steps = [np.diff(pixels.astype(float), axis=0).std() for pixels in (source, first)]
    assert steps[1] == pytest.approx(steps[0], rel=0.12)
    grey = first.mean(2) - first.mean()
    repeats = np.fft.irfft2(np.abs(np.fft.rfft2(grey)) ** 2, grey.shape) / (grey**2).sum()
    assert max(repeats[20:-20].max(), repeats[:, 20:-20].max()) < 0.4


def test_a_file_can_give_a_new_canvas_at_its_own_size():
    source = image("leaves", 96, 96)
    fresh = texcodec.synthesize(texcodec.encode(source))
    assert psnr(source, fresh) < 18
    assert seam(fresh) < 1.4


def test_a_tiling_source_is_not_merely_copied():
    source = texcodec.decode(texcodec.encode(image("grass"), quality=0), size=128)
    canvas = texcodec.synthesize(source, way="patches")
    a, b = (np.fft.rfft2(pixels - pixels.mean()) for pixels in (source, canvas))
    assert np.fft.irfft2(a * b.conj()).max() / source.var() / source.size < 0.5


def test_brick_courses_stay_straight():
    mortar_share = (texcodec.synthesize(bricks(), (480, 400)) > 140).mean(1)
    courses, _ = signal.find_peaks(np.r_[0, mortar_share, 0], height=0.85, distance=8)
    assert 19 <= len(courses) <= 21
    assert np.median(np.diff(courses)) == pytest.approx(20, abs=1)


def test_tile_keeps_the_middle_and_closes_the_borders():
    source = image("leaves", 200, 180)
    tile = texcodec.synthesize(source, tile=True)
    assert seam(tile) < 1.3 < seam(source)
    np.testing.assert_array_equal(tile[40:-40, 40:-40], source[40:-40, 40:-40])
    assert seam(texcodec.decode(texcodec.encode(source), tile=True)) < 1.3


def test_synthesize_picks_its_way_and_takes_an_override():
    noise = np.random.default_rng(0).normal(128, 20, (128, 128)).astype(np.uint8)
    for source, way in (noise, "model"), (image("leaves", 128, 128), "patches"):
        np.testing.assert_array_equal(
            texcodec.synthesize(source), texcodec.synthesize(source, way=way)
        )
    sampled = texcodec.decode(texcodec.encode(bricks(), quality=0), size=64, seed=3)
    np.testing.assert_array_equal(texcodec.synthesize(bricks(), 64, seed=3, way="model"), sampled)


@pytest.mark.parametrize(
    ("quality", "size"), [(0, (150, 90)), (70, None), (70, (200, 170)), (70, 5)]
)
@pytest.mark.slow
def test_a_materials_maps_stay_aligned(quality, size):
    maps = material(96)
    back = texcodec.decode_material(texcodec.encode(maps, quality=quality), size=size, seed=4)
    assert {name: (m.dtype, m.ndim) for name, m in back.items()} == {
        name: (m.dtype, m.ndim) for name, m in maps.items()
    }
    assert np.corrcoef(back["albedo"].mean(2).ravel(), back["höhe"].ravel())[0, 1] > 0.9
    np.testing.assert_allclose(np.linalg.norm(back["normal"] / 127.5 - 1, axis=2), 1, atol=0.01)


def test_a_real_material_is_smaller_together_than_apart(shared):
    maps = {path.stem: load(path)[:256, :256] for path in (shared / "material").glob("*.png")}
    together = texcodec.encode(maps, quality=70, tune="psnr")
    back = texcodec.decode_material(together)
    apart = [texcodec.encode(m, psnr=psnr(m, back[name]), tune="psnr") for name, m in maps.items()]
    assert len(together) < sum(map(len, apart))


@pytest.mark.parametrize("name", ["../up", "/root", "a\\b", "c:", ".hidden", "", "NUL", "a\nb"])
def test_unsafe_map_names_are_refused(name):
    with pytest.raises(texcodec.InputError, match="cannot name a map"):
        texcodec.encode({name: image("grass", 8, 8)})


def test_inpainting_uses_only_known_pixels_and_leaves_them():
    source, hole = image("sand", 128, 128), np.zeros((128, 128), bool)
    hole[40:90, 30:80] = hole[:10, -10:] = True
    damaged = np.where(hole[..., None], np.uint8([255, 0, 255]), source)
    filled = texcodec.inpaint(damaged, hole)
    np.testing.assert_array_equal(filled[~hole], source[~hole])
    np.testing.assert_array_equal(filled, texcodec.inpaint(source, hole))
    np.testing.assert_allclose(filled[hole].mean(0), source[hole].mean(0), atol=4)
    steps = np.abs(np.diff(filled[40:90].astype(float), axis=1)).mean((0, 2))
    assert steps[35:75].mean() == pytest.approx(steps[85:].mean(), rel=0.3)
    assert steps[[29, 79]].mean() < 1.5 * steps.mean()


@pytest.mark.parametrize("mask", [np.ones((16, 16), bool), np.zeros((8, 16), bool)])
def test_unusable_masks(mask):
    with pytest.raises(texcodec.InputError, match="mask"):
        texcodec.inpaint(image("sand", 16, 16), mask)


def hills(side, scale=6, seed=0):
    """A smooth height map that tiles."""
    noise = np.random.default_rng(seed).normal(size=(2, side, side))
    field = ndimage.gaussian_filter(noise[0], scale, mode="wrap")
    fine = ndimage.gaussian_filter(noise[1], 1, mode="wrap")
    return (32000 + 5000 * field / field.std() + 300 * fine).astype(np.uint16)


def terrain():
    height = hills(256, 14)[:160, :160]
    slopes = np.dstack([*np.gradient(height / 900), np.ones(height.shape)])
    normal = np.rint(127.5 + 127.5 * slopes / np.linalg.norm(slopes, axis=2, keepdims=True))
    return {"albedo": image("leaves", 160, 160), "height": height, "normal": normal.astype("u1")}


def steepest(height, wraps):
    rises = [np.roll(lines, -8, 0) - lines for lines in (height / 1, height.T / 1)]
    return max(np.abs(rise if wraps else rise[:-8]).max() for rise in rises)


@pytest.mark.parametrize("route", ["synth", "tile", "decode"])
def test_heights_have_no_cliffs_and_normals_follow_them(cli, route):
    maps = terrain()
    for name, pixels in maps.items():
        save(pixels, f"in/{name}.png")
    if route == "decode":
        cli("encode", "--material", "in", "--lossless")
    arguments = {"synth": "synth in --size 250", "tile": "synth in --tile"}
    assert cli(*arguments.get(route, "decode in.txc --size 250").split(), "-qo", "out") == (
        0,
        "",
        [],
    )
    height, normal = load("out/height.png"), load("out/normal.png") - 127.5
    assert steepest(height, True) < 1.3 * steepest(maps["height"], False)
    slope = (np.roll(height / 1, -1, 0) - np.roll(height, 1, 0)) / 2 / 900
    assert np.corrcoef(slope.ravel(), (normal[..., 0] / normal[..., 2]).ravel())[0, 1] > 0.9


def cut_outs():
    alpha = np.clip((hills(160, 4) - 34000.0) / 4, 0, 255).astype(np.uint8)
    return np.dstack([image("leaves", 160, 160), alpha])


def soft_share(pixels):
    return np.mean((pixels[..., 3] > 0) & (pixels[..., 3] < 255))


@pytest.mark.parametrize("options", [{"size": 230}, {"tile": True}])
def test_cut_out_edges_stay_crisp(options):
    source = cut_outs()
    assert soft_share(texcodec.synthesize(source, **options)) < 1.25 * soft_share(source)


@pytest.mark.parametrize("way", ["model", "patches"])
def test_a_filled_tile_still_tiles(way):
    source, hole = hills(128, 4), np.zeros((128, 128), bool)
    hole[40:80, :20] = True
    filled = texcodec.inpaint(source, hole, way=way).astype(float)
    assert np.abs(filled[hole] - source[hole]).mean() > 500
    assert np.abs(filled[40:80, 0] - filled[40:80, -1]).mean() < 2 * np.abs(np.diff(filled)).mean()


def test_transparency_can_be_the_hole():
    source = image("sand", 96, 96)
    alpha = np.clip(80 * (np.hypot(*(np.indices((96, 96)) - 48)) - 14), 0, 255).astype(np.uint8)
    erased = np.dstack([source * (alpha[..., None] > 0), alpha])
    for mask in None, erased:
        filled = texcodec.inpaint(erased, mask)
        np.testing.assert_array_equal(filled[alpha == 255], erased[alpha == 255])
        assert filled[..., 3].min() == 255
        np.testing.assert_allclose(filled[alpha == 0, :3].mean(0), source.mean((0, 1)), atol=6)
    strokes = np.dstack([np.full_like(source, (255, 0, 0)), ~alpha])
    np.testing.assert_array_equal(
        texcodec.inpaint(source, strokes)[alpha == 255], source[alpha == 255]
    )


def test_a_fill_learns_only_from_visible_pixels_like_its_surroundings():
    sand, hole = image("sand", 96, 192), np.zeros((96, 192), bool)
    atlas = np.dstack([sand, np.full(hole.shape, 255, np.uint8)])
    atlas[:, 100:, :3], atlas[:20] = image("leaves", 96, 92), (255, 0, 255, 0)
    hole[35:70, 30:70] = True
    filled = texcodec.inpaint(atlas, hole)[hole]
    np.testing.assert_allclose(filled.mean(0), atlas[hole].mean(0), atol=5)
    np.testing.assert_allclose(filled.std(0), atlas[hole].std(0), rtol=0.3)


def test_patches_leave_no_blotch():
    source, hole = image("wall/albedo"), np.hypot(*(np.indices((256, 256)) - 128)) < 44
    tones = [
        ndimage.gaussian_filter(p.mean(2), 8) for p in (source, texcodec.inpaint(source, hole))
    ]
    assert tones[1].max() < tones[0].max() + 2


def test_bricks_are_continued():
    source, hole = bricks(), np.zeros((160, 192), bool)
    hole[55:100, 70:125] = True
    assert np.mean((texcodec.inpaint(source, hole) > 140)[hole] == (source > 140)[hole]) > 0.95


@pytest.mark.parametrize("way", ["model", "patches"])
def test_synthesis_keeps_the_proportions_of_smaller_maps(way):
    maps = {"ao": image("grass", 24, 24), "albedo": image("leaves", 48, 48)}
    drawn = texcodec.synthesize(maps, (80, 60), way=way)
    assert [pixels.shape for pixels in drawn.values()] == [(30, 40), (60, 80, 3)]
