"""Fit and code the lossless layers, which are coded pixel by pixel."""

import numpy as np

from ...container import format2
from ...model.channels import Channels, Map
from ...model.layers import MAX_PIXEL_WEIGHT, PIXEL_WEIGHT_ONE, Detail, PixelLayer
from ...model.quantise import nearest_plane
from ...native.encoder import LITERALS_ONLY, WITH_CANDIDATES, WITH_PALETTE, CodedTile, encode_pixels
from ...system import progress
from ...system.threads import thread_map
from .draft import Draft

# Pixels that a predictor is fitted to.
_SAMPLES = 1 << 15
# Of reweighted least squares.
_ROUNDS = 8
# Rows and columns of a pixel's neighbours: north, then the inputs' in their order.
_NEIGHBOURS = np.array([(-1, 0), (0, -1), (-1, -1), (-1, 1), (0, -2), (-2, 0), (-2, 1)])
# For each channel: six neighbours, the edge input, and its own value.
_INPUTS = 8
# The input that follows hard edges.
_EDGE_INPUT = 6
# Fewer pixels than this do not pay for fitted weights.
_MIN_TO_FIT = 1000
# Candidate colours take the decoder time, so they must save this share of the bytes.
_MIN_SAVING = 0.01
# Rows of a tile that are looked at to choose the modes to try.
_PROBED_ROWS = 32
# With a smaller share of repeated pixels, a tile is taken for a photograph.
_RARE_REPEATS = 0.02
_CHANNEL_FACTORS = np.uint64(1 << 16) ** np.arange(4, dtype=np.uint64)
_HASH_FACTOR = np.uint64(0x9E3779B1)


def fit_predictors(samples: np.ndarray) -> tuple[np.ndarray, ...]:
    """Return the weights that predict each channel of (height, width, channel) samples."""
    inputs = _inputs(samples)
    literal_count = len(inputs) * max(samples[..., 0].size / _SAMPLES, 1)
    predictors = []
    for channel in range(samples.shape[2]):
        known = _INPUTS * (channel + 1) - 1
        if literal_count < _MIN_TO_FIT or len(inputs) < 4 * known:
            predictors.append(_plain_predictor(channel))
        else:
            predictors.append(_least_deviations(inputs[:, :known], inputs[:, known]))
    return tuple(predictors)


def _inputs(samples: np.ndarray) -> np.ndarray:
    """Return the decoder's inputs at some pixels that are unlike their neighbours, one
    pixel a row.
    """
    height, width, count = samples.shape
    if height < 3 or width < 4:
        return np.zeros((0, _INPUTS * count), np.float32)
    if height * width <= _SAMPLES:
        y, x = np.mgrid[2:height, 2 : width - 1].reshape(2, -1)
    else:
        y, x = np.random.default_rng(0).integers((2, 2), (height, width - 1), (_SAMPLES, 2)).T
    near, centre = samples[y + _NEIGHBOURS[:, :1], x + _NEIGHBOURS[:, 1:]], samples[y, x]
    is_literal = (near[:2] != centre).any(2).all(0)
    north, *others = np.concatenate([near, centre[None]])[:, is_literal].astype(np.float32)
    *inputs, value = others - north
    west, corner = inputs[:2]
    edge = np.clip(west - corner, np.minimum(west, 0), np.maximum(west, 0))
    return np.stack([*inputs, edge, value], axis=-1).reshape(len(north), _INPUTS * count)


def _plain_predictor(channel: int) -> np.ndarray:
    """Return weights that take the edge input, and correct it by the last channel's error."""
    weights = np.zeros((channel + 1, _INPUTS), np.int64)
    weights[channel, _EDGE_INPUT] = PIXEL_WEIGHT_ONE
    if channel in (1, 2):
        weights[channel - 1, _EDGE_INPUT:] = -PIXEL_WEIGHT_ONE, PIXEL_WEIGHT_ONE
    return weights.ravel()[:-1]


def _least_deviations(design: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Return weights for the fewest bytes. Those grow with the logarithm of an error."""
    weights = 1 / (1 + np.abs(design[:, -_INPUTS + 1 :]).mean(1)) ** 2
    for _ in range(_ROUNDS):
        weighted = design.T * weights
        gram = (weighted @ design).astype(float)
        gram += np.diag(1e-4 * gram.diagonal() + 1e-3 * weights.sum() / 10)
        exact = np.linalg.solve(gram, weighted @ wanted)
        errors = np.abs(wanted - design @ exact.astype(np.float32))
        weights = 1 / (0.25 + 2 * np.median(errors) ** 2 + errors**2)
    steps = np.full(len(exact), 1 / PIXEL_WEIGHT_ONE)
    return nearest_plane(np.linalg.cholesky(gram).T, exact, steps).clip(
        -MAX_PIXEL_WEIGHT, MAX_PIXEL_WEIGHT
    )


def code_samples(
    samples: np.ndarray, layer: PixelLayer, depth: int, limit: float = np.inf
) -> dict[int, CodedTile] | None:
    """Code each tile in the mode that suits it. Return None once they take over `limit` bytes."""
    height, width, _ = samples.shape
    channel_samples = (
        [samples[..., c] for c in range(samples.shape[2])] if layer.plateaus is None else []
    )
    low, high = (
        np.array([end(c) for c in channel_samples] or [0] * layer.target_count)
        for end in (np.min, np.max)
    )
    maps, no_planes = (Map("", len(low), depth),), np.zeros((len(low), 0), int)
    sections = format2.picture_sections(
        width, height, Channels(maps, low, high, low, 0 * low, no_planes), ()
    )
    draft = Draft((height, width), sections, Detail(pixel_layers=(layer,)))
    header, areas, coded = draft.pack(), draft.areas, dict[int, CodedTile]()

    def code_tile(tile: int) -> None:
        if sum(len(done.stream) for done in list(coded.values())) <= limit:
            channel_samples = np.ascontiguousarray(samples[areas[tile]], np.uint16)
            plain, *others = (
                encode_pixels(header, 0, tile, channel_samples, mode)
                for mode in _modes_to_try(channel_samples)
            )
            better = [
                other
                for other in others
                if len(other.stream) < (1 - _MIN_SAVING) * len(plain.stream)
            ]
            coded[tile] = min(better, key=lambda other: len(other.stream), default=plain)
        progress.report(finished=1)

    progress.report(added=len(areas))
    thread_map(code_tile, range(len(areas)))
    return coded if sum(len(done.stream) for done in coded.values()) <= limit else None


def _modes_to_try(samples: np.ndarray) -> list[int]:
    """Return the modes of the pixel coder that may suit a tile.

    A photograph seldom repeats a colour next to itself, and has too many for a palette.

    One that was pieced together from copies of itself still repeats whole runs of pixels.
    """
    colours = samples.astype(np.uint64) @ _CHANNEL_FACTORS[: samples.shape[2]]
    rows = colours[:: max(len(colours) // _PROBED_ROWS, 1)]
    if np.sum(rows[:, 1:] == rows[:, :-1]) >= _RARE_REPEATS * rows.size or (
        len(np.unique(rows)) <= rows.size / 8
    ):
        return [LITERALS_ONLY, WITH_CANDIDATES, WITH_PALETTE]
    runs = np.sort(
        colours[:, 2:] + _HASH_FACTOR * (colours[:, 1:-1] + _HASH_FACTOR * colours[:, :-2]),
        axis=None,
    )
    has_copies = np.sum(runs[1:] == runs[:-1]) > _RARE_REPEATS * runs.size
    return [LITERALS_ONLY, WITH_CANDIDATES][: 1 + has_copies]
