"""Records how each golden file of format 2 was made."""

import itertools
import os
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any
from unittest import mock

import numpy as np
from PIL import Image
from support.built import built
from support.samples import bricks, image, material, streaks, weave
from support.tables import with_additions, with_table

import texcodec
from texcodec.container import format2
from texcodec.container.endless_fields import pack_form
from texcodec.container.sample_fields import pack_models
from texcodec.encoder.parameters.level_models import measure_levels, models_within
from texcodec.encoder.picture import (
    encode,
    guide_fit,
    layers_fit,
    low_rate,
    pixel_fit,
    plan,
    quality,
    tiles,
)
from texcodec.encoder.picture.tuning import Lapping, LayerTuning
from texcodec.model.endless import Course, Courses, Stones
from texcodec.model.layers import Guide
from texcodec.native.encoder import WITH_CANDIDATES, WITH_PALETTE, encode_tile

# As in native/encoder/partition.h.
PLAIN_LEAF = 0
# The symbol of a block tree for a lapped block.
LAPPED_LEAF = 1
# The symbol that cuts a block into an upper and a lower half.
HALVES_HEIGHT = 2
# The symbol that cuts a block into a left and a right half.
HALVES_WIDTH = 3
LEAVES = image("leaves", 100, 112)


def encoded(source: Any, *choices: tuple[object, str, object], **options: Any) -> bytes:
    """Encode with some of the encoder's choices forced.

    Each choice is an owner, one of its functions, and the answer that it is made to give.
    """
    with ExitStack() as stack:
        for owner, name, answer in choices:
            stack.enter_context(mock.patch.object(owner, name, return_value=answer))
        return texcodec.encode(source, **options)


def lapping(overlap: int, varies: bool = False) -> tuple[object, str, object]:
    return layers_fit, "choose_lapping", Lapping(overlap, varies)


def tools(choice: int) -> tuple[object, str, object]:
    return pixel_fit, "_modes_to_try", [choice]


def tuning(**settings: Any) -> tuple[object, str, object]:
    return plan, "choose_tuning", LayerTuning(**settings)


def at_step(step: int) -> list[tuple[object, str, object]]:
    """Return the choices that force this quantiser step, even where lossless would be smaller."""
    return [(quality, "step_for_quality", step), (encode, "encode_lossless", None)]


def noise(shape: tuple[int, ...], kind: type = np.uint16) -> np.ndarray:
    return np.random.default_rng(0).integers(0, np.iinfo(kind).max + 1, shape).astype(kind)


def plateaus(colour: np.ndarray) -> np.ndarray:
    """Return a premultiplied picture with a soft edge and a flat patch."""
    alpha = np.clip(400 - 8 * np.hypot(*np.indices(colour.shape[:2])) + colour[..., 0] / 9, 0, 255)
    pixels = np.dstack([colour * alpha[..., None] / 255, alpha]).astype(np.uint8)
    pixels[:16, :16] = 10, 200, 90, 255
    return pixels


def blotches_section() -> bytes:
    """Return a model of faint, smooth noise."""
    planes = image("leaves", 64, 64)[None, ..., 1] / np.float32(120)
    return pack_models(models_within(measure_levels([planes]), 60, 1, "me"))


def with_courses(axis: int) -> bytes:
    """Return a picture with courses of unequal heights. The first and third are a group."""
    rows = [(3, 0, 1, (0, 17, 44)), (14, 1, 9, (30,)), (22, 0, 2, (5, 21)), (35, 3, 22, (1, 40))]
    courses = Courses(axis, 2, [Course(*row) for row in rows])
    picture = encoded(LEAVES[:45, :70], quality=60)
    return with_additions(picture, (45, 70), 4, courses=courses, variation=(90, 70, -20))


def with_stones() -> bytes:
    dice = np.random.default_rng(0)
    labels = dice.integers(0, 8, (5, 7)).repeat(3, 0).repeat(3, 1)
    centres, tones = dice.integers(0, 15, (7, 2)), dice.integers(90, 200, (7, 3))
    stones = Stones(np.roll(labels, 1, (0, 1)), [4, 1, 2], centres, tones)
    picture = encoded(LEAVES[:45, :70], quality=60)
    return with_additions(picture, (45, 70), 5, stones=stones, variation=(30, 20, 10))


def half_sharp(grey: np.ndarray) -> np.ndarray:
    blocks = grey[::8, ::8].repeat(8, 0).repeat(8, 1) + np.arange(96, dtype=np.uint8) % 8
    return np.where(np.arange(96) < 48, blocks, grey)


def ladder(halving: int, leaf: list[int]) -> list[int]:
    """Return a tree that cuts a side of 256 into 128, 64 and so on, down to 4 and 4."""
    return [halving, *leaf] * 6 + leaf


def with_tree(tree: list[int], source: np.ndarray, *choices: Any, **options: Any) -> bytes:
    with mock.patch.object(
        tiles, "encode_tile", lambda *known: encode_tile(*known[:4], bytes(tree))
    ):
        return encoded(source, *choices, **options)


def every_shape() -> bytes:
    """Return a file with all 49 shapes of block in one tile, which no search would choose."""
    across = ladder(HALVES_WIDTH, [LAPPED_LEAF])
    down, both = ladder(HALVES_HEIGHT, [PLAIN_LEAF]), ladder(HALVES_HEIGHT, across)
    grey = np.tile(image("leaves", 64, 64)[..., 1] // 2, (8, 8))
    tree = [LAPPED_LEAF, *across, *down, *both]
    return with_tree(tree, grey, lapping(16, True), psnr=27, tune="psnr", effort=1)


def tagged_cut_out() -> Image.Image:
    tagged = Image.fromarray(np.dstack([LEAVES, np.uint8(255) * (LEAVES[..., 0] > 110)]))
    tagged.info.update(gamma=0.45455, icc_profile=b"carried, never interpreted")
    return tagged


def disc() -> np.ndarray:
    alpha = np.uint8(255) * (np.hypot(*np.indices(LEAVES.shape[:2])) < 90)
    return np.dstack([LEAVES, alpha])[50:, 50:]


def sampled_tile(width: int, height: int) -> np.ndarray:
    return texcodec.decode(texcodec.encode(image("leaves"), quality=0), size=(width, height))


def photograph() -> np.ndarray:
    """Return one whole tile, from four photographs."""
    greens = [image(name)[..., 1] for name in ("leaves", "sand", "wall/albedo")]
    return np.block([greens[:2], [greens[2], image("grass")]])


def many_colours() -> np.ndarray:
    """Return more colours than the palette holds, each met again, with runs and copied
    stretches.
    """
    random = np.random.default_rng(0)
    indices = random.integers(0, 1400, (96, 128))
    indices[40:64] = indices[:24]
    indices[64:, 20:90] = indices[8:40, 30:100] % 5
    indices[70:90:3, 25:85] = 0
    return noise((1400, 4), np.uint8)[indices]


def posterised() -> np.ndarray:
    """Return so many neighbourhoods of few colours that the tables of places overflow."""
    return np.tile(image("leaves", 128, 256) // 48 * 48, (2, 1, 1))


def rising_noise() -> np.ndarray:
    """Return 16-bit noise whose strength runs over the whole range, from side to side."""
    shifts = (np.arange(96) * 17 // 96).astype(np.uint16)
    return noise((48, 96, 2)) >> shifts[:, None]


def terrain(side: int) -> np.ndarray:
    y, x = np.indices((side, side)) / side
    hills = np.sin(7 * x + 3 * y) * np.cos(9 * y) + (x > y) / 3
    return (28000 + 20000 * hills + 30 * image("grass", side, side) * x**6).astype(np.uint16)


def every_scale(side: int) -> np.ndarray:
    """Return noise from next to nothing to the whole range, for the tables of every scale."""
    strength = np.exp2(np.linspace(-13, 0, side))[:, None]
    return (32768 + (noise((side, side, 3)) - 32768.0) * strength[..., None]).astype(np.uint16)


def swinging_hues() -> np.ndarray:
    """Return a picture whose colour follows brightness steeply, one way and then the other."""
    detail = image("grass", 64, 128) / 12 - 10
    swing = np.sign(np.arange(128) % 64 - 31.5) * np.where(np.arange(64) < 16, 7, 0)[:, None]
    bright = detail * np.where(swing, 1, 8)
    return (
        (128 + np.dstack([bright + swing * detail, bright, bright - swing * detail]))
        .clip(0, 255)
        .astype(np.uint8)
    )


def uneven() -> np.ndarray:
    """Return flat, faint and harsh regions, for the furthest steps and grains."""
    strength = np.exp2(np.arange(192) // 32 * 1.7 - 2) * (np.arange(192) >= 32)
    return (128 + (noise((128, 192), np.uint8) / 128 - 1) * strength).astype(np.uint8)


def stripes() -> np.ndarray:
    """Return fifteen plateaus beside a photograph."""
    pixels = image("leaves", 64, 128)
    pixels[:16, :120] = noise((15, 3), np.uint8).repeat(8, 0)
    return pixels


def sixteen_channels() -> dict[str, np.ndarray]:
    names = "leaves", "sand", "wall/albedo", "wall/normal"
    alphas = image("grass", 128, 32).reshape(4, 32, 32)
    return {f"map {n}": np.dstack([image(name, 32, 32), alphas[n]]) for n, name in enumerate(names)}


def every_role() -> bytes:
    roles = "emission", "metalness", "packed", "data", "occlusion"
    maps = {role: LEAVES[n : n + 8, :8, 0] for n, role in enumerate(roles)}
    return texcodec.encode(maps, role=dict(zip(roles, roles, strict=True)), lossless=True)


def every_meaning() -> bytes:
    rgba, normals = LEAVES[:8, :8, [0, 1, 2, 0]], material(8)["normal"]
    return texcodec.encode(
        {"a": rgba, "b": rgba, "c": normals, "d": rgba, "e": rgba[..., 0]},
        holds={"a": "colour,gloss", "b": "colour", "d": "height,roughness,metalness,occlusion"},
        alpha={"b": "premultiplied"}, space={"a": "linear"}, green={"c": "down"}, albedo="b",
        lossless=True,
    )  # fmt: skip


def widened() -> bytes:
    """Return a file whose channels have lists of values of their own, a shared one, and none."""
    colour = LEAVES[:40, :48]
    maps = {"a": colour >> np.uint8([3, 2, 4]) << np.uint8([3, 2, 4]), "b": colour[..., 0]}
    return texcodec.encode(maps | {"c": (colour | 128) * np.uint16(257)}, lossless=True)


def drawn(source: Any, levels: range, **options: Any) -> bytes:
    return encoded(source, (low_rate._LevelChoice, "levels", levels), **options)


def cut_out(height: int, width: int) -> np.ndarray:
    y, x = np.indices((height, width))
    colour = np.tile(image("leaves", height), (1, 3, 1))[:, :width]
    return np.dstack([colour, np.uint8(255) * ((y + x // 3) % 50 < 35)])


def tinted(grey: np.ndarray) -> np.ndarray:
    return np.dstack([grey, np.roll(grey, 3, 0), np.roll(grey, 2, 1) // 2])


def deep_normals() -> np.ndarray:
    return material(24)["normal"] * np.uint16(257)


def far_guides(count: int = 2) -> bytes:
    """Return a file in which only each layer's last plane has guides, of the longest reach."""
    taps, calls = noise((9, 9), np.uint8) // 16 - np.int64(8), itertools.count(1)

    def guides(_: np.ndarray, windows: dict[int, np.ndarray], **__: Any) -> tuple[Guide, ...]:
        return (Guide(0, taps), Guide(2, taps.T))[:count] * (next(calls) % 3 == 0 and bool(windows))

    maps = {"a": LEAVES[:32, :40], "b": image("sand", 32, 40)}
    with (
        mock.patch.object(guide_fit, "fit_guides", guides),
        mock.patch.dict(os.environ, TEXCODEC_THREADS="1"),
    ):
        return encoded(maps, quality=40)


def with_tile_step(offset: int, source: np.ndarray) -> bytes:
    """Return a file in which most of the step is the tile's own, and little the layer's."""
    code = tiles.LayerCoder.code
    with mock.patch.object(tiles.LayerCoder, "code", lambda *known: code(*known[:3], offset)):
        return encoded(source, *at_step(-700), tune="psnr", order=1, effort=2)


def deep_with_alpha() -> dict[str, np.ndarray]:
    """Return channels whose ranges differ, since each sets its own unit."""
    deep = LEAVES[:16, :24].astype(np.uint16)
    alpha = 1000 + 200 * image("grass", 16, 24).astype(np.uint16)
    return {
        "colour": np.dstack([deep * 20, alpha]),
        "grey": np.dstack([deep[..., 0] * 9, alpha]),
        "faint": deep[..., 1] // 128,
    }


def wild_bytes() -> bytes:
    """Return a stream that asks for the rarest tokens."""
    return bytes(1) + b"".join(bytes(run) + b"\xff" * 9 for run in noise((400, 12), np.uint8))


SMOOTH = {"exponent": -7, "mantissa": 60, "floor": -4, "noise": 2}
SIXTEEN = {"names": (b"a", b"b", b"c", b"d"), "channels": 4, "planes": 16}

CASES: dict[str, Callable[[], bytes]] = {
    "picture": lambda: encoded(LEAVES, quality=50),
    "picture-tiling": lambda: encoded(sampled_tile(75, 64), quality=50),
    "picture-tiles": lambda: encoded(streaks(24, 1100), quality=50),
    "picture-weave": lambda: encoded(weave(260, 280), max_bytes=700, tune="psnr"),
    "picture-cut-out": lambda: encoded(disc()),
    "picture-material": lambda: encoded(material(48), quality=70),
    "picture-sizes": lambda: encoded(
        {"albedo": LEAVES[:32, :48], "roughness": LEAVES[:16, :24, 0], "ao": LEAVES[:4, :6, 1]}
    ),
    "picture-floats": lambda: encoded(
        LEAVES[:24, :24, 0] / np.float32(7) - 5, role="height", quality=40
    ),
    "picture-shapes": every_shape,
    "picture-deep": lambda: encoded(material(40)["höhe"], psnr=66, tune="psnr"),
    "picture-plateaus": lambda: encoded(plateaus(LEAVES[:48, :56]), quality=30),
    "picture-palette": lambda: encoded(
        np.tile(LEAVES[:20, :24] // 64 * 60, (2, 2, 1)), lossless=True
    ),
    "picture-lossless": lambda: encoded(material(40), lossless=True),
    "picture-half-sharp": lambda: encoded(
        half_sharp(LEAVES[:96, :96, 1]), psnr=36, tune="psnr", effort=9
    ),
    "picture-columns": lambda: encoded(LEAVES[:40, :56], quality=40, model="columns"),
    "columns": lambda: encoded(LEAVES[:24, :56], quality=0, model="columns", rank=6),
    "sample": lambda: encoded(image("sand", 200, 216), quality=0),
    "sample-cut-out": lambda: encoded(tagged_cut_out(), quality=0),
    "sample-lines": lambda: encoded(weave(100, 110), quality=0),
    "sample-material": lambda: encoded(material(96), quality=0),
    "sample-streaks": lambda: encoded(streaks(96, 512), quality=0),
    "flat": lambda: encoded(np.full((3, 5, 2), 77, np.uint8), quality=0),
    # These reach the limits and the far ends of the tables.
    "exact-photograph": lambda: encoded(photograph(), lossless=True),
    "exact-colours": lambda: encoded(many_colours(), tools(WITH_PALETTE), lossless=True),
    "exact-posterised": lambda: encoded(posterised(), tools(WITH_CANDIDATES), lossless=True),
    "exact-noise": lambda: encoded(rising_noise(), lossless=True),
    "exact-roles": every_role,
    "exact-meanings": every_meaning,
    "exact-lists": widened,
    "drawn": lambda: drawn(uneven()[:101, :115], range(2, 3), max_bytes=1000),
    "drawn-none": lambda: drawn(LEAVES, range(1), max_bytes=800),
    "drawn-alpha": lambda: drawn(cut_out(64, 530), range(1, 2), max_bytes=1800),
    "drawn-alpha-two-levels": lambda: drawn(cut_out(96, 112), range(2, 3), max_bytes=900),
    "built-activity": lambda: built(
        **SMOOTH, width=37, height=34, layers=(1,), drawn=1, is_picture_shaping=True, scale=4,
        activity=(3, -6),
    ),
    "sample-two-values": lambda: encoded(np.uint8(255) * (LEAVES[..., 0] > 110), quality=0),
    "limit-step-regions": lambda: with_tree(
        [*ladder(HALVES_WIDTH, [LAPPED_LEAF]), LAPPED_LEAF], np.tile(uneven()[:16], 3)[:, :512],
        tuning(masking=1, grain_strength=0.5), *at_step(500)
    ),
    "drawn-tiling": lambda: drawn(sampled_tile(97, 100), range(2, 3), max_bytes=700),
    "drawn-lines": lambda: drawn(weave(192, 200), range(1, 3), max_bytes=500),
    "limit-height": lambda: encoded(terrain(128), quality=100, role="height"),
    "limit-height-fine": lambda: encoded(terrain(64), *at_step(-1024), tune="psnr", role="height"),
    "limit-scales": lambda: encoded(every_scale(64), *at_step(-1024), tune="psnr", order=8),
    "limit-large-blocks": lambda: with_tree(
        [LAPPED_LEAF] * 2, np.tile(bricks(256, 256) // 8 * 8, 2), lapping(128), quality=30
    ),
    "limit-borders": lambda: encoded(
        sampled_tile(600, 530)[..., 1] // 8, lapping(128), quality=25, effort=3
    ),
    "limit-slopes": lambda: encoded(swinging_hues(), quality=85, tune="psnr"),
    "limit-regions": lambda: encoded(
        uneven(), tuning(masking=1, grain_strength=1, tilt=16, banks=2, tones=True), quality=55
    ),
    "limit-plateaus": lambda: encoded(stripes(), quality=40),
    "limit-channels": lambda: encoded(sixteen_channels(), quality=55),
    "limit-normals": lambda: encoded(deep_normals(), quality=50, role="normal"),
    "limit-narrow": lambda: encoded(image("leaves", 67, 3), quality=40, tune="psnr"),
    "limit-budget": lambda: encoded(tinted(weave(200, 200)), quality=0, max_bytes=260),
    "limit-alpha": lambda: encoded(disc()[:24, :32], quality=30, role="emission"),
    "limit-guides": far_guides,
    "limit-one-guide": lambda: far_guides(1),
    "limit-tile-step": lambda: with_tile_step(1500, LEAVES[:40, :48]),
    "limit-deep-alpha": lambda: encoded(deep_with_alpha(), *at_step(300), tune="psnr"),
    "limit-premultiplied": lambda: encoded(
        {"white": LEAVES[:20, :24, [1] * 4], "height": LEAVES[:20, :24, 0]}, *at_step(1200)
    ),
    "limit-largest-scales": lambda: with_tile_step(-1100, every_scale(40)[20:, :, 0]),
    "limit-odd-sides": lambda: encoded(
        np.tile(image("leaves", 17, 256)[..., 1], 3)[:, :521], bpp=1, tune="psnr", effort=1
    ),
    "limit-odd-blocks": lambda: encoded(LEAVES[:37, :33], quality=70),
    "limit-small-blocks": lambda: encoded(
        np.tile(bricks(12, 192) // 8 * uneven()[:12] // 128, 2)[:, :321] * np.uint8(9),
        tuning(masking=1, grain_strength=0.5), *at_step(500)
    ),
    "limit-two-planes": lambda: with_tree(
        [LAPPED_LEAF], image("sand", 128, 16)[..., [0, 0, 2]],
        tuning(grain_strength=1, colour_grain_strength=1), order=1, quality=40
    ),
    "exact-tokens": lambda: built(
        width=40, height=30, depth=16, ends=(0, 65535, 0), planes=0, layers=(),
        pixel_layers=((0, 1),), stream=(("tools", 0),), padding=wild_bytes(),
    ),
    "built-drawn": lambda: built(
        **SMOOTH, width=37, height=34, layers=(1,), drawn=2, is_picture_shaping=True, scale=4,
        banks=2, bank_kind=2, filters=4, first_filter=312, gap=1, precision=12, activity=(9, -6),
    ),
    "endless": lambda: encoded(tinted(bricks(64, 96)), quality=60, endless=True),
    "endless-built": lambda: with_table(
        encoded(LEAVES[:45, :70], quality=60), size=(45, 70), cells=(2, 3), period=(41, 67),
        cuts=(3, 5), knots=(7, 12), choices=5, variation=(100, -40, 17), unit=2, fades=(2, 11),
        noise=3,
    ),
    "endless-deep": lambda: with_table(
        encoded(
            {"albedo": np.uint16(257) * LEAVES[:16, :16, [0, 1, 2, 0]] - 99,
             "roughness": LEAVES[:16, :16, 0]},
            lossless=True, alpha={"albedo": "opacity"},
        ),
        size=(16, 16), cells=(1, 2), period=(13, 16), choices=64, variation=(50, 9, -70), noise=1,
    ),
    "endless-grey": lambda: with_table(
        encoded(LEAVES[:16, :20, :2] // 8 * np.uint8([1, 8]), lossless=True),
        size=(16, 20), period=(13, 17), choices=9, variation=(128, 70, -70), noise=1,
    ),
    "endless-courses": lambda: format2.with_sections(
        with_courses(0), {"blotches": blotches_section()}
    ),
    "endless-upright-courses": lambda: with_courses(1),
    "endless-stones": with_stones,
    "endless-one-axis": lambda: format2.with_sections(
        with_table(
            encoded(LEAVES[:45, :70], quality=60), size=(45, 70), cells=(1, 2), period=(30, 41),
            cuts=(3, 5), knots=(7, 12), choices=9, variation=(60, 60, 30), fades=(2, 5), noise=3,
        ),
        {"endless form": pack_form(3, 0), "blotches": blotches_section()},
    ),
    "picture-preview": lambda: encoded(LEAVES[:72, :96], quality=80, preview=True),
    "built-wide": lambda: built(**SMOOTH, width=513, height=4),
    "built-dim": lambda: built(**SMOOTH, width=32, height=32, levels=2, scale=4, gain=-12),
    "built-lines": lambda: built(
        width=20, height=20, exponent=4, lines=12, line_periods=(97, 113), gap=3, cycles=(7, 2),
        noise=6,
    ),
    "built-planes": lambda: built(
        **SIXTEEN | SMOOTH, width=24, height=20, lags=(13, 5, 5, 145), levels=2, scale=6, gain=2
    ),
    "built-levels": lambda: built(
        **SMOOTH, width=40, height=36, levels=12, periods=(1, 0), lags=(145, 1, 0, 1), lines=3,
        line_level=2, gap=1,
    ),
    "built-gains": lambda: built(
        **SMOOTH, channels=3, planes=3, width=48, height=40, levels=2, scale=4, gain=7, links=2,
        banks=8, filters=20, gap=16, first_filter=7, precision=12, tones=2,
    ),
}  # fmt: skip
