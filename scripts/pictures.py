"""Compare files with detail against their peers, and rewrite those parts of docs/results.md.

python scripts/pictures.py DATA WORK [PART...]

WORK keeps the peers' scores, so that only texcodec is run again. The parts are fidelity, look,
whole, basis, grey, assets, lossless and material; the default is all.
It needs the `metrics` and `peers` extras.
"""

import argparse
import functools
import multiprocessing
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from unittest import mock

import judges
import numpy as np
from data import Source, middle_of, pictures
from pages import DOCS, replace_part, table
from PIL import Image

import texcodec
from texcodec.experiments.codecs import PEERS
from texcodec.experiments.equal_quality import geometric_mean, size_ratio
from texcodec.experiments.metrics import in_layout_of

PAGE = DOCS / "results.md"
SIDE, RATES, HIGHEST_PSNR = 512, (0.125, 0.3, 0.8, 2.0), 70
# These are the quantisers 27, 33 and 39.
VVC_QUALITIES, BASIS = (57, 48, 38), ("etc1s", "xuastc")
SIZE, PSNR, DISTS, WASSERSTEIN, SSIMULACRA2 = range(5)


def psnr(source: np.ndarray, other: np.ndarray) -> float:
    error = np.mean((source.astype(np.float32) - other) ** 2)
    return min(float(10 * np.log10(255**2 / (error + 1e-9))), HIGHEST_PSNR)


def by_peer(source: np.ndarray, name: str, quality: int = 0) -> tuple[int, np.ndarray]:
    (peer,) = (peer for peer in PEERS if peer.name == name)
    data = peer.encode(source, quality)
    return len(data), in_layout_of(peer.decode(data, source.shape[:2]), source)


def by_texcodec(source: np.ndarray, **options: object) -> tuple[int, np.ndarray]:
    data = texcodec.encode(source, **options)
    return len(data), texcodec.decode(data)


def ladder(
    code: Callable[[int], list[float]], start: int, stride: int, ends: tuple[int, int]
) -> list:
    """Steps through a peer's settings both ways, until its files span about our rates."""
    points = {start: code(start)}
    for direction, end in zip((-1, 1), ends, strict=True):
        setting = start
        while (
            setting != end
            and direction * (8 * points[setting][SIZE] / SIDE**2 - (0.16, 1.6)[direction > 0]) < 0
        ):
            setting = int(np.clip(setting + direction * stride, min(ends), max(ends)))
            points[setting] = code(setting)
    return sorted(points.values())


def ratio(ours: list, theirs: list, column: int) -> float | None:
    pairs = (sorted((point[SIZE], point[column]) for point in points) for points in (ours, theirs))
    return size_ratio(*pairs, 1 if column in (PSNR, SSIMULACRA2) else -1)


class Bench:
    """Each method that takes a picture gives its ratios, and runs in a worker process."""

    def __init__(self, work: Path) -> None:
        self.work = work

    def point(self, source: np.ndarray, coded: tuple[int, np.ndarray], look: bool) -> list[float]:
        measures = (judges.dists, judges.wasserstein, judges.ssimulacra2) if look else ()
        return [coded[0], psnr(source, coded[1]), *(m(source, coded[1]) for m in measures)]

    def kept(self, picture: Source, peer: str, run: Callable[[], list]) -> list:
        path = self.work / f"{picture.folder.replace('/', '_')}_{picture.path.name}.{peer}.npy"
        if not path.exists():
            np.save(path, run())
        return np.load(path).tolist()

    def avif(self, picture: Source, name: str) -> list:
        source, look = picture.middle(SIDE), name != "avif-psnr"

        def code(quality: int) -> list[float]:
            return self.point(source, by_peer(source, name, quality), look)

        return self.kept(picture, name, lambda: ladder(code, 50, 16, (0, 98)))

    def ours(self, source: np.ndarray, tune: str, rates: tuple[float, ...] = RATES) -> list:
        return [
            self.point(source, by_texcodec(source, bpp=r, tune=tune), tune == "look") for r in rates
        ]

    def fidelity(self, picture: Source) -> list:
        source = picture.middle(SIDE)
        ours = self.ours(source, "psnr")
        with mock.patch("texcodec.encoder.picture.plan._model_pays", return_value=False):
            without = self.ours(source, "psnr", RATES[-2:])
        return [ratio(ours, self.avif(picture, "avif-psnr"), PSNR), ratio(ours[-2:], without, PSNR)]

    def look(self, picture: Source) -> list:
        ours = self.ours(picture.middle(SIDE), "look")
        theirs = self.avif(picture, "avif") + self.avif(picture, "avif-grain")
        return [ratio(ours, theirs, column) for column in (DISTS, WASSERSTEIN, SSIMULACRA2)] + [
            ratio(ours, self.avif(picture, "avif-psnr"), PSNR)
        ]

    def whole(self, picture: Source) -> list:
        """Coded at its real size. The look is judged in the middle."""
        source = picture.plain()

        def scored(size: int, pixels: np.ndarray, look: bool) -> list[float]:
            crops = (middle_of(each, SIDE) for each in (source, pixels))
            _, _, *looks = self.point(next(crops), (size, next(crops)), look)
            return [size, psnr(source, pixels), *looks]

        def avif(name: str) -> list:
            def run() -> list:
                return [
                    scored(*by_peer(source, name, q), name != "avif-psnr") for q in (30, 52, 74)
                ]

            return self.kept(picture, f"whole-{name}", run)

        def ours(tune: str) -> list:
            sizes = [point[SIZE] for point in avif("avif" if tune == "look" else "avif-psnr")]
            budgets = np.geomspace(min(sizes) / 3, max(sizes), 4).astype(int).tolist()
            files = (by_texcodec(source, max_bytes=budget, tune=tune) for budget in budgets)
            return [scored(*file, tune == "look") for file in files]

        look, theirs = ours("look"), avif("avif") + avif("avif-grain")
        looks = (ratio(look, theirs, column) for column in (DISTS, WASSERSTEIN))
        return [ratio(ours("psnr"), avif("avif-psnr"), PSNR), *looks]

    def basis(self, picture: Source) -> list:
        source = picture.middle(SIDE)

        def run(name: str) -> list:
            return [self.point(source, by_peer(source, name, q), False) for q in (5, 30, 70)]

        ours = self.ours(source, "psnr")
        peers = (self.kept(picture, name, functools.partial(run, name)) for name in BASIS)
        return [ratio(ours, theirs, PSNR) for theirs in peers]

    def grey(self, picture: Source) -> list:
        grey = np.array(Image.fromarray(picture.middle(SIDE)).convert("L"))
        theirs = self.kept(
            picture,
            "vvc",
            lambda: [self.point(grey, by_peer(grey, "vvc", q), False) for q in VVC_QUALITIES],
        )
        rates = tuple(8 * point[SIZE] / grey.size for point in theirs)
        return [ratio(self.ours(grey, "psnr", rates), theirs, PSNR)]

    def assets(self, picture: Source) -> list:
        source = picture.plain()

        def run() -> list:
            return [
                self.point(source, by_peer(source, "avif-psnr", q), False) for q in (25, 55, 85)
            ]

        theirs = self.kept(picture, "asset", run)
        return [
            ratio(
                self.ours(source, "psnr", tuple(8 * p[SIZE] / source[..., 0].size for p in theirs)),
                theirs,
                PSNR,
            )
        ]

    def lossless(self, picture: Source) -> list:
        source = picture.plain()
        size, back = by_texcodec(source, lossless=True)
        assert (back == source).all()

        return [size / by_peer(source, name)[0] for name in ("webp-lossless", "jxl-lossless")]


def summary(label: str, rows: list[list]) -> list[str]:
    columns = ([value for value in column if value] for column in zip(*rows, strict=True))
    return [label, len(rows), *(f"{geometric_mean(c):.2f} ({max(c):.2f})" for c in columns)]


def write_part(bench: Bench, part: str, heads: list[str], groups: dict[str, list[Source]]) -> None:
    everything = list(dict.fromkeys(p for group in groups.values() for p in group))
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        rows = dict(zip(everything, pool.map(getattr(bench, part), everything), strict=True))
    for picture, row in rows.items():
        print(picture.folder, picture.path.stem, *(f"{value or np.nan:.2f}" for value in row))
    lines = [summary(label, [rows[p] for p in group]) for label, group in groups.items()]
    replace_part(PAGE, part, table(["Pictures", "Count", *heads], lines))


def material(data: Path) -> None:
    maps = {
        path.stem: np.array(Image.open(path)) for path in sorted((data / "material").glob("*.png"))
    }
    lines = []
    for goal in 34, 42:
        options = {"psnr": goal, "tune": "psnr"}
        together = len(texcodec.encode(maps, **options))
        apart = sum(len(texcodec.encode(pixels, **options)) for pixels in maps.values())
        lines.append((goal, f"{together:,}", f"{apart:,}", f"{together / apart:.2f}"))
    replace_part(
        PAGE, "material", table(("PSNR of each map", "One file", "Four files", "Ratio"), lines)
    )


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("parts", nargs="*")
    arguments = parser.parse_intermixed_args()
    arguments.work.mkdir(parents=True, exist_ok=True)
    write = functools.partial(write_part, Bench(arguments.work))
    small, large, assets, ship = (
        pictures(arguments.data, f) for f in ("textures", "large", "assets", "ship/textures")
    )

    def unseen(some: list[Source]) -> list[Source]:
        return [picture for picture in some if not picture.is_for_fitting]

    surfaces = {"Surfaces, scoring half": unseen(small + large)}
    parts = {
        "fidelity": lambda: write(
            "fidelity",
            ["Against AVIF", "With the model against without"],
            surfaces | {"All surfaces": small + large},
        ),
        "look": lambda: write(
            "look",
            [
                "At equal DISTS",
                "At equal Wasserstein distortion",
                "At equal SSIMULACRA2",
                "At equal PSNR",
            ],
            surfaces,
        ),
        "whole": lambda: write(
            "whole",
            ["At equal PSNR", "At equal DISTS", "At equal Wasserstein distortion"],
            {"Large surfaces, scoring half": unseen(large)},
        ),
        "basis": lambda: write("basis", ["Against ETC1S", "Against XUASTC"], surfaces),
        "grey": lambda: write("grey", ["Against VVC"], surfaces),
        "assets": lambda: write(
            "assets",
            ["Against AVIF"],
            {"Assets, scoring half": unseen(assets + ship), "All assets": assets + ship},
        ),
        "lossless": lambda: write(
            "lossless",
            ["Against WebP", "Against JPEG XL"],
            {"Assets": assets, "512 px surfaces": small, "Both": assets + small},
        ),
        "material": lambda: material(arguments.data),
    }
    for part in arguments.parts or parts:
        parts[part]()


if __name__ == "__main__":
    main()
