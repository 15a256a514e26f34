"""List the ways to code an image of a model, with the bytes and the lit error of each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..block_formats import BLOCK_SIDE
from ..encoder.allocation import Way, byte_price
from ..encoder.picture.draft import tile_areas
from ..encoder.picture.layers_fit import group_planes, typical_area
from ..encoder.picture.look import DEFAULT_TUNING
from ..encoder.picture.quality import LayerSteps
from ..encoder.picture.rate_estimate import RateEstimator
from ..encoder.picture.steps import weighted_offset
from ..encoder.stacks import Stack
from ..goals import Lossless, Step
from ..imagefiles.raster import Raster
from ..limits import DEFAULT_QUALITY
from ..model.channels_fit import fit_channels
from ..model.layers import STEP_OCTAVE
from .images import ModelImage, Recipe, SeenImage
from .lit_error import read_at, weights_for
from .spectrum import WeightedSpectrum

# The steps that are tried, in code values of the strongest channel: from 1 to 500.
_STEPS = range(0, 9 * STEP_OCTAVE, STEP_OCTAVE // 8)
# The tilts that are tried, by the tune.
_TILTS = {"psnr": (0, 3, 6, 10), "look": (DEFAULT_TUNING.tilt, 10)}
# Bytes of any coded image besides its tiles.
_FIXED_BYTES = 80
# Real tiles take about this many times the estimate.
_SIZE_OF_ESTIMATE = 1.2
# Exact texels take about this many times the bytes of the finest step.
_EXACT_SIZE = 1.8
# A texel costs video memory and time to decode, which count as this many bytes.
_BYTES_PER_TEXEL = 0.002
# What a smaller size loses counts this many times, by the tune, since no grain makes up for it.
_PRICE_OF_BLUR = {"psnr": 1.0, "look": 1.5}
# Smaller sizes are also tried with their gaps, if filling loses this share of what coding would.
_BLEEDING_SHARE = 0.2
# Texels. No side is halved below this.
_MIN_SIDE = 16
# The qualities between which the loss of an image alone is interpolated.
_QUALITIES = (1, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100)
# Mipmap levels that are told apart.
_LEVELS = 8


class Estimate(NamedTuple):
    """Hold the bytes and the lit error of a recipe. With none, the image is one flat colour."""

    size: float
    loss: float
    recipe: Recipe | None

    @property
    def texel_cost(self) -> float:
        """Return what its texels cost besides their bytes, as a number of bytes."""
        return _BYTES_PER_TEXEL * self.recipe.shape[0] * self.recipe.shape[1] if self.recipe else 0


@dataclass(frozen=True)
class Costs:
    """Tell the allocator what an image costs and loses.

    `estimates` start from the smallest, and `colour` is the RGBA that does best alone.
    `losses_alone` are what it would lose if it were coded alone, at each of `_QUALITIES`.
    `correction` is the real size of its last file over the estimate.
    """

    estimates: list[Estimate]
    colour: np.ndarray
    losses_alone: list[float]
    correction: float = 1

    def ways(self, step: int) -> list[Way[Estimate]]:
        price = byte_price(step)
        return [
            Way(self.correction * e.size, e.loss + price * e.texel_cost, e) for e in self.estimates
        ]

    def loss_alone(self, quality: float) -> float:
        return float(np.interp(quality, _QUALITIES, self.losses_alone))

    def corrected(self, estimate: Estimate, size: int) -> "Costs":
        return replace(self, correction=size / estimate.size) if estimate.recipe else self


def costs_of(image: ModelImage, largest: tuple[int, int], keeps_size: bool) -> Costs:
    """Return the costs of an image, at the `largest` size and unless it `keeps_size` at smaller."""
    assert image.visibility
    source, points = image.source(), image.visibility.points
    seen = SeenImage(image, source, keeps_gaps=False)
    weights, full_shape = weights_for(points, source.channels), image.visibility.shape
    # A source's gaps bleed into its mipmaps. That is a seam, which only PSNR wants to see again.
    tune, filled = image.options.tune, read_at(seen.raster, points, full_shape)
    wanted = read_at(source, points, full_shape) if tune == "psnr" else filled

    def loss_of(read: np.ndarray) -> float:
        return _PRICE_OF_BLUR[tune] * float((weights * (read - wanted) ** 2).sum())

    def estimates(of: SeenImage, shapes: list[tuple[int, int]]) -> Iterator[Estimate]:
        for raster in map(of.at, shapes):
            read = filled if raster is seen.raster else read_at(raster, points, full_shape)
            yield from _estimates_at(image, of, raster, loss_of(read), keeps_gaps=of is not seen)

    colour = seen.mean_colour(wanted)
    flat = colour[[0, 3] if source.channels == 2 else slice(source.channels)]
    found = [] if image.keeps_channels else [Estimate(0, loss_of(flat), None)]
    shapes = [largest] if keeps_size else list(_halvings(largest))
    found += estimates(seen, shapes)
    if image.visibility.is_palette:
        exact = next(each for each in found if each.recipe and each.recipe.goal == Lossless())
        # Only a budget that cannot hold it makes it flat.
        return Costs([Estimate(0, np.inf, None), exact], colour, [exact.loss] * len(_QUALITIES))
    alone = _losses_alone(image, seen, source)
    if image.visibility.bits is not None:
        bleeds = loss_of(filled) > _BLEEDING_SHARE * np.interp(DEFAULT_QUALITY, _QUALITIES, alone)
        whole = SeenImage(image, source, keeps_gaps=True)
        found += estimates(whole, shapes if bleeds else shapes[: largest == full_shape])
    return Costs(_lower_hull(found), colour, alone)


def _halvings(shape: tuple[int, int]) -> Iterator[tuple[int, int]]:
    yield shape
    while min(shape) >= 2 * _MIN_SIDE:
        yield (shape := in_whole_blocks(shape, 1 / 2))


def in_whole_blocks(shape: tuple[int, int], scale: float) -> tuple[int, int]:
    """Return a shape at most `scale` times as large, whose sides a GPU's blocks can hold."""
    height, width = (max(int(side * scale) // BLOCK_SIDE, 1) * BLOCK_SIDE for side in shape)
    return height, width


def _spectrum(
    image: ModelImage, seen: SeenImage, stack: Stack, is_weighted: bool
) -> WeightedSpectrum:
    assert image.visibility
    points, pixels = image.visibility.points, stack.pixels
    halvings = np.log2(np.prod(image.visibility.shape) / pixels[..., 0].size) / 2
    levels = np.clip(points.level - halvings, 0, _LEVELS - 1)
    shares = np.maximum(1 - np.abs(levels - np.arange(_LEVELS)[:, None]), 0) @ points.weights.sum(1)
    channels = (
        fit_channels(pixels, stack.maps, weights=stack.weights)
        if is_weighted
        else fit_channels(pixels, stack.maps)
    )
    return WeightedSpectrum(
        stack, channels, seen.channel_weights, shares / max(shares.sum(), 1e-20)
    )


def _estimates_at(
    image: ModelImage, seen: SeenImage, raster: Raster, loss: float, keeps_gaps: bool
) -> Iterator[Estimate]:
    """Yield the ways to code the image at the size of `raster`, which itself loses `loss`."""
    stack = seen.stack(raster, image.options, None)
    spectrum, offset = _spectrum(image, seen, stack, True), weighted_offset(stack.weights)
    shape = stack.pixels.shape[0], stack.pixels.shape[1]
    finest = _EXACT_SIZE * float(spectrum.estimators(0, has_regions=False)[0].sizes(0))
    exact = Estimate(_FIXED_BYTES + finest, loss, Recipe(shape, Lossless(), None, keeps_gaps))
    yield exact
    for tilt in _TILTS[image.options.tune]:
        sizes, errors = spectrum.estimators(tilt)
        for step in _STEPS:
            size = _FIXED_BYTES + _SIZE_OF_ESTIMATE * float(sizes.sizes(step + offset))
            recipe = Recipe(shape, Step(step), tilt, keeps_gaps)
            yield Estimate(size, loss + float(errors.errors(step + offset)), recipe)


def _losses_alone(image: ModelImage, seen: SeenImage, source: Raster) -> list[float]:
    """Return the lit error of the source at each quality, if it were coded with no mesh."""
    stack = seen.stack(source, image.options, None)
    channels = fit_channels(stack.pixels, stack.maps)
    if not channels.plane_count:
        return [0] * len(_QUALITIES)
    planes, areas = channels.to_planes(stack.pixels), tile_areas(stack.pixels.shape)
    first = planes[group_planes(channels)[0].span]
    steps = LayerSteps(first, typical_area(first[0], areas), RateEstimator.of(first, areas))
    _, errors = _spectrum(image, seen, stack, False).estimators(
        _TILTS[image.options.tune][0], has_regions=False
    )
    return [float(errors.errors(steps.at_quality(quality))) for quality in _QUALITIES]


def _lower_hull(estimates: list[Estimate]) -> list[Estimate]:
    """Return the estimates that are the best at some price for a byte, from the smallest."""

    def cost(each: Estimate) -> float:
        return each.size + each.texel_cost

    def slope(smaller: Estimate, larger: Estimate) -> float:
        return (larger.loss - smaller.loss) / (cost(larger) - cost(smaller))

    hull: list[Estimate] = []
    for each in sorted(estimates, key=lambda each: (cost(each), each.loss)):
        if hull and each.loss >= hull[-1].loss:
            continue
        while len(hull) > 1 and slope(hull[-2], hull[-1]) >= slope(hull[-1], each):
            hull.pop()
        hull.append(each)
    return hull
