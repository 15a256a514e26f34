"""Fit the weights of the encoder's quick estimate of the look, and write look_weights.py.

python scripts/fit_look.py DATA

The middle of each picture of the fitting half is coded with random settings at two rates. The
judge's sums are then fitted to the two real measures, each picture keeping an offset of its own.
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import numpy as np
from data import pictures
from look_metrics import dists, wasserstein
from pages import ROOT
from scipy.optimize import least_squares

import texcodec
from texcodec.encoder.picture.look_measure import LookMetric
from texcodec.encoder.picture.tuning import LayerTuning
from texcodec.model.channels import Map
from texcodec.model.channels_fit import fit_channels

TARGET = ROOT / "texcodec" / "coding" / "look_weights.py"
# The side of the crops that are coded, in pixels.
SIDE = 256
# The rates at which they are coded, in bits a pixel.
RATES = (0.3, 1.0)
# The random settings that are tried at each rate.
TRIALS = 15


@dataclass(frozen=True)
class Trials:
    """The trials of one picture. Every array has an axis of rates, and then one of trials."""

    differences: tuple[np.ndarray, np.ndarray]
    log_scores: tuple[np.ndarray, np.ndarray]
    log_sizes: np.ndarray


def random_style(random: np.random.Generator) -> LayerTuning:
    return LayerTuning(
        bit_price=random.uniform(0.2, 0.45),
        tilt=int(random.integers(0, 9)),
        chroma=int(random.integers(-12, 3)),
        masking=random.choice([0, 0, 0.4]),
        grain_strength=random.uniform(0.05, 0.85),
        colour_grain_strength=random.uniform(0.2, 1),
        banks=int(random.random() < 0.5),
        bank_strength=random.uniform(0.3, 1.1),
        filter_strength=random.choice([0, 0.6, 1, 1.4]),
        tones=bool(random.random() < 0.5),
    )


def gathered(source: np.ndarray, outcomes: list[tuple[int, float, float, np.ndarray]]) -> Trials:
    """Gather the trials from each one's size, two scores and pixels, rate after rate."""
    channels = fit_channels(source, (Map("", 3, 8),))
    judge = LookMetric(channels.to_planes(source))
    differences = zip(*(judge.differences(channels.to_planes(o[3])) for o in outcomes), strict=True)
    relative, absolute = (np.reshape(d, (len(RATES), TRIALS, -1)) for d in differences)
    sizes, first, second = np.log([o[:3] for o in outcomes]).T.reshape(3, len(RATES), TRIALS)
    return Trials((relative, absolute), (first, second), sizes)


def run_trials(source: np.ndarray, measures: list[Callable], random: np.random.Generator) -> Trials:
    outcomes = []
    for rate in np.repeat(RATES, TRIALS):
        with mock.patch(
            "texcodec.encoder.picture.plan.choose_tuning", return_value=random_style(random)
        ):
            data = texcodec.encode(source, bpp=float(rate), effort=2)
        pixels = texcodec.decode(data)
        outcomes.append((len(data), *(measure(source, pixels) for measure in measures), pixels))
    return gathered(source, outcomes)


def fitted(trials: list[Trials], which: int) -> tuple[np.ndarray, float]:
    """Return the weights, and the change in log bytes that equals a unit change in the log of their
    sum.
    """
    usual = np.mean(
        [t.differences[which].mean((0, 1)) / t.differences[which].mean() for t in trials], 0
    )

    def misfits(unknowns: np.ndarray) -> np.ndarray:
        *logs, power = unknowns
        parts = [0.05 * (logs - np.mean(logs))]
        for t in trials:
            errors = (
                power * np.log(t.differences[which] / usual @ np.exp(logs)) - t.log_scores[which]
            )
            parts += [
                (errors - errors.mean(1, keepdims=True)).ravel(),
                0.7 * np.diff(errors.mean(1)),
            ]
        return np.concatenate(parts)

    *logs, power = least_squares(misfits, np.r_[np.zeros(len(usual)), 1]).x
    slopes = [-np.diff(t.log_scores[which].mean(1)) / np.diff(t.log_sizes.mean(1)) for t in trials]
    weights = np.exp(logs) / usual
    return weights / weights.max(), power / np.mean(slopes)


def write_weights(trials: list[Trials]) -> None:
    lines = [
        '"""Hold the weights of the look metric, which scripts/fit_look.py makes."""',
        "",
        "# fmt: off",
    ]
    for which, name in enumerate(("RELATIVE", "ABSOLUTE")):
        weights, worth = fitted(trials, which)
        rows = (", ".join(f"{w:.4f}" for w in row) for row in weights.reshape(4, -1))
        lines += [
            f"{name}_WORTH = {worth:.2f}",
            f"{name}_WEIGHTS = (",
            *(f"    {row}," for row in rows),
            ")",
        ]
    TARGET.write_text("\n".join([*lines, "# fmt: on", ""]))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("data", type=Path)
    arguments = parser.parse_args()
    measures = [dists, wasserstein]
    everything = pictures(arguments.data, "textures") + pictures(arguments.data, "large")
    random = np.random.default_rng(0)
    write_weights(
        [run_trials(p.middle(SIDE), measures, random) for p in everything if p.is_for_fitting]
    )
