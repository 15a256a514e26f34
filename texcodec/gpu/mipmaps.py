"""A chain of ever smaller pictures, each filtered as its role needs."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

# The weight of the colour under clear texels, which so survives where nothing is visible.
_HIDDEN_WEIGHT = 1e-4
_ALPHA_TEST = 0.5
# Mitchell and Netravali's cubic with B = C = 1/3, up to distance 1 and from there to 2.
_NEAR_CUBIC, _FAR_CUBIC, _REACH = (7, -12, 0, 16 / 3), (-7 / 3, 12, -20, 32 / 3), 2


@dataclass(frozen=True)
class Filtering:
    """`wraps` is (down, across). With `hides`, alpha is opacity and colour is not premultiplied."""

    wraps: tuple[bool, bool]
    is_srgb: bool = False
    is_normal: bool = False
    hides: bool = False


def mipmaps(pixels: np.ndarray, filtering: Filtering) -> list[np.ndarray]:
    """(height, width, channel) `pixels`, and each level below them down to 1 x 1."""
    peak, count = np.iinfo(pixels.dtype).max, 3 if pixels.shape[2] > 2 else 1
    values, levels = pixels / np.float32(peak), [pixels]
    coverage = _coverage(values[..., -1]) if filtering.hides else None
    if filtering.is_srgb:
        values[..., :count] = _to_linear(values[..., :count])
    while max(values.shape[:2]) > 1:
        values = _smaller(values, count, filtering)
        level = values.copy()
        if filtering.is_srgb:
            level[..., :count] = _to_srgb(level[..., :count])
        if filtering.is_normal:
            level[..., :3] = _unit_normals(level[..., :3])
        if coverage is not None:
            level[..., -1] = _with_coverage(level[..., -1], coverage)
        levels.append(np.rint(level * peak).astype(pixels.dtype))
    return levels


def _smaller(values: np.ndarray, colour_count: int, filtering: Filtering) -> np.ndarray:
    result = _halved(values, filtering.wraps, sharp=not filtering.hides)
    if filtering.hides:
        weights = values[..., -1:] + _HIDDEN_WEIGHT
        weighted = _halved(values[..., :colour_count] * weights, filtering.wraps, sharp=False)
        result[..., :colour_count] = weighted / (result[..., -1:] + _HIDDEN_WEIGHT)
    return result.clip(0, 1)


def _halved(values: np.ndarray, wraps: tuple[bool, bool], sharp: bool) -> np.ndarray:
    for is_wrapped in wraps:
        rows = _halving(len(values), is_wrapped, sharp) @ values.reshape(len(values), -1)
        values = rows.reshape(-1, *values.shape[1:]).swapaxes(0, 1)
    return values


def _halving(length: int, wraps: bool, sharp: bool) -> sparse.csr_array:
    """Without `sharp` no weight is negative, so the result is safe to divide by."""
    if length == 1:
        return sparse.csr_array(np.ones((1, 1), np.float32))
    count = length // 2
    scale = length / count
    centres = (np.arange(count)[:, None] + 0.5) * scale - 0.5
    reach = int(np.ceil(_REACH * scale))
    taps = np.floor(centres).astype(int) + np.arange(1 - reach, reach + 1)
    distances = np.minimum(np.abs(taps - centres) / scale, _REACH)
    cubic = np.where(
        distances < 1, np.polyval(_NEAR_CUBIC, distances), np.polyval(_FAR_CUBIC, distances)
    )
    weights = cubic if sharp else np.maximum(cubic, 0)
    weights = (weights / weights.sum(1, keepdims=True)).astype(np.float32)
    places = np.indices(taps.shape)[0], taps % length if wraps else taps.clip(0, length - 1)
    return sparse.csr_array((weights.ravel(), tuple(map(np.ravel, places))), (count, length))


def _to_linear(values: np.ndarray) -> np.ndarray:
    return np.where(values <= 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)


def _to_srgb(values: np.ndarray) -> np.ndarray:
    return np.where(values <= 0.0031308, values * 12.92, 1.055 * values ** (1 / 2.4) - 0.055)


def _unit_normals(values: np.ndarray) -> np.ndarray:
    """Vectors that cancel out point straight up."""
    vectors = 2 * values - (1, 1, 1 - 1e-6)
    return 0.5 + 0.5 * vectors / np.maximum(np.linalg.norm(vectors, axis=2, keepdims=True), 1e-12)


def _coverage(alpha: np.ndarray) -> float | None:
    """The share that passes an alpha test, or None unless most of alpha is clear or solid."""
    clear, solid = np.mean(alpha < 0.1), np.mean(alpha > 0.9)
    is_cut_out = clear > 0 and 1 - clear - solid < min(2 * solid, 0.5)
    return float(np.mean(alpha > _ALPHA_TEST)) if is_cut_out else None


def _with_coverage(alpha: np.ndarray, coverage: float) -> np.ndarray:
    """Alpha bent so that this share passes the test, while clear and solid stay as they are."""
    ranked = np.r_[0, np.sort(alpha, axis=None), 1]
    failing = round((1 - coverage) * alpha.size)
    threshold = np.clip(ranked[failing : failing + 2].mean(), 0.01, 0.99)
    return np.interp(alpha, (0, threshold, 1), (0, _ALPHA_TEST, 1))
