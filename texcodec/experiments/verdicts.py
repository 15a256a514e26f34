"""Say in plain sentences which codec wins a comparison, by which measure, and what that sees."""

import numpy as np

from .equal_quality import direction, geometric_mean, points, ratios_by_file
from .rows import Row

_SEES = {
    "psnr": ("PSNR", "counts the error of each pixel"),
    "ssim": ("SSIM", "compares the structure of each small neighbourhood"),
    "ssimulacra2": ("SSIMULACRA 2", "sees any visible change, even of grain"),
    "texture_distance": (
        "the texture distance",
        "is a rough measure of whether grain and colours are the same, wherever they lie",
    ),
    "dists": ("DISTS", "judges whether two pictures are the same stuff"),
    "wasserstein": ("Wasserstein distortion", "compares the texture within each few pixels"),
}
# These judge each pixel in its place, so the tune for the look does not aim at them.
_OF_FIDELITY = "psnr", "ssim", "ssimulacra2"
# Sizes within this factor of each other are a tie.
_TIE = 1.03


def title_of(metric: str) -> str:
    return _SEES.get(metric, (metric,))[0]


def contender(codecs: list[str], metric: str) -> str | None:
    """Return the texcodec whose tune aims at this measure, or else any that took part."""
    ours = [codec for codec in codecs if codec.startswith("texcodec")]
    fitting = (c for c in ours if c.startswith("texcodec-psnr") == (metric in _OF_FIDELITY))
    return next(fitting, next(iter(ours), None))


def verdict(rows: list[Row], codecs: list[str], metric: str) -> str:
    """Return a sentence on the fitting tune against the best peer, or "" if there is none."""
    ours, peers = contender(codecs, metric), [c for c in codecs if not c.startswith("texcodec")]
    scored = [peer for peer in peers if points(rows, [peer], metric)]
    if not ours or not scored or not points(rows, [ours], metric):
        return ""
    opening = f"By {title_of(metric)}" + (
        f", which {_SEES[metric][1]}," if metric in _SEES else ","
    )
    found = {peer: ratios_by_file(rows, ours, [peer], metric).values() for peer in scored}
    ratios = {peer: geometric_mean(each) for peer, each in found.items() if each}
    sign = direction(rows, metric)

    def mean_score(codec: str) -> float:
        return sign * float(np.mean([score for _, score in points(rows, [codec], metric)]))

    # A peer that shares no score with ours lies wholly above it or wholly below.
    if ahead := [p for p in scored if p not in ratios and mean_score(p) > mean_score(ours)]:
        return f"{opening} {max(ahead, key=mean_score)} wins: {ours} never reaches its scores."
    if not ratios:
        return f"{opening} {ours} wins: no other codec reaches its scores at these sizes."
    rival, ratio = max(ratios.items(), key=lambda item: item[1])
    outcome = (
        f"{ours} wins" if ratio < 1 / _TIE else f"{rival} wins" if ratio > _TIE else "it is a tie"
    )
    figure = f"{ours} needs {ratio:.2f} times the bytes of {rival}, the best other codec"
    return f"{opening} {outcome}: {figure}."
