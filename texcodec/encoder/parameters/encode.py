"""From pixels to a format 2 file of parameters alone."""

from dataclasses import dataclass

import numpy as np

from ...container import format2
from ...container.sample_fields import pack_lines, pack_models
from ...meaning.colour import Colour
from ...model.channels import Map
from ...model.channels_fit import fit_channels
from ...model.levels import LevelModel
from .level_models import Measured, measure_levels
from .lines_fit import find_pattern
from .pyramid import build_pyramid
from .shaping_fit import USUAL_SHARE, fit_shaping, main_planes

# A model is chosen as if to describe this many pixels. Fewer give fewer and coarser terms.
# With each choice goes about the bytes of one plane at one level.
_USUAL_SAMPLES = 3000
_MODEL_BYTES = {12000: 45, _USUAL_SAMPLES: 16, 700: 10, 150: 6, 0: 0}
_MODEL_SHARE, _PATTERN_SHARE, _SMALLEST_MODEL_BYTES = 0.42, 0.55, 12
# The shaping's tag and length, and a longer length of the whole file.
_SHAPING_FRAME = 5


@dataclass(frozen=True)
class Parameters:
    """`is_alike` is false if samples cannot have the source's shapes, as with bricks or a logo."""

    data: bytes
    is_alike: bool


def fit_parameters(
    pixels: np.ndarray,
    maps: tuple[Map, ...],
    colours: tuple[Colour, ...] = (),
    budget: int | None = None,
    order: int | None = None,
    method: str | None = None,
) -> Parameters:
    channels = fit_channels(pixels, maps)
    sections = format2.picture_sections(pixels.shape[1], pixels.shape[0], channels, colours)
    room = np.inf if budget is None else budget - len(format2.pack(sections))
    if not channels.plane_count:
        return Parameters(format2.pack(sections, budget), True)
    pyramid = build_pyramid(channels.to_planes(pixels))
    # The pattern must leave room for the smallest models.
    spare = room - _SMALLEST_MODEL_BYTES * channels.plane_count * len(pyramid)
    pattern, unrepeated = find_pattern(pyramid, _PATTERN_SHARE * spare)
    models = _models_within(measure_levels(unrepeated), _MODEL_SHARE * room, order, method)
    sections["stationary model"] = pack_models(models)
    if pattern:
        sections["lines"] = pack_lines(pattern)
    bare = format2.pack(sections, budget)
    usual = round(USUAL_SHARE * max(len(pyramid) - 0.8, 1) * len(main_planes(channels)) ** 0.5)
    left = usual if budget is None else budget - len(bare) - _SHAPING_FRAME
    # Coarser levels than the pattern's know nothing of it, so they are shaped without it.
    first_without = pattern.level + 1 if pattern else len(pyramid)
    targets = pyramid[:first_without] + unrepeated[first_without:]
    shaping = fit_shaping(targets, models, pattern, channels, left)
    data = format2.pack(sections | {"shaping": shaping.section}) if any(shaping.section) else bare
    return Parameters(data, shaping.is_alike)


def _models_within(
    measured: list[Measured], room: float, order: int | None, method: str | None
) -> list[LevelModel]:
    """The finest models that fit, or else the coarsest."""
    each = room / len(measured) / measured[0].moments.periodogram.shape[-1]
    # The finest choice is slow, so it is made only for a budget that has room for it.
    affordable = (samples for samples, size in _MODEL_BYTES.items() if size <= max(each, 0))
    for samples in [_USUAL_SAMPLES] if room == np.inf else affordable:
        models = [level.solve(samples, order, method) for level in measured]
        if len(pack_models(models)) <= 1.2 * room:
            break
    return models
