"""Compare files with detail against their peers, and rewrite those parts of docs/results.md.

python scripts/pictures.py DATA WORK [PART...]

Every picture is of the scoring half, and is coded whole. WORK keeps the peers' scores, so that only
texcodec is run again. The parts are fidelity, look, assets, lossless, basis, newer_basis and grey;
the default is all. It needs the `metrics` and `peers` extras, avifenc, and Node for newer_basis.
"""

import argparse
import functools
import multiprocessing
import subprocess
import tempfile
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from unittest import mock

import numpy as np
from data import Source, middle_of, pictures
from pages import DOCS, replace_part
from PIL import Image

import texcodec
from texcodec.experiments.codecs import PEERS
from texcodec.experiments.equal_quality import geometric_mean, size_ratio
from texcodec.experiments.markdown import table
from texcodec.experiments.measures import MEASURES
from texcodec.experiments.metrics import in_layout_of
from texcodec.imagefiles.raster import as_rgba

PAGE = DOCS / "results.md"
# The look is scored in the middle this many pixels.
SCORED_SIDE = 512
# An exact picture counts as this many decibels.
MAX_PSNR = 70
AVIF_FOR_PSNR = ("avif-psnr", "avif-10-psnr")
AVIF_FOR_LOOK = ("avif", "avif-10", "avif-grain")
# VVC's are the quantisers 27, 33 and 39.
AVIF_QUALITIES = (30, 52, 74)
# Basis Universal's qualities, which span the rates of our files.
BASIS_QUALITIES = (5, 30, 70)
# This package carries Basis Universal 2.5, as WebAssembly.
NEWER_BASIS = "ktx2-encoder@0.6.0"
# Each of its formats, with its qualities. Larger blocks do best at these rates.
NEWER_BASIS_QUALITIES = {
    "cXUASTC_LDR_8x8": (30, 70),
    "cXUASTC_LDR_12x12": (25, 55, 85),
    "cXUBC7": (3, 15, 45),
}
# Twice this effort takes almost three times as long, and gains next to nothing at equal bytes.
NEWER_BASIS_EFFORT = 3
# The qualities that give VVC quantisers of 27 to 39.
VVC_QUALITIES = (57, 48, 38)
# The columns of a point on a rate-quality curve.
SIZE = 0
PSNR = 1
DISTS = 2
WASSERSTEIN = 3
SSIMULACRA2 = 4
MEASURE_NAMES = {
    PSNR: "psnr",
    DISTS: "dists",
    WASSERSTEIN: "wasserstein",
    SSIMULACRA2: "ssimulacra2",
}


def scores(source: np.ndarray, size: int, other: np.ndarray, look: bool) -> list[float]:
    """Return the size, the PSNR of the whole picture, and the scores of the look in its middle."""
    error = np.mean((source.astype(np.float32) - other) ** 2)
    found = [size, min(float(10 * np.log10(255**2 / (error + 1e-9))), MAX_PSNR)]
    if look:
        import look_metrics

        crops = [middle_of(each, SCORED_SIDE) for each in (source, other)]
        found += [
            judge(*crops)
            for judge in (look_metrics.dists, look_metrics.wasserstein, look_metrics.ssimulacra2)
        ]
    return found


def ours(source: np.ndarray, budgets: Iterable[float], tune: str = "psnr") -> list:
    files = (texcodec.encode(source, max_bytes=round(budget), tune=tune) for budget in budgets)
    return [scores(source, len(data), texcodec.decode(data), tune == "look") for data in files]


def spanning(theirs: list, least: float = 0.7, most: float = 1) -> np.ndarray:
    """Return budgets from a share of the peers' smallest file to a share of their largest."""
    sizes = [point[SIZE] for point in theirs]
    return np.geomspace(least * min(sizes), most * max(sizes), 4)


def ratio(own: list, curves: list[list], column: int) -> float | None:
    """Return our bytes over those of whichever peer does best on this picture."""
    measure = MEASURES[MEASURE_NAMES[column]]
    first, *others = (sorted((p[SIZE], p[column]) for p in curve) for curve in (own, *curves))
    ratios = (size_ratio(first, other, measure) for other in others)
    return max((each.value for each in ratios if each), default=None)


class Bench:
    """Each method that takes a picture gives its ratios, and runs in a worker process."""

    def __init__(self, work: Path) -> None:
        self.work = work

    def peer(
        self, picture: Source, source: np.ndarray, name: str, qualities: Iterable[int]
    ) -> list:
        path = self.work / f"{picture.folder.replace('/', '_')}_{picture.path.name}.{name}.npy"
        if not path.exists():
            (peer,) = (peer for peer in PEERS if peer.name == name)
            points = []
            for data in (peer.encode(source, quality) for quality in qualities):
                decoded = in_layout_of(peer.decode(data, source.shape[:2]), source)
                points.append(scores(source, len(data), decoded, name in AVIF_FOR_LOOK))
            np.save(path, points)
        return np.load(path).tolist()

    def avif(self, picture: Source, names: tuple[str, ...]) -> list[list]:
        return [self.peer(picture, picture.plain(), name, AVIF_QUALITIES) for name in names]

    def assets(self, picture: Source) -> list:
        theirs = self.avif(picture, AVIF_FOR_PSNR)
        return [ratio(ours(picture.plain(), spanning(theirs[0] + theirs[1])), theirs, PSNR)]

    def fidelity(self, picture: Source) -> list:
        source, theirs = picture.plain(), self.avif(picture, AVIF_FOR_PSNR)
        budgets = spanning(theirs[0] + theirs[1])
        own = ours(source, budgets)
        with mock.patch("texcodec.encoder.picture.plan._model_pays", return_value=False):
            without = ours(source, budgets[-2:])
        return [ratio(own, theirs, PSNR), ratio(own[-2:], [without], PSNR)]

    def look(self, picture: Source) -> list:
        theirs = self.avif(picture, AVIF_FOR_LOOK)
        own = ours(picture.plain(), spanning(theirs[0], least=1 / 3), "look")
        looks = [ratio(own, theirs, column) for column in (DISTS, WASSERSTEIN, SSIMULACRA2)]
        return [*looks, ratio(own, self.avif(picture, AVIF_FOR_PSNR), PSNR)]

    def basis(self, picture: Source) -> list:
        source = picture.plain()
        theirs = [self.peer(picture, source, name, BASIS_QUALITIES) for name in ("etc1s", "xuastc")]
        own = ours(source, spanning(theirs[0] + theirs[1], least=1 / 8, most=1 / 2))
        return [ratio(own, [curve], PSNR) for curve in theirs]

    def newer_basis(self, picture: Source) -> list:
        source = picture.plain()
        *xuastc, xubc7 = (
            [self._newer_basis_point(source, name, quality) for quality in qualities]
            for name, qualities in NEWER_BASIS_QUALITIES.items()
        )
        own = ours(source, spanning(xuastc[-1] + xubc7, least=1 / 4, most=1 / 2))
        return [ratio(own, xuastc, PSNR), ratio(own, [xubc7], PSNR)]

    def _newer_basis_point(self, source: np.ndarray, name: str, quality: int) -> list[float]:
        with tempfile.TemporaryDirectory() as scratch:
            file, (height, width, _) = Path(scratch, "a.ktx2"), source.shape
            words = self.work / "package", name, quality, NEWER_BASIS_EFFORT, width, height, file
            command = ["node", Path(__file__).with_name("basis.mjs"), *map(str, words)]
            rgba = subprocess.check_output(command, input=as_rgba(source).tobytes())
            decoded = np.frombuffer(rgba, np.uint8).reshape(height, width, 4)
            return scores(source, file.stat().st_size, in_layout_of(decoded, source), False)

    def grey(self, picture: Source) -> list:
        grey = np.array(Image.open(picture.path).convert("L"))
        theirs = self.peer(picture, grey, "vvc", VVC_QUALITIES)
        return [ratio(ours(grey, (point[SIZE] for point in theirs)), [theirs], PSNR)]

    def lossless(self, picture: Source) -> list:
        data = texcodec.encode(source := picture.plain(), lossless=True)
        assert (texcodec.decode(data) == source).all()
        peers = (
            self.peer(picture, source, name, [0]) for name in ("webp-lossless", "jxl-lossless")
        )
        return [len(data) / point[SIZE] for (point,) in peers]


def cell(column: tuple) -> str:
    """Format one column's mean and worst ratio.

    A picture whose curves give not even a bound is left out, and the count then says so.
    """
    found = [value for value in column if value]
    count = f", of {len(found)}" * (len(found) < len(column))
    return f"{geometric_mean(found):.2f} ({max(found):.2f}){count}" if found else "none"


def write_part(bench: Bench, part: str, heads: list[str], groups: dict[str, list[Source]]) -> None:
    everything = list(dict.fromkeys(p for group in groups.values() for p in group))
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        rows = dict(zip(everything, pool.map(getattr(bench, part), everything), strict=True))
    for picture, row in rows.items():
        print(picture.folder, picture.path.stem, *(f"{value or np.nan:.2f}" for value in row))
    lines = [
        [label, len(group), *map(cell, zip(*(rows[p] for p in group), strict=True))]
        for label, group in groups.items()
    ]
    replace_part(PAGE, part, table(["Pictures", "Count", *heads], lines))


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("parts", nargs="*")
    arguments = parser.parse_intermixed_args()
    arguments.work.mkdir(parents=True, exist_ok=True)
    small, large, assets, ship = (
        [picture for picture in pictures(arguments.data, folder) if not picture.is_for_fitting]
        for folder in ("textures", "large", "assets", "ship/textures")
    )
    only_small = {"Surfaces of 512 px": small}
    surfaces = {"Surfaces of 1024 and 2048 px": large, **only_small, "All surfaces": small + large}
    measures = "DISTS", "Wasserstein distortion", "SSIMULACRA2", "PSNR"
    tables = {
        "fidelity": (["Against AVIF", "With the model against without"], surfaces),
        "look": ([f"At equal {measure}" for measure in measures], surfaces),
        "assets": (["Against AVIF"], {"Assets and the ship's maps": assets + ship}),
        "lossless": (
            ["Against WebP", "Against JPEG XL"],
            {"Assets": assets, **only_small, "Both": assets + small},
        ),
        "basis": (["Against ETC1S", "Against XUASTC"], only_small),
        "newer_basis": (["Against XUASTC 2.5", "Against XUBC7"], only_small),
        "grey": (["Against VVC"], only_small),
    }
    if "newer_basis" in (arguments.parts or tables):
        name = subprocess.check_output(["npm", "pack", "--silent", NEWER_BASIS], cwd=arguments.work)
        subprocess.run(["tar", "xzf", name.strip()], cwd=arguments.work, check=True)
    write = functools.partial(write_part, Bench(arguments.work))
    for part in arguments.parts or tables:
        write(part, *tables[part])


if __name__ == "__main__":
    main()
