"""This module encodes the pinned cases, and keeps the table of their bytes and errors."""

import csv
from typing import NamedTuple

import numpy as np
from scipy import ndimage

import texcodec
from support.samples import ROOT, aligned, bricks, image, material, stacked, streaks, weave

TABLE = ROOT / "tests" / "encoder" / "quality.csv"
# The widths of the blurs, in pixels, between which the contrast of each octave is taken.
OCTAVE_BLURS = 0, 1, 2, 4, 8
# A picture's contrast is compared over neighbourhoods of this many pixels each way.
NEIGHBOURHOOD = 16


def cut_out():
    leaves = image("leaves", 128, 128)
    is_solid = ndimage.gaussian_filter(leaves[..., 1].astype(float), 3) > leaves[..., 1].mean()
    return np.dstack([leaves, np.uint8(255) * is_solid])


# Each picture, and the options that say what it holds.
PICTURES = {
    "sand": lambda: (image("sand"), {}),
    "leaves": lambda: (image("leaves"), {}),
    "grass": lambda: (image("grass"), {}),
    "wall": lambda: (image("wall/albedo"), {}),
    "normals": lambda: (image("wall/normal", 160, 160), {"role": "normal"}),
    "height": lambda: (material(160)["höhe"], {"role": "height"}),
    "material": lambda: (material(96), {}),
    "cut-out": lambda: (cut_out(), {}),
    "posterised": lambda: (image("leaves", 128, 128) // 64 * 64, {}),
    "bricks": lambda: (bricks(), {}),
    "weave": lambda: (weave(160, 160), {}),
    "streaks": lambda: (streaks(96, 256), {}),
}
SETTINGS = {
    "default": {},
    "quality 30": {"quality": 30},
    "quality 90": {"quality": 90},
    "look at 0.2 bpp": {"bpp": 0.2},
    "psnr at 1 bpp": {"bpp": 1, "tune": "psnr"},
    "psnr of 38 dB": {"psnr": 38, "tune": "psnr"},
    "parameters": {"quality": 0},
    "lossless": {"lossless": True},
}
# Every picture is pinned at the default, and at these settings besides.
OTHER_SETTINGS = {
    "sand": ["look at 0.2 bpp", "parameters"],
    "leaves": ["quality 30", "psnr at 1 bpp", "lossless"],
    "grass": ["look at 0.2 bpp", "quality 90"],
    "wall": ["psnr of 38 dB", "quality 30"],
    "normals": ["psnr at 1 bpp"],
    "height": ["quality 90", "lossless"],
    "material": ["psnr of 38 dB"],
    "cut-out": ["quality 30"],
    "posterised": ["lossless"],
    "bricks": ["psnr at 1 bpp"],
    "weave": ["parameters"],
    "streaks": ["parameters"],
}
CASES = [(name, each) for name, others in OTHER_SETTINGS.items() for each in ["default", *others]]


class Result(NamedTuple):
    """Less is better in each column. The errors are root mean squares, in 8-bit code values.

    A blurred picture can have a small pixel error, so the error of the contrast stands beside it.
    """

    bytes: int
    pixel_error: float
    contrast_error: float


def octave_contrasts(pixels, is_local):
    """Return the deviation of each channel in each octave, round each pixel or over the whole."""
    blurs = [ndimage.gaussian_filter(pixels, (width, width, 0)) for width in OCTAVE_BLURS]
    energies = np.diff(blurs, axis=0) ** 2
    if not is_local:
        return np.sqrt(energies.mean((1, 2)))
    return np.sqrt(np.abs(ndimage.uniform_filter(energies, NEIGHBOURHOOD, axes=(1, 2))))


def root_mean_square(values):
    return round(float(np.sqrt(np.mean(values**2))), 4)


def measure(picture, setting):
    """Encode one case, and return its result."""
    source, meaning = PICTURES[picture]()
    data = texcodec.encode(source, **meaning, **SETTINGS[setting])
    maps = list(source.values()) if isinstance(source, dict) else [source]
    units = aligned([np.full_like(each, np.iinfo(each.dtype).max // 255) for each in maps])
    wanted, found = aligned(maps) / units, stacked(data) / units
    # A sample of parameters has the source's statistics, and none of its pixels.
    is_picture = setting != "parameters"
    pixel_error = root_mean_square(found - wanted) if is_picture else 0
    contrast_change = octave_contrasts(found, is_picture) - octave_contrasts(wanted, is_picture)
    return Result(len(data), pixel_error, root_mean_square(contrast_change))


def read_table():
    with TABLE.open(newline="", encoding="utf-8") as file:
        _, *rows = csv.reader(file)
    return {(picture, setting): Result(*map(float, rest)) for picture, setting, *rest in rows}


def write_table(results):
    with TABLE.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["picture", "setting", *Result._fields])
        writer.writerows([*case, *result] for case, result in results.items())
