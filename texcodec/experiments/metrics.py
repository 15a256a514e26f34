"""Score one picture against its source."""

import importlib
import os
import sys
from collections.abc import Callable, Iterable

import numpy as np
from skimage.metrics import structural_similarity

from ..errors import InputError
from .measures import MEASURES, Measure
from .named_metrics import NAMED, check_installed
from .texture_distance import texture_distance

Metric = Callable[[np.ndarray, np.ndarray], float]
BUILT_IN = ("psnr", "ssim", "texture_distance")
# The side of scikit-image's SSIM window. A smaller picture has no SSIM.
_SSIM_WINDOW = 7


def load_plugins(specifications: Iterable[str]) -> dict[str, Metric]:
    """Load metrics by our name for them, or as "module:function", also from the current folder."""
    plugins: dict[str, Metric] = {}
    for specification in specifications:
        if specification in NAMED:
            check_installed(specification)
            plugins[specification] = NAMED[specification]
            continue
        module, _, name = specification.partition(":")
        if not module or not name:
            raise InputError(
                f"--metric must be {', '.join(NAMED)} or module:function, not {specification!r}"
            )
        if os.getcwd() not in sys.path:
            sys.path.append(os.getcwd())
        try:
            function = getattr(importlib.import_module(module), name)
        except Exception as error:  # Importing runs the user's code.
            raise InputError(f"cannot load the metric {specification}: {error}") from None
        if not callable(function):
            raise InputError(f"the metric {specification} is not a function")
        plugins[specification if name in (*BUILT_IN, *plugins) else name] = function
    return plugins


def measures_with(plugins: dict[str, Metric]) -> list[Measure]:
    """Return the built-in measures, and those of these metrics."""
    own = (MEASURES[n] if f in NAMED.values() else _users_measure(n, f) for n, f in plugins.items())
    return [*(MEASURES[name] for name in BUILT_IN), *own]


def _users_measure(name: str, function: Metric) -> Measure:
    """Return the measure of a function. If it does not say which way is better, it is asked to
    score a slightly spoilt image and a ruined one.
    """
    if (is_higher_better := getattr(function, "higher_is_better", None)) is not None:
        sign = 1 if is_higher_better else -1
    else:
        random = np.random.default_rng(0)
        source = random.integers(64, 192, (32, 32, 3)).repeat(8, 0).repeat(8, 1)
        spoilt = (source + random.integers(-n, n + 1, source.shape) for n in (1, 60))
        try:
            near, far = (float(function(np.uint8(source), np.uint8(each))) for each in spoilt)  # type: ignore[arg-type]
        except Exception:  # It is the user's code, and may suit only the user's images.
            near = far = 0
        sign = (near > far) - (near < far)
    return Measure(name, name, sign, np.inf if sign > 0 else 0)


def in_layout_of(pixels: np.ndarray, model: np.ndarray) -> np.ndarray:
    """Return `pixels` with the channels and depth of `model`."""
    if pixels.dtype == model.dtype and pixels.shape[2:] == model.shape[2:]:
        return pixels
    values = np.atleast_3d(pixels) / np.iinfo(pixels.dtype).max
    have, want = values.shape[2], model[0, 0].size
    colour = values[..., : 3 if have > 2 else 1]
    parts = [
        colour.mean(2, keepdims=True)
        if want < 3
        else np.broadcast_to(colour, (*values.shape[:2], 3))
    ]
    if want in (2, 4):
        parts.append(values[..., -1:] if have in (2, 4) else np.ones_like(values[..., :1]))
    result = np.rint(np.concatenate(parts, axis=2) * np.iinfo(model.dtype).max).astype(model.dtype)
    return result.reshape(*values.shape[:2], *model.shape[2:])


def score(
    source: np.ndarray, other: np.ndarray, plugins: dict[str, Metric], has_distance: bool = True
) -> dict[str, float | None]:
    """Return each score, or None where it is not defined.

    Only the texture distance allows two sizes. It is the slowest, and `has_distance` leaves it in.
    """
    other = in_layout_of(other, source)
    # Single precision is quicker, but would lose a narrow range of 16-bit samples.
    peak = np.float32(255) if source.itemsize == 1 else max(int(np.ptp(source)), 1)
    a, b = (np.atleast_3d(pixels) / peak for pixels in (source, other))
    scores: dict[str, float | None] = dict.fromkeys([*BUILT_IN, *plugins])
    scores["texture_distance"] = texture_distance(a, b) if has_distance else None
    if a.shape != b.shape:
        return scores
    error = np.mean((a - b) ** 2, dtype=float)
    scores["psnr"] = float(-10 * np.log10(error)) if error else np.inf
    if min(a.shape[:2]) >= _SSIM_WINDOW:
        scores["ssim"] = float(structural_similarity(a, b, data_range=1, channel_axis=2))
    for name, function in plugins.items():
        try:
            scores[name] = float(function(source, other))
        except Exception as error:  # It is the user's code.
            raise InputError(f"the metric {name} failed: {error}") from None
    return scores
