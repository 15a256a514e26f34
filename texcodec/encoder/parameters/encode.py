"""Encode pixels as a file of parameters alone."""

import numpy as np

from ...container import format2
from ...container.sample_fields import pack_lines, pack_models
from ...meaning.colour import Colour
from ...model.channels import Map
from ...model.channels_fit import fit_channels
from .level_fit import DEFAULT_SHAPING_BYTES, main_planes
from .level_models import MIN_MODEL_BYTES, measure_levels, models_within
from .lines_fit import find_pattern
from .pyramid import build_pyramid
from .shaping_fit import fit_shaping

# The models may take this share of a budget.
_MODEL_SHARE = 0.42
# Spectral lines may take this share of what the smallest models leave.
_PATTERN_SHARE = 0.55
# The shaping's tag and length, and a longer length of the whole file.
_SHAPING_FRAME = 5


def fit_parameters(
    pixels: np.ndarray,
    maps: tuple[Map, ...],
    colours: tuple[Colour, ...] = (),
    budget: int | None = None,
    order: int | None = None,
    method: str | None = None,
) -> bytes:
    """Return a file with the models, pattern and shaping of these pixels, within the budget."""
    channels = fit_channels(pixels, maps)
    sections = format2.picture_sections(pixels.shape[1], pixels.shape[0], channels, colours)
    room = np.inf if budget is None else budget - len(format2.pack(sections))
    if not channels.plane_count:
        return format2.pack(sections, budget)
    pyramid = build_pyramid(channels.to_planes(pixels))
    # The pattern must leave room for the smallest models.
    available_bytes = room - MIN_MODEL_BYTES * channels.plane_count * len(pyramid)
    pattern, unrepeated = find_pattern(pyramid, _PATTERN_SHARE * available_bytes)
    models = models_within(measure_levels(unrepeated), _MODEL_SHARE * room, order, method)
    sections["stationary model"] = pack_models(models)
    if pattern:
        sections["lines"] = pack_lines(pattern)
    bare = format2.pack(sections, budget)
    usual = round(
        DEFAULT_SHAPING_BYTES * max(len(pyramid) - 0.8, 1) * len(main_planes(channels)) ** 0.5
    )
    left = usual if budget is None else budget - len(bare) - _SHAPING_FRAME
    # Coarser levels than the pattern's know nothing of it, so they are shaped without it.
    first_without = pattern.level + 1 if pattern else len(pyramid)
    targets = pyramid[:first_without] + unrepeated[first_without:]
    shaping = fit_shaping(targets, models, pattern, channels, left)
    return format2.pack(sections | {"shaping": shaping}) if any(shaping) else bare
