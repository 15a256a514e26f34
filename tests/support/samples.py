"""Pictures and measures for the tests."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage

import texcodec

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"
GOLDEN = ROOT / "tests" / "golden"


def image(name, height=256, width=256):
    return np.array(Image.open(ROOT / "images" / f"{name}.png"))[:height, :width]


def save(pixels, path, **options):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(pixels).save(path, **options)
    return path


def load(path):
    with Image.open(path) as opened:
        return np.array(opened)


def weave(height, width, period=(12, 10)):
    """A pattern with harmonics, and some noise."""
    y, x = np.indices((height, width))
    pattern = (y % period[0] < period[0] / 2) ^ (x % period[1] < period[1] / 2)
    noise = np.random.default_rng(0).normal(0, 6, (height, width))
    return np.clip(90 + 70 * pattern + noise, 0, 255).astype(np.uint8)


def material(side):
    albedo = image("wall/albedo", side, side)
    height = (20000 + 7.3 * albedo.sum(2, dtype=float)).astype(np.uint16)
    slopes = np.dstack([*np.gradient(height / 1500), np.ones(height.shape)])
    normal = np.rint(127.5 + 127.5 * slopes / np.linalg.norm(slopes, axis=2, keepdims=True))
    return {"albedo": albedo, "normal": normal.astype(np.uint8), "höhe": height}


def aligned(maps):
    """One array of all the maps, with the pixels of smaller ones repeated."""
    height, width = maps[0].shape[:2]
    return np.dstack([m.repeat(height // len(m), 0).repeat(width // m.shape[1], 1) for m in maps])


def stacked(data, **options):
    """All the channels of all a file's maps, as code values."""
    first = texcodec.info(data).maps[0]
    if first.name:
        return aligned(list(texcodec.decode_material(data, **options).values())).astype(int)
    pixels = np.atleast_3d(texcodec.decode(data, **options))
    if first.range:
        pixels = np.rint(np.interp(pixels, first.range, (0, 65535)))
    return pixels.astype(int)


def streaks(height, width):
    """Like wood: noise that is far longer across than down."""
    noise = np.random.default_rng(0).normal(size=(2, height, width))
    grain = ndimage.gaussian_filter(noise[0], (0.7, 60), mode="wrap")
    return np.clip(120 + 25 * grain / grain.std() + 2 * noise[1], 0, 255).astype(np.uint8)


def bricks(height=160, width=192):
    y, x = np.indices((height, width))
    mortar = (y % 20 < 3) | ((x + 17 * (y // 20)) % 48 < 3)
    noise = np.random.default_rng(0).normal(0, 5, y.shape)
    return (np.where(mortar, 200, 80) + noise).astype(np.uint8)


def psnr(source, other):
    peak = 255 if source.dtype == np.uint8 else max(np.ptp(source), 1)
    return 10 * np.log10(float(peak) ** 2 / (np.mean((source - other.astype(float)) ** 2) + 1e-12))


def seam(*pictures):
    """The larger step across the two borders, relative to the usual step between neighbours."""
    values = np.dstack(pictures).astype(float)
    return max(
        np.abs(lines[0] - lines[-1]).mean() / np.abs(np.diff(lines, axis=0)).mean()
        for lines in (values, values.swapaxes(0, 1))
    )


def program(*arguments, environment=None, **options):
    """Run texcodec as a process of its own."""
    command = [sys.executable, "-m", "texcodec", *map(str, arguments)]
    variables = os.environ | (environment or {})
    return subprocess.run(command, capture_output=True, env=variables, check=False, **options)
