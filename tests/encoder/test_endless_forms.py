"""Test the choice of an endless plane's form, on surfaces whose right answers are known."""

import json

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage
from support.samples import image
from support.surfaces import broken_share, chequer, cobbles, ripples, sand, wall

import texcodec
from texcodec.encoder.endless.size import unlikeness

QUICK = {"endless": True, "quality": 80, "effort": 1}


def plane_of(data, size=768, **options):
    return texcodec.decode(data, endless=True, size=size, **options).astype(float)


def gaps_between_lines(profile):
    labels, count = ndimage.label(profile)
    return np.diff(np.ravel(ndimage.center_of_mass(profile, labels, range(2, count))))


def test_a_chequer_keeps_its_colours_in_turn_and_its_tiles_clean():
    plane = plane_of(texcodec.encode(chequer(), **QUICK))
    kinds = np.digitize(plane, (90, 165))
    assert np.mean(kinds[64:] == kinds[:-64]) < 0.13 > np.mean(kinds[:, 64:] == kinds[:, :-64])
    inside = ndimage.binary_erosion(kinds == 2, iterations=3)
    assert np.ptp(ndimage.uniform_filter(plane, 5)[inside]) < 25


def test_smooth_waves_get_no_cliffs():
    def steepest(height):
        return max(np.abs(np.diff(height.astype(float), axis=axis)).max() for axis in (0, 1))

    maps = {"albedo": np.uint8(sand((256, 256)) + 30 * ripples())}
    maps["height"] = np.uint8(128 + 100 * ripples())
    planes = texcodec.decode_material(texcodec.encode(maps, **QUICK), endless=True, size=1024)
    assert steepest(planes["height"]) < 1.5 * steepest(maps["height"])


@pytest.mark.parametrize("name", ["opacity", "normal", "roughness"])
def test_a_grid_in_any_one_map_runs_on(name):
    y, x = np.indices((256, 256))
    grid, colour = (y % 32 < 4) | (x % 32 < 4), np.uint8(sand((256, 256)))
    maps = {
        "opacity": {"albedo": np.dstack([colour] * 3 + [np.uint8(255) * grid])},
        "normal": {
            "albedo": colour,
            "normal": np.uint8(np.where(grid[..., None], (200, 200, 204), (128, 128, 255))),
        },
        "roughness": {"albedo": colour, "roughness": np.uint8(60 + 150 * grid)},
    }[name]
    data = texcodec.encode(maps, endless=True, effort=1)
    *_, found = texcodec.decode_material(data, endless=True, size=768).values()
    is_grid = np.atleast_3d(found)[..., -1 if name == "opacity" else 0] > 165
    assert np.mean(is_grid != np.tile(grid, (3, 3))) < 0.02


@pytest.mark.parametrize("shape", [(300, 333), (270, 410)], ids=str)
def test_a_photograph_of_tiles_is_cut_to_whole_periods(shape):
    source = chequer((500, 500), tile=46)[11 : 11 + shape[0], 23 : 23 + shape[1]]
    with pytest.warns(texcodec.LookWarning, match="does not tile"):
        data = texcodec.encode(source, **QUICK)
    plane = plane_of(data, 1024)
    for axis in 0, 1:
        gaps = gaps_between_lines(np.mean(np.abs(plane - 128) < 40, axis) > 0.8)
        assert len(gaps) > 17 and np.abs(gaps - 46).max() <= 2
    kinds = np.digitize(plane, (90, 165))
    assert np.mean(kinds[46:] == kinds[:-46]) < 0.2


def test_uneven_light_is_evened_or_else_warned_of():
    source = np.uint8(sand() * np.linspace(0.6, 1.3, 128))
    with pytest.warns(texcodec.LookWarning, match="has been evened"):
        plane = plane_of(texcodec.encode(source, **QUICK), 512)
    assert ndimage.gaussian_filter(plane, 8).std() < 3
    with pytest.warns(texcodec.LookWarning, match="--even-light"):
        texcodec.encode(source, endless=True, lossless=True)


def test_colour_under_clear_texels_changes_nothing_that_is_seen():
    alpha = np.uint8(255) * (wall(128, 128) > 95)
    slope = np.broadcast_to(np.arange(0, 256, 2, np.uint8), alpha.shape)
    planes = []
    for hidden in 255, slope:
        source = np.dstack([np.where(alpha, wall(128, 128), hidden)] * 3 + [alpha])
        planes.append(plane_of(texcodec.encode(source, **QUICK, keep_hidden=False), 384))
    np.testing.assert_array_equal(planes[0][..., 3], planes[1][..., 3])
    assert np.abs(planes[0] - planes[1])[planes[0][..., 3] == 255].mean() < 0.5


def road():
    """A dark track with a pale line down it, between verges. It tiles only along the track."""
    x = np.arange(192)
    return np.uint8(
        sand((192, 192)) + np.select([x < 30, abs(x - 100) < 4, x < 160], [40, 70, -70], 10)
    )


@pytest.mark.parametrize(("along", "turn"), [("y", np.asarray), ("x", np.transpose)])
def test_a_road_is_endless_along_itself_and_stays_as_it_is_across(along, turn):
    with pytest.warns(texcodec.LookWarning, match=f"along {along} only"):
        data = texcodec.encode(turn(road()), **QUICK)
    assert texcodec.info(data).along == along
    assert data == texcodec.encode(turn(road()), **QUICK, along=along)
    strip = turn(plane_of(data))[:, :192]
    assert np.abs(ndimage.uniform_filter1d(strip, 32, 0) - road().mean(0)).max() < 14
    grain = strip - strip.mean(0)
    assert np.mean(grain[192:] * grain[:-192]) < 0.5 * grain.var()


def test_a_forced_form_that_fails_its_check_gets_a_warning():
    with pytest.warns(texcodec.LookWarning, match="patches will break its pattern"):
        data = texcodec.encode(wall(), **QUICK, form="patches")
    assert texcodec.info(data).form == "patches"
    with pytest.warns(texcodec.LookWarning, match="parameters cannot hold"):
        assert not texcodec.info(texcodec.encode(cobbles(128, 40), form="parameters")).detail
    with pytest.raises(texcodec.InputError, match="no courses"):
        texcodec.encode(image("sand", 128, 128), form="courses")


def test_the_layout_keeps_every_stone_and_varies_their_tones():
    source = cobbles(count=40)
    plane = plane_of(texcodec.encode(source, **QUICK, form="layout"))
    assert np.mean((plane > 80) != np.tile(source > 80, (3, 3))) < 0.005
    assert broken_share(plane) < 0.1
    stones = np.tile(source > 80, (2, 3))
    assert np.corrcoef(plane[256:][stones], plane[:-256][stones])[0, 1] < 0.6


@pytest.mark.parametrize(
    "options",
    [
        {"form": "parameters", "quality": 50},
        {"form": "patches", "quality": 0},
        {"along": "x", "quality": 0},
        {"along": "z"},
    ],
    ids=str,
)
def test_options_that_contradict_each_other_are_refused(options):
    with pytest.raises(texcodec.InputError):
        texcodec.encode(wall(), **options)


def test_the_form_and_its_reason_are_in_the_json_and_in_info(cli):
    Image.fromarray(wall()).save("wall.png")
    (record,) = json.loads(cli("encode", "wall.png", "--endless", "--json")[1])["files"]
    assert (record["endless"], record["form"], record["along"]) == ("picture", "courses", "both")
    assert "parameters would lose" in record["reason"]
    assert "from shuffled courses" in cli("info", "wall.txc")[1]


def test_the_size_follows_the_detail_and_not_the_area():
    plain, busy = (np.uint8(chequer() // 2 + sand((256, 256), c) - 80) for c in (0.5, 12))
    sizes = [len(texcodec.encode(each, endless=True, effort=1)) for each in (plain, busy)]
    assert sizes[1] > 1.5 * sizes[0]


def test_new_grain_passes_for_the_source_and_a_blur_does_not():
    joints = np.float32(wall() / 2)
    source, other = (joints + np.float32(sand((256, 256), seed=seed)) for seed in (0, 1))
    assert unlikeness(source, other) < 1 < unlikeness(source, ndimage.gaussian_filter(source, 1))
