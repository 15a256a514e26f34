"""Say of each measure what it sees, and which way is better."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Measure:
    """Describe a measure.

    `sign` is 1 if higher is better, -1 if lower is, and 0 if that is unknown. `best` is the score
    of an exact result. One that `is_of_fidelity` judges each pixel in its place.
    """

    name: str
    title: str
    sign: int
    best: float = 0
    sees: str = ""
    is_of_fidelity: bool = False

    def shortfall(self, score: float) -> float:
        """Return how far a score is from the best. An endless scale is taken as decibels."""
        return 10 ** (-self.sign * score / 10) if math.isinf(self.best) else abs(self.best - score)


MEASURES = {
    each.name: each
    for each in (
        Measure("psnr", "PSNR", 1, math.inf, "counts the error of each pixel", True),
        Measure("ssim", "SSIM", 1, 1, "compares the structure of each small neighbourhood", True),
        Measure(
            "ssimulacra2", "SSIMULACRA 2", 1, 100, "sees any visible change, even of grain", True
        ),
        Measure(
            "texture_distance",
            "the texture distance",
            -1,
            0,
            "is a rough measure of whether grain and colours are the same, wherever they lie",
        ),
        Measure("dists", "DISTS", -1, 0, "judges whether two pictures are the same stuff"),
        Measure(
            "wasserstein",
            "Wasserstein distortion",
            -1,
            0,
            "compares the texture within each few pixels",
        ),
    )
}
