"""`encode` says when parameters will not look like their source, and why."""

import warnings

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage, spatial
from support.samples import image, save

import texcodec

SAND = image("sand", 160, 160)


def warning_for(pixels, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        texcodec.encode(pixels, quality=0, **options)
    assert all(w.category is texcodec.LookWarning and w.filename == __file__ for w in caught)
    return "".join(str(w.message) for w in caught)


def cobbles():
    centres = np.random.default_rng(0).uniform(0, 160, (60, 2))
    distances = spatial.KDTree(centres).query(np.moveaxis(np.indices((160, 160)), 0, -1), 2)[0]
    return (SAND[..., 1] * (1 - 0.6 * np.exp(-(np.diff(distances)[..., 0] ** 2) / 6))).astype(
        np.uint8
    )


def scratches():
    pixels = image("sand")[..., 1]
    y, x = np.indices(pixels.shape)
    pixels[np.isin(y + x, (200, 300)) | (y == 40)] -= 22
    return pixels


def vignetted():
    light = 1 - 0.4 * (np.hypot(*np.indices((160, 160)) - 70.0) / 113) ** 2
    return (SAND * light[..., None]).astype(np.uint8)


def test_a_plain_surface_gets_no_warning():
    assert warning_for(SAND) == ""


def test_ribs_are_no_bricks():
    furrows = np.exp(-((np.arange(160) % 8 - 4) ** 2) / 2)
    assert warning_for((SAND[..., 1] * (1 - 0.5 * furrows)).astype(np.uint8)) == ""


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (cobbles, "distinct objects"),
        (lambda: cobbles() // 3, "closed shapes"),
        (scratches, "long lines"),
    ],
)
def test_what_is_lost_is_named(make, cause):
    assert cause in warning_for(make())


def test_uneven_light_is_named_and_can_be_taken_out(cli):
    (note,) = cli("encode", save(vignetted(), "a.png"), "--quality", 0)[2]
    assert ("--even-light" in note, "shapes" in note) == (True, False)
    assert warning_for(vignetted(), even_light=True) == ""
    even = texcodec.decode(texcodec.encode(vignetted(), quality=80, even_light=True))
    blotches = [
        ndimage.gaussian_filter(p[..., 1] / p[..., 1].mean(), 8).std() for p in (even, SAND)
    ]
    assert blotches[0] < 1.2 * blotches[1]


# The 512 px surfaces of the scoring half, model-labelled from samples beside their sources.
HELD = "soil concrete leather grass rust bark knit"
LOST = "rock planks rubble_wall gravel"


@pytest.mark.parametrize("name", f"{HELD} {LOST}".split())
def test_the_judge_agrees_with_the_labels(shared, name):
    assert bool(warning_for(Image.open(shared / "textures" / f"{name}.png"))) == (name in LOST)


def two_leaves():
    """Return a dark shape and a light one, on clear ground."""
    y, x = np.indices((160, 160))
    alpha = np.uint8(255) * (np.hypot(y - 80, x % 80 - 40) < 34)
    return np.dstack([np.uint8(SAND * np.where(x < 80, 0.5, 1)[..., None]), alpha])


def atlas(padding):
    tones = np.kron([[0.3, 1, 0.6, 1], [1, 0.4, 1, 0.3]] * 2, np.ones((40, 40)))
    tones[:, 120:] *= not padding
    return np.uint8(SAND * tones[..., None])


@pytest.mark.parametrize("source", [two_leaves(), atlas(True), atlas(False)], ids=range(3))
def test_even_light_leaves_a_cut_out_or_an_atlas_alone(source):
    with pytest.warns(texcodec.LookWarning, match="its light stays"):
        assert texcodec.encode(source, even_light=True, effort=1) == texcodec.encode(
            source, effort=1
        )


def test_even_light_goes_by_what_is_seen_of_a_surface_with_holes():
    y, x = np.indices((160, 160))
    is_seen = (x > 80) | (x % 16 < 8) | (y % 16 < 8)
    source = np.dstack([vignetted() * is_seen[..., None], np.uint8(255) * is_seen])
    found = texcodec.decode(texcodec.encode(source, even_light=True, quality=90, effort=1))
    places = x < 40, abs(x - 80) < 20, x > 120
    assert np.ptp([found[..., 1][is_seen & place].mean() for place in places]) < 4
