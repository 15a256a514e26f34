"""Measure endless planes beside plain tiling and hex-tiling, and rewrite that part of the results.

python scripts/endless.py DATA WORK

WORK gets each file, and a picture of the three ways side by side. Large surfaces are reduced to
1024 px. Only the scoring half enters the table.
"""

import argparse
import time
import timeit
from pathlib import Path
from typing import get_args

import numpy as np
from data import Source, pictures
from pages import DOCS, replace_part
from PIL import Image
from planes import fetches
from scipy import ndimage
from skimage.morphology import remove_small_objects, skeletonize

import texcodec
from texcodec.experiments.markdown import table
from texcodec.native.decoder import read_endless
from texcodec.options import Form

SIDE = 1024
REDUCTION = 8
SPAN = 6
# Mikkelsen's hex-tiling: lattice points a side of the picture, and the powers of its weights.
HEX_SCALE = 2 * 3**0.5
HEX_EXPONENT = 7
HEX_CONTRAST = 0.6


def hex_tiled(tile: np.ndarray, side: int) -> np.ndarray:
    """Return hex-tiling without rotation, which would spoil every surface that has a direction."""
    y, x = np.indices((side, side), np.float32) * (HEX_SCALE / len(tile))
    skewed = np.array([x - y / 3**0.5, 2 * y / 3**0.5], np.float32)
    base, (u, v) = np.floor(skewed).astype(int), skewed % 1
    is_upper = u + v > 1
    corners = (is_upper, is_upper), (is_upper, ~is_upper), (~is_upper, is_upper)
    shares = np.abs(1 - u - v), np.where(is_upper, 1 - u, v), np.where(is_upper, 1 - v, u)
    offsets, rows = np.random.default_rng(0).integers(len(tile), size=(64, 64, 2)), np.arange(side)
    total = weights = np.float32(0)
    for corner, share in zip(corners, shares, strict=True):
        shift = offsets[*(base + corner) % 64]
        fetched = tile[
            (rows[:, None] + shift[..., 0]) % len(tile), (rows + shift[..., 1]) % tile.shape[1]
        ]
        weight = (share**HEX_EXPONENT * (1 + HEX_CONTRAST * (grey(fetched) / 255 - 1)))[..., None]
        total, weights = total + weight * fetched, weights + weight
    return np.rint(total / weights).astype(np.uint8)


def grey(pixels: np.ndarray) -> np.ndarray:
    return pixels.mean(2, dtype=np.float32)


def repetition(plane: np.ndarray, source_side: int) -> float:
    """Return the reduced plane's largest correlation at a shift of over a quarter of the source."""
    small = np.asarray(Image.fromarray(grey(plane)).reduce(REDUCTION))
    small, reach = small - small.mean(), len(small) // 2
    products, counts = (
        np.fft.fftshift(np.fft.irfft2(np.abs(np.fft.rfft2(each, (4 * reach,) * 2)) ** 2))
        for each in (small, np.ones_like(small))
    )
    near = np.s_[reach : 3 * reach, reach : 3 * reach]
    is_far = np.hypot(*np.indices((2 * reach,) * 2) - reach) > source_side / REDUCTION / 4
    return float((products[near] / counts[near])[is_far].max() / small.var())


def joints_of(pixels: np.ndarray, source_side: int) -> np.ndarray:
    plane, width = grey(pixels), source_side / 400
    return ndimage.gaussian_filter(plane, 5 * width) - ndimage.gaussian_filter(plane, width)


def loose_ends(pixels: np.ndarray, source_side: int, threshold: float) -> float:
    """Count the joints that end in nothing, for each picture's side of joint."""
    lines = skeletonize(remove_small_objects(joints_of(pixels, source_side) > threshold))
    neighbours = ndimage.convolve(lines.astype(np.uint8), np.ones((3, 3), np.uint8)) - 1
    return float(source_side * (neighbours[lines] == 1).mean())


def courses(pixels: np.ndarray, source_side: int) -> float:
    """Return the contrast of the joints' mean along rows or columns."""
    joints = joints_of(pixels, source_side)
    return float(max(joints.mean(axis).std() for axis in (0, 1)))


def measured(picture: Source, work: Path) -> dict[str, float]:
    image = Image.open(picture.path).convert("RGB")
    source = np.array(image.reduce(-(-image.width // SIDE)))
    side, start = len(source), time.perf_counter()
    data = texcodec.encode(source, endless=True)
    found = {"seconds": time.perf_counter() - start, "bytes": len(data), "side": side}
    tile, name = texcodec.decode(data), f"{picture.folder}_{picture.path.stem}"
    planes = {
        "tiled": np.tile(tile, (4, 4, 1))[: 2 * side, : 2 * side],
        "hex": hex_tiled(tile, 2 * side),
        "ours": texcodec.decode(data, endless=True, window=(10**6, -70000, 2 * side, 2 * side)),
    }
    (work / f"{name}.txc").write_bytes(data)
    Image.fromarray(np.hstack(list(planes.values()))).save(work / f"{name}.png", compress_level=1)
    wide = texcodec.decode(data, endless=True, size=SPAN * side)
    found |= {"is_picture": texcodec.info(data).detail, "repetition": repetition(wide, side)}
    found["form"] = get_args(Form).index(texcodec.info(data).form)
    found |= {"fetches": fetches(data), "table": read_endless(data)[1].size}
    if picture.kind in ("structured", "near-periodic"):
        threshold = float(np.quantile(joints_of(tile, side), 0.85))
        for way, plane in planes.items():
            found[f"{way} ends"] = loose_ends(plane, side, threshold)
            found[f"{way} courses"] = courses(plane, side)
    if side == SIDE:
        found["encoding"] = found["seconds"] / timeit.timeit(
            lambda: texcodec.encode(source), number=1
        )
        window, whole = (
            min(timeit.repeat(lambda o=options: texcodec.decode(data, **o), number=1, repeat=3))
            for options in ({"endless": True, "size": 2 * SIDE}, {})
        )
        found["window"] = window / whole
    print(name, *(f"{key} {value:.5g}" for key, value in found.items()), sep=", ", flush=True)
    return found


def row(name: str, found: dict[str, float]) -> list[str]:
    def beside_tiling(measure: str) -> str:
        ways = ("hex", "ours") if f"ours {measure}" in found else ()
        return ", ".join(f"{found[f'{w} {measure}'] / found[f'tiled {measure}']:.2f}" for w in ways)

    form = get_args(Form)[int(found["form"])]
    size = f"{found['bytes']:,}", f"{found['repetition']:.2f}"
    return [
        f"{name}, {found['side']} px",
        form,
        *size,
        beside_tiling("ends"),
        beside_tiling("courses"),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--fitting", action="store_true", help="Only print, for the other half.")
    arguments = parser.parse_args()
    arguments.work.mkdir(parents=True, exist_ok=True)
    surfaces = pictures(arguments.data, "textures") + pictures(arguments.data, "large")
    chosen = [picture for picture in surfaces if picture.is_for_fitting == arguments.fitting]
    found = [measured(picture, arguments.work) for picture in chosen]
    if arguments.fitting:
        return
    head = "Surface", "Form", "Bytes", "Repetition", "Loose ends", "Courses"
    rows = [row(picture.path.stem, each) for picture, each in zip(chosen, found, strict=True)]
    large = [each for each in found if "encoding" in each]
    encodings, windows = (
        [e["encoding"] for e in large],
        [e["window"] for e in large if e["is_picture"]],
    )
    replace_part(
        DOCS / "results.md",
        "endless",
        f"{table(head, rows)}\n\n"
        f"Up close, the shader takes at most {max(e['fetches'] for e in found):.2f} fetches a map "
        f"in the mean. The largest table takes {max(e['table'] for e in found) / 1000:.0f} kB of "
        f"video memory.\nAt 1024 px, `--endless` takes {min(encodings):.1f} to "
        f"{max(encodings):.1f} times as long as a plain encode, and a 2048 px window of a picture "
        f"at most {max(windows):.1f} times its own decoding.",
    )


if __name__ == "__main__":
    main()
