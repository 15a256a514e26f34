"""Measure compression and synthesis, and rewrite the tables of docs/results.md.

python scripts/results.py DATA WORK --dists MODULE:FUNCTION [PART ...]

DATA holds SOURCES.tsv, textures/ and material/. WORK keeps the bench, which resumes. FUNCTION(a, b)
gives DISTS for two 8-bit arrays. The parts are compression, model and material; the default is all.
"""

import argparse
import csv
from pathlib import Path
from unittest import mock

import numpy as np
from pages import DOCS, machine, replace_part, table
from PIL import Image, features
from scipy.stats import spearmanr

import texcodec
from texcodec.experiments.bench import Bench
from texcodec.experiments.codecs import choose_codecs
from texcodec.experiments.equal_quality import geometric_mean, ratios_by_file, size_ratio
from texcodec.experiments.metrics import load_plugins, score
from texcodec.model.stationary import Reach, StationaryModel

PAGE = DOCS / "results.md"
RATES = 0.125, 0.25, 0.5, 1.0, 2.0
PEERS = {
    "AVIF 4:4:4, tune=psnr": ["avif-psnr"],
    "AVIF 4:4:4": ["avif"],
    "AVIF with film grain": ["avif-grain"],
    "The better of those two at each score": ["avif", "avif-grain"],
    "JPEG XL": ["jxl"],
    "WebP": ["webp"],
    "JPEG, the better of 4:2:0 and 4:4:4": ["jpeg", "jpeg-444"],
}


class Results:
    def __init__(self, data: Path, work: Path, dists: str) -> None:
        self.data, self.work, self.plugin = data, work, dists
        ((self.name, self.dists),) = load_plugins([dists]).items()
        with open(data / "SOURCES.tsv", encoding="utf-8") as file:
            rows = [
                r for r in csv.DictReader(file, delimiter="\t") if r["file"].startswith("textures/")
            ]
        self.classes = {Path(row["file"]).stem: row["class"] for row in rows}

    def source(self, name: str) -> np.ndarray:
        return np.array(Image.open(self.data / "textures" / f"{name}.png"))

    def compression(self) -> None:
        codecs = choose_codecs(None, ["stationary"], ["auto"], ["auto"])
        bench = Bench(
            [self.data / "textures"], self.work, codecs, RATES, (self.plugin,), force=False
        )
        if failures := list(bench.measure(None, None, progress=True)):
            raise SystemExit(failures)
        bench.write_report()
        rows = bench.rows()
        columns = (
            ("texcodec-psnr", "psnr"),
            ("texcodec-psnr", "ssim"),
            ("texcodec", self.name),
            ("texcodec", "psnr"),
        )

        def cell(ours, metric, theirs):
            ratios = ratios_by_file(rows, ours, theirs, metric).values()
            return f"{geometric_mean(ratios):.2f} ({max(ratios):.2f})"

        head = (
            "Against",
            "`--tune psnr`, PSNR",
            "`--tune psnr`, SSIM",
            "Default tune, DISTS",
            "Default tune, PSNR",
        )
        summary = [
            (label, *(cell(*column, theirs) for column in columns))
            for label, theirs in PEERS.items()
        ]
        versions = ", ".join(
            f"{name} {features.version(name)}" for name in ("avif", "webp", "libjpeg_turbo")
        )
        replace_part(
            PAGE, "compression", f"{table(head, summary)}\n\nMachine: {machine()}; {versions}."
        )
        by_psnr = ratios_by_file(rows, "texcodec-psnr", ["avif-psnr"], "psnr")
        by_dists = ratios_by_file(rows, "texcodec", ["avif", "avif-grain"], self.name)
        each = [
            (
                name,
                kind,
                *(
                    f"{r:.2f}" if (r := ratios[f"{name}.png"]) < 1 else f"**{r:.2f}**"
                    for ratios in (by_psnr, by_dists)
                ),
                *self._default(name),
            )
            for name, kind in self.classes.items()
        ]
        head = (
            "Texture",
            "Class",
            "Against AVIF, PSNR",
            "Against AVIF, DISTS",
            "Default: bits a pixel",
            "PSNR",
            "DISTS",
        )
        replace_part(PAGE, "textures", table(head, each))
        self._ranking(rows)

    def _default(self, name: str) -> tuple[str, str, str]:
        source = self.source(name)
        data = texcodec.encode(source)
        scores = score(source, texcodec.decode(data), {"dists": self.dists})
        return (
            f"{texcodec.info(data).bits_per_pixel:.2f}",
            f"{scores['psnr']:.1f}",
            f"{scores['dists']:.3f}",
        )

    def _ranking(self, rows) -> None:
        def agreement(metric, keys):
            groups = {}
            for row in rows:
                if row["target_bpp"] or "target_bpp" not in keys:
                    groups.setdefault(tuple(row[key] for key in keys), []).append(row["scores"])
            sign = 1 if metric == "texture_distance" else -1
            each = [
                spearmanr([s[metric] for s in g], [s[self.name] for s in g])[0]
                for g in groups.values()
            ]
            return f"{sign * np.mean(each):.2f}"

        lines = [
            (metric, *(agreement(metric, keys) for keys in ((), ("file",), ("file", "target_bpp"))))
            for metric in ("texture_distance", "ssim", "psnr")
        ]
        replace_part(
            PAGE,
            "ranking",
            table(
                ("Metric", "All files", "Within a texture", "Within a texture and a rate"), lines
            ),
        )

    def model(self) -> None:
        def flat(planes, *_):
            exponents = [*(-round(np.log2(plane.var())) for plane in planes), 0]
            ones = np.ones(len(exponents), int)
            return StationaryModel(
                len(planes), Reach(1, 1, 0, 1), ones, np.array(exponents), -30 * ones
            )

        def curve(source, tune):
            files = [texcodec.encode(source, bpp=rate, tune=tune) for rate in (0.2, 1)]
            measure = (
                self.dists if tune == "look" else lambda a, b: np.log(np.mean((a - 1.0 * b) ** 2))
            )
            return [(len(data), measure(source, texcodec.decode(data))) for data in files]

        lines = []
        for tune, label in (
            ("psnr", "`--tune psnr`, equal PSNR"),
            ("look", "Default tune, equal DISTS"),
        ):
            ratios = []
            for source in map(self.source, self.classes):
                with mock.patch("texcodec.codec.encoding._fit_model", flat):
                    without = curve(source, tune)
                ratios.append(size_ratio(curve(source, tune), without, -1))
            lines.append(
                (label, f"{geometric_mean(ratios):.3f}", f"{min(ratios):.2f} to {max(ratios):.2f}")
            )
        replace_part(
            PAGE,
            "model",
            table(("Compared at", "Bytes with the model / with a flat spectrum", "Range"), lines),
        )

    def material(self) -> None:
        maps = {
            path.stem: np.array(Image.open(path))
            for path in sorted((self.data / "material").glob("*.png"))
        }
        lines = []
        for quality in 30, 60, 85:
            data = texcodec.encode(maps, quality=quality, tune="psnr")
            apart = sum(
                len(
                    texcodec.encode(
                        maps[name], psnr=score(maps[name], back, {})["psnr"], tune="psnr"
                    )
                )
                for name, back in texcodec.decode_material(data).items()
            )
            lines.append((quality, f"{len(data):,}", f"{apart:,}", f"{len(data) / apart:.2f}"))
        replace_part(PAGE, "material", table(("Quality", "One file", "Four files", "Ratio"), lines))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--dists", required=True)
    parser.add_argument("parts", nargs="*")
    arguments = parser.parse_intermixed_args()
    arguments.work.mkdir(parents=True, exist_ok=True)
    results = Results(arguments.data, arguments.work, arguments.dists)
    for part in arguments.parts or ("compression", "model", "material"):
        getattr(results, part)()
