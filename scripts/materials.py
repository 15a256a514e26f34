"""Measure what a material gains from being one file, and rewrite that part of the results.

python scripts/materials.py DATA
"""

import argparse
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from unittest import mock

import numpy as np
from data import pictures
from pages import DOCS, replace_part

from texcodec.batch.plan import plan_material
from texcodec.batch.preparing import Preparation, Rasters, largest_shape, load_source
from texcodec.encoder.encode import encode_stacks
from texcodec.encoder.picture import plan
from texcodec.encoder.stacks import stacks_of
from texcodec.experiments.comparison import read_other
from texcodec.experiments.lighting import lit_views
from texcodec.experiments.markdown import table
from texcodec.imagefiles.suffixes import IMAGE_SUFFIXES
from texcodec.limits import MAX_PIXELS
from texcodec.options import Options

# Pixels a side, of the top left piece that is coded.
SIDE = 512
# Decibels that each map must reach.
PSNR = 36
# Bits a pixel for each map, in the budget.
RATE = 0.5
# The sharing of a budget was chosen on these, so they are left out.
FITTED = {
    *("block_wall", "cobbles", "concrete_panels", "mossy_tiles"),
    *("old_bricks", "peeling_plaster", "stone_wall", "tread_plate"),
}


def encoded(maps: Rasters, **goal: float) -> bytes:
    options = Options.among({"tune": "psnr"} | goal)
    return encode_stacks(stacks_of(maps, options), options).data


def lit_psnr(maps: Rasters, data: bytes) -> float:
    pairs = zip(lit_views(maps), lit_views(read_other(data, MAX_PIXELS)), strict=True)
    return float(10 * np.log10(255**2 / np.mean([(a - 1.0 * b) ** 2 for a, b in pairs])))


def measured(folder: Path) -> tuple[float, float]:
    """Return one file's bytes over those of a file for each map, and the lit gain from sharing."""
    maps, _ = load_source(plan_material([folder], None, IMAGE_SUFFIXES)[0], Options(), True)
    height, width = (min(side, SIDE) for side in largest_shape(maps))
    maps = Preparation((0, 0, width, height)).applied(maps, MAX_PIXELS)
    apart = sum(len(encoded({"": each}, psnr=PSNR)) for each in maps.values())
    with mock.patch.object(plan, "favouring_what_is_seen", lambda steps, *_: steps):
        alike = encoded(maps, bpp=RATE * len(maps))
    gain = lit_psnr(maps, encoded(maps, bpp=RATE * len(maps))) - lit_psnr(maps, alike)
    return len(encoded(maps, psnr=PSNR)) / apart, gain


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("data", type=Path)
    found = pictures(parser.parse_args().data, "materials")
    folders = [each.path for each in found if each.path.name not in FITTED]
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        columns = np.transpose(list(pool.map(measured, folders)))
    labels = "Bytes of one file over a file for each map", "Gain in the lit surface's PSNR, dB"
    rows = [
        (label, *(f"{summary(column):.2f}" for summary in (np.median, np.min, np.max)))
        for label, column in zip(labels, columns, strict=True)
    ]
    head = f"{len(folders)} materials", "Median", "Least", "Most"
    replace_part(DOCS / "results.md", "material", table(head, rows))


if __name__ == "__main__":
    main()
