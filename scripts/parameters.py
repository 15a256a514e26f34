"""Score files of parameters against G'MIC's syntexturize, and rewrite those parts of results.md.

python scripts/parameters.py DATA WORK [large] [small] [patches]

WORK keeps G'MIC's pictures. It needs `gmic` and the `metrics` extra.
"""

import argparse
import functools
import subprocess
from pathlib import Path

import numpy as np
from data import Source, pictures
from look_metrics import dists
from pages import DOCS, replace_part
from PIL import Image

import texcodec
from texcodec.experiments.equal_quality import geometric_mean
from texcodec.experiments.markdown import table

PAGE = DOCS / "results.md"
# The side of the crop that is scored at full size, in pixels.
NEAR_SIDE = 512
# The side to which the whole picture is reduced for the view from afar.
FAR_SIDE = 256
# The bytes of the smaller file that is scored too.
SMALL_BUDGET = 400


def views(pixels: np.ndarray) -> list[np.ndarray]:
    """Return a large picture's middle at full size, and the whole of it from afar."""
    if len(pixels) <= NEAR_SIDE:
        return [pixels]
    middle = slice((len(pixels) - NEAR_SIDE) // 2, (len(pixels) + NEAR_SIDE) // 2)
    far = Image.fromarray(pixels).resize((FAR_SIDE,) * 2, Image.Resampling.LANCZOS)
    return [pixels[middle, middle], np.array(far)]


def gmic(picture: Source, command: str, work: Path) -> np.ndarray:
    output = work / f"{command}-{picture.path.parent.name}-{picture.path.stem}.png"
    if not output.exists():
        size = ",".join(map(str, Image.open(picture.path).size))
        arguments = [picture.path, "to_rgb", command, size, "cut", "0,255", "-o", output]
        subprocess.run(["gmic", *arguments], check=True, capture_output=True)
    return np.array(Image.open(output).convert("RGB"))


class Scores:
    def __init__(self, data: Path, work: Path) -> None:
        self.data, self.work = data, work
        self.peer = functools.cache(lambda p: self.score(p, gmic(p, "syntexturize", work)))

    def score(self, picture: Source, sample: np.ndarray) -> np.ndarray:
        return np.array(list(map(dists, views(picture.pixels()), views(sample))))

    def row(self, picture: Source, budget: int | None = None) -> list[float]:
        """Return the bytes, and DISTS over the peer's in each view."""
        data = texcodec.encode(picture.pixels(), quality=0, max_bytes=budget)
        return [len(data), *self.score(picture, texcodec.decode(data)) / self.peer(picture)]

    def large(self) -> None:
        rows = {
            p: self.row(p) + self.row(p, SMALL_BUDGET)[1:] for p in pictures(self.data, "large")
        }
        lines = []
        for half, fitting in ("scoring", False), ("fitting", True):
            half_rows = {p.path.stem: row for p, row in rows.items() if p.is_for_fitting == fitting}
            half_rows[f"**The {half} half**"] = summary(list(half_rows.values()))
            lines += [(name, *shown(row)) for name, row in half_rows.items()]
        head = "Texture", "Bytes", "Near", "Far", "Near, 400 bytes", "Far, 400 bytes"
        replace_part(PAGE, "large parameters", table(head, lines))

    def small(self) -> None:
        rows, lines = {p: self.row(p) for p in pictures(self.data, "textures")}, []
        for kind in dict.fromkeys(p.kind for p in rows):
            class_rows = [row for p, row in rows.items() if p.kind == kind]
            unseen = [row for p, row in rows.items() if p.kind == kind and not p.is_for_fitting]
            ratios = summary(unseen)[1], max(ratio for _, ratio in class_rows)
            lines.append((kind, len(class_rows), *shown([*summary(class_rows), *ratios])))
        head = "Class", "Textures", "Median bytes", "DISTS ratio", "Scoring half", "Worst"
        replace_part(PAGE, "parameters", table(head, lines))

    def patches(self) -> None:
        lines = []
        for picture in (p for p in pictures(self.data, "textures") if p.kind == "structured"):
            source = picture.pixels()
            canvases = (
                texcodec.synthesize(source, way="patches"),
                texcodec.synthesize(texcodec.encode(source)),
                gmic(picture, "syntexturize_matchpatch", self.work),
            )
            lines.append((picture.path.stem, *(f"{dists(source, c):.3f}" for c in canvases)))
        head = "Texture", "`synth`", "`decode --size`", "`syntexturize_matchpatch`"
        replace_part(PAGE, "patches", table(head, lines))


def summary(rows: list[list[float]]) -> list[float]:
    sizes, *ratios = zip(*rows, strict=True)
    return [float(np.median(sizes)), *(geometric_mean(list(column)) for column in ratios)]


def shown(row: list[float]) -> list[str]:
    return [f"{row[0]:,.0f}", *(f"{ratio:.2f}" for ratio in row[1:])]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("parts", nargs="*")
    arguments = parser.parse_intermixed_args()
    arguments.work.mkdir(parents=True, exist_ok=True)
    scores = Scores(arguments.data, arguments.work)
    for part in arguments.parts or ("large", "small", "patches"):
        getattr(scores, part)()
