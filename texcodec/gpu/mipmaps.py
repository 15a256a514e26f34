"""A chain of ever smaller pictures, each filtered as its role needs."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..imagefiles.values import as_codes, colour_count, to_linear, to_srgb

# The weight of the colour under clear texels, which so survives where nothing is visible.
_HIDDEN_WEIGHT = 1e-4
_ALPHA_TEST = 0.5
# Mitchell and Netravali's cubic with B = C = 1/3, up to distance 1 and from there to 2.
_NEAR_CUBIC, _FAR_CUBIC, _REACH = (7, -12, 0, 16 / 3), (-7 / 3, 12, -20, 32 / 3), 2


@dataclass(frozen=True)
class Filtering:
    """`wraps` is (down, across). With `hides`, alpha is opacity and colour is not premultiplied.

    The channels `opacities` keep their coverage at the `cutoff`, or by default at a half if they
    look like a cut-out. Signed normals run from -1 to 1.
    """

    wraps: tuple[bool, bool]
    is_srgb: bool = False
    is_normal: bool = False
    is_signed: bool = False
    hides: bool = False
    is_premultiplied: bool = False
    opacities: tuple[int, ...] = ()
    cutoff: float | None = None


def mipmaps(pixels: np.ndarray, filtering: Filtering) -> list[np.ndarray]:
    """(height, width, channel) `pixels`, and each level below them down to 1 x 1."""
    is_float = pixels.dtype.kind == "f"
    values, levels = pixels / np.float32(1 if is_float else np.iinfo(pixels.dtype).max), [pixels]
    ends = (values.min((0, 1)), values.max((0, 1))) if is_float else (0, 1)
    opacities = filtering.opacities or (-1,) * filtering.hides
    coverages = {n: _coverage(values[..., n], filtering.cutoff) for n in opacities}
    if filtering.is_srgb:
        _recode(values, to_linear, filtering.is_premultiplied)
    while max(values.shape[:2]) > 1:
        values = _smaller(values, filtering).clip(*ends)
        level = _finished(values.copy(), filtering, coverages)
        levels.append(
            level.astype(pixels.dtype) if is_float else as_codes(level, pixels.dtype.type)
        )
    return levels


def _recode(
    values: np.ndarray, curve: Callable[[np.ndarray], np.ndarray], is_weighted: bool
) -> None:
    """In place. Premultiplied sRGB is the coded colour times alpha."""
    colour, alpha = values[..., : colour_count(values)], values[..., -1:] if is_weighted else 1
    colour[:] = alpha * curve(np.minimum(colour / np.maximum(alpha, _HIDDEN_WEIGHT), 1))


def _finished(
    level: np.ndarray, filtering: Filtering, coverages: dict[int, float | None]
) -> np.ndarray:
    if filtering.is_srgb:
        _recode(level, to_srgb, filtering.is_premultiplied)
    if filtering.is_normal:
        level[..., :3] = _unit_normals(level[..., :3], filtering.is_signed)
    for channel, coverage in coverages.items():
        if coverage is not None:
            bent = _with_coverage(level[..., channel], coverage, filtering.cutoff or _ALPHA_TEST)
            if filtering.is_premultiplied:
                level[..., :-1] *= (bent / np.maximum(level[..., -1], _HIDDEN_WEIGHT))[..., None]
            level[..., channel] = bent
    return level


def _smaller(values: np.ndarray, filtering: Filtering) -> np.ndarray:
    is_sharp = not (filtering.hides or filtering.is_premultiplied)
    result, count = _halved(values, filtering.wraps, is_sharp), colour_count(values)
    if filtering.hides:
        weights = values[..., -1:] + _HIDDEN_WEIGHT
        weighted = _halved(values[..., :count] * weights, filtering.wraps, sharp=False)
        result[..., :count] = weighted / (result[..., -1:] + _HIDDEN_WEIGHT)
    return result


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


def _unit_normals(values: np.ndarray, is_signed: bool) -> np.ndarray:
    """Vectors that cancel out point straight up."""
    vectors = (values if is_signed else 2 * values - 1) + np.array([0, 0, 1e-6])
    vectors /= np.maximum(np.linalg.norm(vectors, axis=2, keepdims=True), 1e-12)
    return vectors if is_signed else (vectors + 1) / 2


def _coverage(alpha: np.ndarray, cutoff: float | None) -> float | None:
    """The share that passes the test. By default, None unless most of alpha is clear or solid."""
    clear, solid = np.mean(alpha < 0.1), np.mean(alpha > 0.9)
    is_cut_out = clear > 0 and 1 - clear - solid < min(2 * solid, 0.5)
    is_tested = is_cut_out if cutoff is None else cutoff > 0
    return float(np.mean(alpha > (cutoff or _ALPHA_TEST))) if is_tested else None


def _with_coverage(alpha: np.ndarray, coverage: float, cutoff: float) -> np.ndarray:
    """Alpha bent so that this share passes the test, while clear and solid stay as they are."""
    ranked = np.r_[0, np.sort(alpha, axis=None), 1]
    failing = round((1 - coverage) * alpha.size)
    threshold = np.clip(ranked[failing : failing + 2].mean(), 0.01, 0.99)
    return np.interp(alpha, (0, threshold, 1), (0, cutoff, 1))
