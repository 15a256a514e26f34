"""Measure what synthesising the fine levels gains over coding them, at equal bytes.

python scripts/synthesised_levels.py DATA

It needs the `metrics` extra.
"""

import argparse
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from unittest import mock

import look_metrics
import numpy as np
from data import Source, middle_of, pictures
from pages import DOCS, replace_part

import texcodec
from texcodec.encoder.picture import low_rate
from texcodec.experiments.markdown import table

# Bits a pixel.
RATES = (0.03, 0.1, 0.3)
# The look is scored in the middle this many pixels.
SCORED_SIDE = 1024


def ratios(picture: Source) -> list[list[float]]:
    """Return the ratios of DISTS and of Wasserstein distortion, and the level, at each rate."""
    source, rows = picture.plain(), []
    for rate in RATES:
        with mock.patch.object(low_rate, "_may_be_low_rate", return_value=False):
            coded = texcodec.encode(source, bpp=rate)
        synthesised = texcodec.encode(source, bpp=rate)
        wanted, new, old = (
            middle_of(pixels, SCORED_SIDE)
            for pixels in (source, *map(texcodec.decode, (synthesised, coded)))
        )
        scores = [
            m(wanted, new) / m(wanted, old) for m in (look_metrics.dists, look_metrics.wasserstein)
        ]
        rows.append([*scores, texcodec.info(synthesised).drawn_levels])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("data", type=Path)
    arguments = parser.parse_args()
    unseen = [p for p in pictures(arguments.data, "large") if not p.is_for_fitting]
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        found = np.array(list(pool.map(ratios, unseen)))
    lines = [
        [picture.path.stem, *(f"{a:.2f}, {b:.2f} (level {level:.0f})" for a, b, level in rows)]
        for picture, rows in zip(unseen, found, strict=True)
    ]
    means = np.exp(np.log(found[..., :2]).mean(0))
    lines.append(["**Geometric mean**", *(f"{a:.2f}, {b:.2f}" for a, b in means)])
    heads = ["Surface", *(f"{rate} bits a pixel" for rate in RATES)]
    replace_part(DOCS / "results.md", "synthesised levels", table(heads, lines))


if __name__ == "__main__":
    main()
