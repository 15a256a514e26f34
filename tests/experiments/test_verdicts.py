"""Verdicts on tables whose true winner is known."""

import math
from pathlib import Path

import numpy as np
import pytest
from support.samples import image, save

from texcodec.experiments.equal_quality import size_ratio
from texcodec.experiments.measures import MEASURES
from texcodec.experiments.metrics import measures_with
from texcodec.experiments.verdicts import Comparison

PSNR, DISTANCE = MEASURES["psnr"], MEASURES["texture_distance"]
CODECS = ["texcodec", "avif", "jpeg", "webp"]


def rows_of(curves, measure):
    """Return the rows of {(file, codec): [(rate, score)]}."""
    return [
        {"file": file, "codec": codec, "target_bpp": 1, "bits_per_pixel": rate}
        | {"scores": {measure.name: score}}
        for (file, codec), curve in curves.items()
        for rate, score in curve
    ]


def compared(curves, measure=PSNR):
    return Comparison(rows_of(curves, measure), sorted({codec for _, codec in curves}), measure)


def test_bytes_at_equal_quality_on_known_curves():
    theirs = [(2.0**k, 30 + 6 * k) for k in range(-3, 2)]
    ours = [(0.6 * 2.0**k, 30 + 6 * k) for k in (-2.5, -1, 0.3, 3)]
    assert size_ratio(ours, theirs, PSNR) == (pytest.approx(0.6), False)
    lower = [[(rate, 99 - score) for rate, score in curve] for curve in (ours, theirs)]
    assert size_ratio(*lower, DISTANCE).value == pytest.approx(0.6)


def test_curves_that_share_no_score_give_a_bound_or_stay_open():
    theirs = [(0.5, 30), (1, 35)]
    assert size_ratio([(0.5, 50), (1, 60)], theirs, PSNR) == (pytest.approx(0.4), True)
    assert size_ratio(theirs, [(0.5, 50)], PSNR) == (pytest.approx(2.5), True)
    assert size_ratio([(4, 50)], theirs, PSNR) is None


def test_an_exact_result_reaches_every_score():
    theirs = [(0.25, 30), (0.5, 36), (1, 42), (2, 48)]
    assert size_ratio([(0.25, 29.5), (0.3, 31), (0.4, math.inf)], theirs, PSNR).value < 0.6


def test_a_single_rate_is_judged_the_way_that_its_measure_says():
    curves = {("a", "texcodec"): [(0.5, 0.02)], ("a", "avif"): [(0.48, 0.2)]}
    assert compared(curves, DISTANCE).outcome() == "texcodec wins"


def test_a_verdict_counts_its_pictures_and_names_who_sat_out():
    easy, hard = [(0.5, 50), (1, 56)], [(0.5, 20), (1, 26)]
    curves = {("easy", "texcodec"): easy, ("hard", "texcodec"): hard}
    curves[("easy", "jpeg")] = [(rate, score - 10) for rate, score in easy]
    verdict = compared(curves).verdict()
    assert "texcodec wins" in verdict and "over 1 of the 2 pictures" in verdict
    assert verdict.endswith("jpeg sat out hard.")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("psnr", "texcodec-psnr wins: texcodec-psnr needs 0.50 times the bytes of avif"),
        ("dists", "avif wins: texcodec needs 3.00 times"),
    ],
)
def test_a_verdict_pairs_each_measure_with_its_tune(name, text):
    costs, measure = {"texcodec": 3, "texcodec-psnr": 0.5, "avif": 1, "jpeg": 2}, MEASURES[name]
    curves = {
        ("a", codec): [(cost * 2**k, 9 + measure.sign * k) for k in range(3)]
        for codec, cost in costs.items()
    }
    assert text in compared(curves, measure).verdict()


@pytest.mark.parametrize("measure", [PSNR, DISTANCE, MEASURES["ssim"]], ids=lambda m: m.name)
def test_a_codec_that_is_better_on_every_picture_is_never_named_the_loser(measure):
    wins = 0
    for seed in range(300):
        random, curves = np.random.default_rng(seed), {}
        best, *others = random.permutation(CODECS).tolist()
        rates = 2.0 ** np.arange(random.integers(1, 4))
        for file in range(random.integers(1, 5)):
            hardness, slope = 10 ** random.uniform(-5, -2), random.uniform(0.5, 3)
            for codec in (c for c in (best, *others) if random.random() > 0.25):
                cost = 1 if codec == best else random.uniform(1.15, 6)
                sizes = rates * random.uniform(0.94, 1.06, len(rates))
                errors = hardness * (sizes / cost) ** -slope
                if codec == best and random.random() < 0.3:
                    errors[random.integers(len(errors)) :] = 0
                decibels = [-10 * math.log10(each) if each else math.inf for each in errors]
                scores = decibels if measure is PSNR else measure.best - measure.sign * errors
                curves[f"{file}", codec] = list(zip(sizes, scores, strict=True))
        comparison = compared(curves, measure)
        assert best in comparison.unbeaten or best not in comparison.contenders, seed
        assert not any(f"{codec} wins" in comparison.verdict() for codec in others) or (
            best not in comparison.contenders
        ), seed
        wins += comparison.outcome() == f"{best} wins"
    assert wins > 200


def test_a_users_metric_says_or_shows_which_way_is_better():
    def error(source, other):
        return np.abs(source - 1.0 * other).mean()

    def stated(_source, _other):
        raise ValueError

    stated.higher_is_better = True
    plugins = {"a": error, "b": lambda *pair: -error(*pair), "c": stated, "d": lambda *_: 1}
    assert [each.sign for each in measures_with(plugins)[-4:]] == [-1, 1, 1, 0]


def test_the_page_says_where_sizes_are_not_equal(cli):
    save(image("leaves", 96, 96), "a.png")
    cli("bench", "a.png", "-o", ".", "-j", 1, "--rates", 0.15, "--codecs", "texcodec-psnr,jpeg")
    assert Path("index.html").read_text().count("not equal bytes") == 1
