"""Cut a picture's planes into layers, and set each one up with its guides, model and lapping."""

import functools
import itertools
from dataclasses import dataclass, replace

import numpy as np

from ...model.channels import AXIS_SCALE, Channels
from ...model.layers import MAX_BORDER_OVERLAP, TILE_SIDE, Detail, Layer, LayerPlane, step_size
from ...model.levels import LevelModel
from ...model.moments import NEWTON_GRID, measure
from ...model.stationary_fit import fit_stationary
from ...system.threads import thread_map
from . import guide_fit
from .draft import Area, Draft
from .filter_fit import clipping_limit, fit_filter
from .tiles import LayerCoder
from .tuning import PSNR_TUNING, SMOOTH_LAPPINGS, Effort, Lapping, LayerTuning

# A model is chosen as if to describe at most this many pixels, whatever the picture's size.
_MODEL_SAMPLES = 3000
# Nor as if to describe fewer than this, which would leave it no terms.
_MIN_MODEL_SAMPLES = 50
# Pixels, over which the window of the covariances fades toward a gap.
_FADE = 9
# Its value in a gap, which keeps every mean defined.
_LEAST_WINDOW = 1e-4
# Pixels a side, of the piece that guides are fitted to.
_GUIDE_CROP = 384
# With few bytes, the edges of blocks show as lines. Only flat art gains enough to be worth that.
_PRICE_OF_EDGES = 1.1
# A plane of a normal map counts as Z if Z has this weight in it.
_MOSTLY_Z = 0.9
# Z's step may be this many 16ths of an octave coarser than that of X and Y.
_MAX_Z_OFFSET = 48


@dataclass(frozen=True)
class Group:
    """Name the planes of one layer: a map's colours, or its alpha."""

    map_index: int
    planes: range
    is_alpha: bool

    @property
    def span(self) -> slice:
        return slice(self.planes.start, self.planes.stop)


def group_planes(channels: Channels) -> list[Group]:
    maps = np.repeat(np.arange(len(channels.maps)), [item.channels for item in channels.maps])
    owners = [(int(maps[c]), bool(channels.alpha[c])) for c in np.abs(channels.axes).argmax(0)]
    groups, first = [], 0
    for (map_index, is_alpha), run in itertools.groupby(owners):
        planes = range(first, first + len(list(run)))
        groups.append(Group(map_index, planes, is_alpha))
        first = planes.stop
    return groups


def typical_area(plane: np.ndarray, areas: list[Area]) -> Area:
    """Return a large tile that is a little busier than most, since that is where the bytes go."""
    largest = max(plane[area].size for area in areas)
    large = [area for area in areas if 2 * plane[area].size >= largest]
    large.sort(key=lambda area: float(np.abs(np.diff(plane[area][::8])).sum()))
    return large[len(large) * 2 // 3]


def guided_layers(
    planes: np.ndarray, groups: list[Group], steps: list[int], area: Area, has_room: bool
) -> tuple[list[Layer], list[np.ndarray]]:
    """Return layers with their guides, and for each some planes like those that are
    left to code.
    """
    height, width = (min(side, _GUIDE_CROP) // 16 * 16 for side in planes[0][area].shape)
    can_guide = (
        has_room
        and len({group.map_index for group in groups}) > 1
        and min(height, width) >= guide_fit.MIN_SIDE
    )
    crop, layers, rests = planes[:, *area][:, :height, :width], [], []
    sent: dict[int, np.ndarray] = {}
    candidates: dict[int, np.ndarray] = {}
    for group, step in zip(groups, steps, strict=True):
        layer_planes = [LayerPlane()] * len(group.planes)
        rest = planes[group.span]
        if can_guide and not group.is_alpha:
            size = step_size(step)
            fit = functools.partial(
                guide_fit.fit_guides, windows=candidates, step=size, pixel_count=planes[0].size
            )
            guides = thread_map(fit, crop[group.span])
            layer_planes = [LayerPlane(guides=found) for found in guides]
            left = np.array(
                [
                    crop[k] - guide_fit.predicted(g, sent)
                    for k, g in zip(group.planes, guides, strict=True)
                ]
            )
            for k, plane in zip(group.planes, left, strict=True):
                sent[k] = crop[k] - plane + guide_fit.as_sent(plane, size)
                candidates[k] = guide_fit.neighbourhoods(sent[k])
            rest = left if any(guides) else rest
        layers.append(Layer(tuple(layer_planes), step))
        rests.append(rest)
    return layers, rests


def fit_model(
    planes: np.ndarray, order: int | None, method: str | None, is_gap: np.ndarray | None
) -> LevelModel:
    """Return the model of the planes, from the covariances of the texels that are in no gap."""
    window = None if is_gap is None else _fading_into(is_gap)
    # A coarser Newton grid is four times as fast, and enough for short lags.
    side = NEWTON_GRID if (order or 0) > 4 else NEWTON_GRID // 2
    samples = np.clip(planes[0].size / 16, _MIN_MODEL_SAMPLES, _MODEL_SAMPLES)
    model, _ = fit_stationary(measure(planes, window, (side, side)), samples, order, method)
    return LevelModel((side, side), model)


def _fading_into(is_gap: np.ndarray) -> np.ndarray:
    """Return a window that falls to next to nothing at a gap, so gently that it adds no edges."""
    from scipy import ndimage

    seen = (~is_gap).astype(np.float32)
    share = ndimage.uniform_filter(ndimage.uniform_filter(seen, _FADE), _FADE)
    return seen * np.maximum(2 * share - 1, 0) ** 2 + np.float32(_LEAST_WINDOW)


def with_lapping(layer: Layer, lapping: Lapping) -> Layer:
    border = min(lapping.overlap, MAX_BORDER_OVERLAP) if not lapping.varies else 2
    return replace(
        layer, overlap=lapping.overlap, border_overlap=border, lapping_varies=lapping.varies
    )


def with_tuning(layer: Layer, tuning: LayerTuning) -> Layer:
    planes = (
        replace(plane, step_offset=tuning.chroma * (k > 0)) for k, plane in enumerate(layer.planes)
    )
    return replace(
        layer,
        planes=tuple(planes),
        tilt=tuning.tilt,
        slopes_vary=len(layer.planes) > 1,
        step_varies=tuning.masking > 0,
        grain_varies=tuning.grain_strength > 0,
    )


def for_angles(layer: Layer, group: Group, channels: Channels, pixels: np.ndarray) -> Layer:
    """Return the layer with a coarser step for Z, whose error turns a unit vector only
    if it leans.
    """
    z = channels.spans[group.map_index].start + 2
    along_z = np.abs(channels.axes[z, group.planes])
    if along_z.argmax() == 0 or along_z.max() < _MOSTLY_Z * AXIS_SCALE:
        return layer
    heights = pixels[::4, ::4, z] / (2 ** channels.maps[group.map_index].depth - 1) * 2 - 1
    leaning = 1 - heights**2
    # Z has detail to lose where the vectors lean, so those places count for more.
    weight = (leaning**2).sum() / (leaning.sum() + 1e-9)
    offset = round(min(-8 * np.log2(weight + 1e-9), _MAX_Z_OFFSET))
    planes = list(layer.planes)
    planes[along_z.argmax()] = replace(planes[along_z.argmax()], step_offset=offset)
    return replace(layer, planes=tuple(planes))


def trial_draft(
    planes: np.ndarray, layer: Layer, wraps: tuple[bool, bool] = (False, False)
) -> Draft:
    """Return a picture of one tile, with nothing but this layer."""
    assert max(planes.shape[1:]) <= TILE_SIDE
    bare = replace(layer, planes=tuple(replace(plane, guides=()) for plane in layer.planes))
    return Draft.of_planes(planes.shape, Detail(wraps, (bare,)))


def choose_lapping(
    planes: np.ndarray, layer: Layer, wraps: tuple[bool, bool], effort: Effort, is_low_rate: bool
) -> Lapping:
    """Code a tile's first plane with each candidate lapping, and keep the best."""
    candidates = (*SMOOTH_LAPPINGS, Lapping(0)) if is_low_rate else effort.lappings
    if len(effort.lappings) == 1:
        return candidates[0]
    lead = np.ascontiguousarray(planes[:1])
    coder = LayerCoder(0, lead, PSNR_TUNING, replace(effort, leaf_prices=effort.leaf_prices[:1]))

    def cost(lapping: Lapping) -> float:
        draft = trial_draft(lead, with_lapping(Layer((LayerPlane(),), layer.step), lapping), wraps)
        draft = coder.code(draft, [0])
        (decoded,) = draft.decoded(draft.whole, range(1))
        error = float(np.mean((decoded - lead[0]) ** 2))
        error -= fit_filter(decoded, lead[0], clipping_limit(step_size(layer.step), error))[1]
        bits = coder.cost(error * decoded.size, draft.tile_bytes, layer.step)
        return bits * (_PRICE_OF_EDGES if is_low_rate and not lapping.overlap else 1)

    return candidates[int(np.argmin(thread_map(cost, candidates)))]
