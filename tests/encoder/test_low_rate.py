"""Pictures that code their coarse levels and draw the fine ones."""

from unittest import mock

import numpy as np
import pytest
from scipy import ndimage
from support.samples import image, material, seam, stacked

import texcodec
from texcodec.encoder.picture import low_rate

LEAVES = image("leaves", 128, 128)
SMALL = {"max_bytes": 500, "effort": 3}


def drawn(source, level, **options):
    with mock.patch.object(low_rate._LevelChoice, "levels", return_value=range(level, level + 1)):
        data = texcodec.encode(source, **SMALL | options)
    assert texcodec.info(data).drawn_levels == level
    return data


def fine_contrast(pixels):
    return (pixels - ndimage.gaussian_filter(pixels.astype(float), (1, 1, 0))).std()


def test_few_bytes_keep_the_layout_and_the_fine_contrast():
    data = texcodec.encode(source := image("sand"), **SMALL)
    assert texcodec.info(data).drawn_levels > 0
    assert 0.97 * 500 <= len(data) <= 500
    decoded = texcodec.decode(data)
    assert fine_contrast(decoded) == pytest.approx(fine_contrast(source), rel=0.15)
    blotches = [
        ndimage.gaussian_filter(p[..., 1].astype(float), 8).ravel() for p in (source, decoded)
    ]
    assert np.corrcoef(*blotches)[0, 1] > 0.7


@pytest.mark.parametrize("options", [{"tune": "psnr"}, {"role": "data"}, {"role": "height"}])
def test_measurements_are_never_drawn(options):
    data = texcodec.encode(LEAVES, **SMALL | options)
    assert texcodec.info(data).drawn_levels == 0
    np.testing.assert_array_equal(texcodec.decode(data), texcodec.decode(data, seed=1))


def test_seeds_differ_unless_grain_is_off():
    data = drawn(LEAVES, 1)
    assert (stacked(data) != stacked(data, seed=1)).mean() > 0.5
    np.testing.assert_array_equal(stacked(data, grain=0), stacked(data, grain=0, seed=1))


def test_a_cut_out_and_a_plateau_stay_exact():
    y, x = np.indices((128, 128))
    source = np.dstack(
        [LEAVES * (x < 90)[..., None], np.uint8(255) * (np.hypot(y - 60, x - 70) < 50)]
    )
    decoded = texcodec.decode(drawn(source, 2, max_bytes=900))
    np.testing.assert_array_equal(decoded[..., 3], source[..., 3])
    assert not decoded[:, 90:, :3].any()


def test_a_tiling_source_of_odd_size_still_tiles():
    noise = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(99, 131)), 2, mode="wrap")
    decoded = texcodec.decode(drawn((128 + 300 * noise).clip(0, 255).astype(np.uint8), 2))
    assert seam(decoded) < 1.4


def test_a_materials_normals_follow_its_heights():
    decoded = texcodec.decode_material(
        drawn(material(96) | {}, 1, max_bytes=1500, role={"höhe": "height"})
    )
    slopes = np.gradient(decoded["höhe"].astype(float))[0]
    assert np.corrcoef(slopes.ravel(), decoded["normal"][..., 0].ravel())[0, 1] > 0.7
    np.testing.assert_allclose(np.linalg.norm(decoded["normal"] / 127.5 - 1, axis=2), 1, atol=0.01)


def test_a_calm_region_stays_calm():
    """Its colour is the same as the rest's, so only the coarser level's activity can tell."""
    grass = image("grass", 128, 256)
    source = (128 + (grass - grass.mean()) * np.where(np.arange(256) < 128, 0.1, 1)).astype(
        np.uint8
    )
    decoded = np.atleast_3d(texcodec.decode(drawn(source, 1, max_bytes=1200)))
    assert fine_contrast(decoded[:, :112]) < 0.35 * fine_contrast(decoded[:, 144:])


@pytest.mark.slow
def test_more_quality_takes_more_bytes_and_draws_no_more():
    """At 256 px the levels are about equally good, so the picture is made larger."""
    source = np.pad(image("leaves"), ((0, 256), (0, 256), (0, 0)), "symmetric")
    found = [texcodec.info(texcodec.encode(source, quality=q)) for q in (1, 20, 40, 60)]
    assert [each.size for each in found] == sorted(each.size for each in found)
    levels = [each.drawn_levels for each in found]
    assert (levels[0] > 0, levels[-1], levels) == (True, 0, sorted(levels, reverse=True))
