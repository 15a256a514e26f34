"""Small filters that predict one of a material's planes from another.

A normal map is the slope of a height map: a quarter turn out of phase, which a cosine transform
cannot see coefficient by coefficient. A filter on the samples can.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..model.filters import NO_WRAP, Wraps, binomial, inner, map_rows
from .edge_filter import rounded_taps
from .layer import MAX_LINK_RADIUS, TAP_ONE, Links
from .survey import Survey, central_crop, rough_lapping

_RADII = (0, 1, 2, MAX_LINK_RADIUS)
_MOST_GUIDES = 3
_BYTES_PER_TAP = 0.8
_SMALLEST_SIDE = 32
_SAMPLES = 20000


def apply_link(guide: np.ndarray, taps: np.ndarray, wraps: Wraps) -> np.ndarray:
    weights, margin = (taps / TAP_ONE).astype(np.float32), len(taps) // 2

    def filtered(padded: np.ndarray) -> np.ndarray:
        height, width = (side - 2 * margin for side in padded.shape)
        result = np.zeros((height, width), np.float32)
        for y, x in np.argwhere(taps).tolist():
            result += weights[y, x] * padded[y : y + height, x : x + width]
        return result

    return map_rows(guide, margin, wraps, filtered)


def fit_links(planes: np.ndarray, steps: np.ndarray) -> Links:
    """For each plane, the guides and the radius that save most bytes at about these `steps`."""
    links: Links = {}
    sent: list[np.ndarray] = []
    if min(planes.shape[1:]) < _SMALLEST_SIDE:
        return links
    for index, (plane, step) in enumerate(zip(planes, steps.tolist(), strict=True)):
        crop = central_crop(plane)
        options = []
        for chosen in _candidates(crop, sent):
            predicted = sum(apply_link(sent[i], taps, NO_WRAP) for i, taps in chosen.items())
            rest = rough_lapping(crop.shape).forward(crop - predicted)
            size = Survey.of([rest], plane.size).size(step)
            options.append(
                (size + _BYTES_PER_TAP * sum(t.size for t in chosen.values()), chosen, rest)
            )
        _, chosen, rest = min(options, key=lambda option: option[0])
        links |= {(index, guide): taps for guide, taps in chosen.items()}
        error = rest - 2 * step * np.rint(rest / (2 * step))
        sent.append(crop - rough_lapping(crop.shape).inverse(error))
    return links


def _candidates(target: np.ndarray, sent: list[np.ndarray]) -> list[dict[int, np.ndarray]]:
    """No link, then least-squares links of growing radius from the most telling guides."""
    wanted = _neighbourhoods(target)[:, MAX_LINK_RADIUS, MAX_LINK_RADIUS]
    windows = [_neighbourhoods(plane) for plane in sent]

    def normal_equations(guides: list[int], radius: int) -> tuple[np.ndarray, np.ndarray]:
        near = slice(MAX_LINK_RADIUS - radius, MAX_LINK_RADIUS + radius + 1)
        design = np.hstack([windows[i][:, near, near].reshape(len(wanted), -1) for i in guides])
        gram = (design.T @ design).astype(float)
        return gram + np.diag(1 + 2e-3 * gram.diagonal()), design.T @ wanted

    def explained(guides: list[int]) -> float:
        gram, moment = normal_equations(guides, 1)
        return float(moment @ np.linalg.solve(gram, moment))

    guides: list[int] = []
    candidates: list[dict[int, np.ndarray]] = [{}]
    while len(guides) < min(_MOST_GUIDES, len(sent)):
        unused = [i for i in range(len(sent)) if i not in guides]
        guides.append(max(unused, key=lambda i: explained([*guides, i])))
        for radius in _RADII:
            taps = rounded_taps(*normal_equations(guides, radius)).reshape(
                len(guides), -1, 2 * radius + 1
            )
            candidates.append(dict(zip(guides, taps, strict=True)))
    return candidates


def _neighbourhoods(plane: np.ndarray) -> np.ndarray:
    """Windows of the whitened plane: bits are spread over all frequencies, and energy is not."""
    whitened = inner(plane, 1) - 0.97 * binomial(plane, 1)
    stride = 1 + int((plane.size / _SAMPLES) ** 0.5)
    side = 2 * MAX_LINK_RADIUS + 1
    return sliding_window_view(whitened, (side, side))[::stride, ::stride].reshape(-1, side, side)
