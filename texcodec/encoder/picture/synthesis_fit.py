"""Fit the shaping of a low-rate picture: of its coded level, and of the synthesised ones."""

from dataclasses import dataclass, replace

import numpy as np

from ...container.sample_fields import ShapingWriter, pack_lines, pack_models
from ...model.channels import Channels
from ...model.levels import LevelModel, PlacedLines
from ..parameters.coupling_fit import activity_of
from ..parameters.level_fit import LevelFitter, has_room_for_banks, main_planes
from .draft import Draft
from .mosaic import PictureMosaic

# A level that is too small for filter banks gets this share of another's bytes.
_TINY_LEVEL_WEIGHT = 0.15
# The section's tag and length, and the flags of levels that stay empty.
_FRAME_BYTES = 7
# Filter banks for each main plane of a level, as a rule.
_BANKS = 4
# Contrast that is put back in the wrong places doubles the error. More than that spoils flat art.
_MAX_ADDED_ERROR = 2.6


@dataclass(frozen=True)
class LevelSynthesis:
    """Describe what a picture synthesises.

    `pyramid` is the source from level 0 to the coded one, and each other level has a model. The
    shaping may take `room` bytes.
    """

    channels: Channels
    pyramid: list[np.ndarray]
    models: list[LevelModel]
    room: int
    lines: PlacedLines | None = None
    cells_per_side: int = 10

    @property
    def coded(self) -> np.ndarray:
        return self.pyramid[-1]

    def coded_level_draft(self, draft: Draft) -> Draft:
        """Return a draft of the coded level, from one of level 0 that has no layers yet."""
        if not self.models:
            return draft
        sections = draft.sections | {"drawn levels": pack_models(self.models)}
        sections |= {"lines": pack_lines(self.lines)} if self.lines else {}
        height, width = self.coded.shape[1:]
        return replace(draft, shape=(height, width), full_shape=draft.shape, sections=sections)

    def shaped(self, draft: Draft) -> Draft:
        """Return the draft with shaping that is fitted to its tiles, from the coded level to level
        0.
        """
        sample = PictureMosaic.of_decoded(draft, len(self.coded), self.cells_per_side)
        writer, coded_level = ShapingWriter(is_of_picture=True), len(self.models)
        weights = [1 if has_room_for_banks(p) else _TINY_LEVEL_WEIGHT for p in self.pyramid]
        for level in range(coded_level, -1, -1):
            source, spent = sample.cut_from(self.pyramid[level]), len(writer.section())
            share = (self.room - _FRAME_BYTES - spent) * weights[level] / sum(weights[: level + 1])
            fitter = LevelFitter(source, sample, writer, spent + share, share)
            if level < coded_level:
                self._synthesise(level, sample, fitter)
            error = sample.squared_error(source)
            self._shape(level, fitter)
            if not self.models and sample.squared_error(source) > _MAX_ADDED_ERROR * error:
                return draft
            writer = writer.with_level(fitter.result())
        section = writer.section()
        return replace(
            draft, sections=draft.sections | ({"picture shaping": section} if any(section) else {})
        )

    def _synthesise(self, level: int, sample: PictureMosaic, fitter: LevelFitter) -> None:
        activity = PictureMosaic(1, sample.centres)
        activity.planes[0] = activity_of(sample.planes[0])
        for cells in activity, sample:
            cells.enlarge()
        sample.restrict_to(self.pyramid[level].shape[1:])
        if self.lines and self.lines.level == level:
            sample.add_lines(self.lines.lines)
        # Lines put the sample out of step with the source, so its colours say nothing of that.
        is_aligned = not (self.lines and self.lines.level >= level)
        coarse_colour = (lambda positions: sample.planes[:, *positions]) if is_aligned else None
        fitter.add_noise(
            self.models[level], False, coarse_colour, activity.planes[0] if is_aligned else None
        )

    def _shape(self, level: int, fitter: LevelFitter) -> None:
        if has_room_for_banks(self.pyramid[level]):
            if not self.models:
                fitter.add_wide_bank(main_planes(self.channels)[0])
            fitter.add_banks(self.channels, level == 0, _BANKS)
        fitter.add_tones(self.channels, level == 0, overshoots=False)
