"""The encoder's choice of context weights and of the number of passes."""

import math

import numpy as np

from ..model.integer_math import OCTAVE
from .block_means import mean_features
from .contexts import Neighbourhood, diagonal, limited, remember
from .layer import WEIGHT_ONE, PlaneCoding
from .transform import Lapping

# What suits most textures. The fit starts here, and stays near when there is little data.
_USUAL_WEIGHTS = np.array([0.05, 0.25, 0.1, 0.1, 0.1, 0.2, 0.1, 0.1, 1, 0])
_PULL = 4.0
_SAMPLES = 20000
_BAND_COEFFICIENTS = 1 << 18


class CodingChooser:
    """Takes one plane's values in steps after another, and fits on a band across the middle."""

    def __init__(self, lapping: Lapping) -> None:
        rows, self._across = lapping.down.blocks, lapping.across.blocks
        kept = min(rows, max(2, _BAND_COEFFICIENTS * rows // math.prod(lapping.shape)))
        self._band = slice((rows - kept) // 2 * self._across, (rows + kept) // 2 * self._across)
        self._earlier: np.ndarray | None = None

    def choose(self, values: np.ndarray, expected: np.ndarray) -> PlaneCoding:
        # About the magnitudes that the trellis will make of them.
        levels = np.empty_like(values[..., self._band], np.int32, order="C")
        for target, sizes in zip(levels, map(np.abs, values[..., self._band]), strict=True):
            target[:] = (sizes + 0.5) * (sizes > 1.05)
        neighbourhood = Neighbourhood(expected, levels.shape[-1], self._across, self._earlier)
        coding = _fit_coding(levels, _passes_needed(values), self._across, neighbourhood)
        self._earlier = remember(self._earlier, limited(levels), expected)
        return coding


def _passes_needed(values: np.ndarray) -> int:
    """Up to the last pass from which on enough stands out of the dead zone."""
    worth = np.array([(np.maximum(np.abs(row), 1.7) - 1.7).sum(-1) for row in values])
    by_pass = np.bincount(np.add.outer(*map(np.arange, worth.shape)).ravel(), worth.ravel())
    return int(np.count_nonzero(np.cumsum(by_pass[::-1]) > 0.5))


def _fit_coding(
    levels: np.ndarray, passes: int, blocks_across: int, neighbourhood: Neighbourhood
) -> PlaneCoding:
    first = levels[0, 0]
    start = np.array([0, np.log2(first.mean() + 0.01)])
    first_weights = _regress(mean_features(len(first), blocks_across), first, start)
    stride = sum(diagonal(levels, index).size for index in range(passes)) // _SAMPLES | 1
    features, targets = [np.zeros((len(_USUAL_WEIGHTS), 0), np.int16)], [np.zeros(0)]
    for index in range(1, passes):
        latest = diagonal(levels, index)
        neighbourhood.advance()
        row, block = np.divmod(np.arange(index % stride, latest.size, stride), latest.shape[1])
        features.append(
            np.array(
                [f[row % len(f), block % f.shape[1]] for f in neighbourhood.features()], np.int16
            )
        )
        targets.append(latest[row, block])
        neighbourhood.update(limited(latest))
    weights = _regress(np.hstack(features), np.concatenate(targets), _USUAL_WEIGHTS)
    return PlaneCoding(passes, first_weights, weights)


def _regress(features: np.ndarray, y: np.ndarray, start: np.ndarray) -> np.ndarray:
    """Weights with E[y] = 2^(weights @ features), by Newton's method on a geometric likelihood."""
    x, weights = features / OCTAVE, start.astype(float)
    for _ in range(10):
        mean = np.exp2(np.clip(weights @ x, -14, 20))
        gradient = x @ ((y - mean) / (1 + mean)) - _PULL * (weights - start)
        hessian = np.log(2) * (x * (mean * (1 + y) / (1 + mean) ** 2)) @ x.T
        step = np.linalg.solve(hessian + _PULL * np.eye(len(x)), gradient)
        change = np.sqrt(np.sum((step @ x) ** 2) / (len(y) + 1))
        weights += step / max(1, change / 1.5)
        if change < 0.05:
            break
    return np.rint(np.clip(weights, -30, 30) * WEIGHT_ONE).astype(np.int64)
