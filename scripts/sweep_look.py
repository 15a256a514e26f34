"""Try changes to the encoder's usual settings for the look, on the fitting half of the data.

python scripts/sweep_look.py DATA grain_strength=0.65 tilt=7,chroma=-8 ...

For each change it prints the bytes that are then needed for the same DISTS and the same Wasserstein
distortion, against those of `DEFAULT_TUNING` in texcodec/encoder/picture/look.py.
"""

import ast
import sys
from dataclasses import replace
from pathlib import Path
from unittest import mock

import numpy as np
from data import pictures
from look_metrics import dists, wasserstein

import texcodec
from texcodec.encoder.picture.look import DEFAULT_TUNING

# The side of the crops that are coded, in pixels.
SIDE = 256
# The rates at which they are coded, in bits a pixel.
RATES = (0.3, 1.0)
# A score that hardly moves with the size would turn any change of it into a huge saving.
MIN_SLOPE = 0.25


def measured(sources: list[np.ndarray], change: str) -> np.ndarray:
    """Return the logarithms of the size and the two scores, by picture and rate."""
    pairs = (setting.split("=") for setting in change.split(",") if setting)
    style, points = (
        replace(DEFAULT_TUNING, **{name: ast.literal_eval(value) for name, value in pairs}),
        [],
    )
    with mock.patch("texcodec.encoder.picture.plan.choose_tuning", return_value=style):
        for source in sources:
            for rate in RATES:
                data = texcodec.encode(source, bpp=rate, effort=3)
                pixels = texcodec.decode(data)
                points.append((len(data), dists(source, pixels), wasserstein(source, pixels)))
    return np.log(points).reshape(len(sources), len(RATES), -1)


def main(data: Path, changes: list[str]) -> None:
    everything = pictures(data, "textures") + pictures(data, "large")
    sources = [picture.middle(SIDE) for picture in everything if picture.is_for_fitting]
    usual = measured(sources, "")
    rises = np.diff(usual, axis=1)
    slopes = np.maximum(-rises[..., 1:] / rises[..., :1], MIN_SLOPE)
    for change in changes:
        moves = measured(sources, change) - usual
        ratios = np.exp((moves[..., :1] + moves[..., 1:] / slopes).mean((0, 1)))
        print("{}: DISTS {:.3f}, Wasserstein {:.3f}".format(change, *ratios), flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:])
