"""Fit the shaping of parameters, from the coarsest level to the finest."""

from collections.abc import Callable

import numpy as np

from ...container.sample_fields import ShapingWriter
from ...model.channels import Channels
from ...model.levels import MAX_BANKS, LevelModel, PlacedLines
from .level_fit import LevelFitter, has_room_for_banks
from .mosaic import Mosaic, SampledPlanes

# In the mosaic of the trial sample.
_CELLS_PER_SIDE = 10
# Pixels. Up to this, a mosaic of half that side has as many as the source.
_SMALL_PICTURE = 128 * 128
# The finest level gets less than the others, since it takes most of the decoder's time.
_FINEST_WEIGHT = 0.85
# Filter banks for each main plane of that level, as a rule.
_FINEST_BANKS = 2
# A level that is too small for filter banks gets this share of another's bytes.
_TINY_LEVEL_WEIGHT = 0.15


def fit_shaping(
    pyramid: list[np.ndarray],
    models: list[LevelModel],
    pattern: PlacedLines | None,
    channels: Channels,
    budget: int,
) -> bytes:
    """Return a section of at most `budget` bytes, or of the two that say that there is
    no shaping.
    """
    cells = _CELLS_PER_SIDE // (2 if pyramid[0][0].size <= _SMALL_PICTURE else 1)
    sample, writer = Mosaic(channels.plane_count, cells), ShapingWriter()
    weights = [1 if has_room_for_banks(planes) else _TINY_LEVEL_WEIGHT for planes in pyramid]
    weights[0] *= _FINEST_WEIGHT
    for level in reversed(range(len(pyramid))):
        coarser = pyramid[level + 1] if level + 1 < len(pyramid) else None
        if coarser is not None:
            sample.enlarge()
        if pattern and pattern.level == level:
            sample.add_lines(pattern.lines)
        # The levels still to come take a bit each, even if they are empty.
        spent = len(writer.section())
        share = (budget - 2 - spent) * weights[level] / sum(weights[: level + 1])
        source = SampledPlanes(pyramid[level])
        fitter = LevelFitter(source, sample, writer, spent + share, share)
        coarse_colour = (
            _at_half(coarser)
            if coarser is not None and has_room_for_banks(pyramid[level])
            else None
        )
        fitter.add_noise(models[level], coarser is None, coarse_colour)
        if has_room_for_banks(pyramid[level]):
            fitter.add_banks(
                channels, level == 0, _FINEST_BANKS if level == 0 else MAX_BANKS, level > 0
            )
        fitter.add_tones(channels, is_finest=level == 0)
        writer = writer.with_level(fitter.result())
    return writer.section()


def _at_half(coarser: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    return lambda positions: coarser[:, *positions // 2]
