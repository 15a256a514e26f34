"""Compare the look of pictures with few bytes against an earlier checkout's, at equal bytes.

python scripts/drawn.py DATA EARLIER

EARLIER is a built checkout of commit 91f8f0e, which draws no levels. It needs the `metrics` extra.
"""

import argparse
import functools
import multiprocessing
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import judges
import numpy as np
from data import Source, middle_of, pictures
from pages import DOCS, replace_part, table

import texcodec

RATES = (0.03, 0.1, 0.3)
JUDGED_SIDE = 1024


def ratios(earlier: Path, picture: Source) -> list[list[float]]:
    """For each rate: DISTS and Wasserstein distortion over the earlier ones, and the level."""
    source, rows = picture.plain(), []
    for rate in RATES:
        command = "-m", "texcodec", "encode", picture.path.resolve(), "-qo", "-", "--bpp", str(rate)
        before = subprocess.check_output([sys.executable, *command], cwd=earlier)
        now = texcodec.encode(source, bpp=rate)
        wanted, new, old = (
            middle_of(pixels, JUDGED_SIDE)
            for pixels in (source, *map(texcodec.decode, (now, before)))
        )
        scores = [m(wanted, new) / m(wanted, old) for m in (judges.dists, judges.wasserstein)]
        rows.append([*scores, texcodec.info(now).drawn_levels])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("earlier", type=Path)
    arguments = parser.parse_args()
    unseen = [p for p in pictures(arguments.data, "large") if not p.is_for_fitting]
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        found = np.array(list(pool.map(functools.partial(ratios, arguments.earlier), unseen)))
    lines = [
        [picture.path.stem, *(f"{a:.2f}, {b:.2f} (level {level:.0f})" for a, b, level in rows)]
        for picture, rows in zip(unseen, found, strict=True)
    ]
    means = np.exp(np.log(found[..., :2]).mean(0))
    lines.append(["**Geometric mean**", *(f"{a:.2f}, {b:.2f}" for a, b in means)])
    heads = ["Surface", *(f"{rate} bits a pixel" for rate in RATES)]
    replace_part(DOCS / "results.md", "drawn", table(heads, lines))


if __name__ == "__main__":
    main()
