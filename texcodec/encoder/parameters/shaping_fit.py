"""Fitting the shaping from coarse to fine, each step to the sample that the earlier ones made."""

from dataclasses import dataclass, replace

import numpy as np

from ...container.sample_fields import ShapingWriter
from ...model.channels import Channels
from ...model.curves import subsample
from ...model.levels import (
    Bank,
    LevelModel,
    PlacedLines,
    Shaping,
    Tone,
    from_half_octaves,
    to_half_octaves,
)
from .bank_fit import Target, fit_bank
from .coupling_fit import fit_gains, fit_links
from .likeness import has_same_shapes
from .mosaic import Mosaic, Specimen
from .tone_fit import coverage_tone, following_tone, histogram_tone

# Bytes for each level of a single picture, when there is no budget.
USUAL_SHARE = 225
# A level with fewer pixels has too few patches to learn edges from.
_FEWEST_PIXELS_FOR_BANKS, _NARROWEST_FOR_BANKS = 48 * 48, 16
_BYTES_A_FILTER, _LARGEST_BANK, _SMALLEST_BANK, _MOST_BANKS = 3.2, 15, 3, 8
_MINOR_BANK = 5
_CELLS_A_SIDE, _SMALL_PICTURE = 10, 128 * 128
# The finest level gets a little less than the others, since it takes most of the decoder's time.
_FINEST_WEIGHT, _TINY_LEVEL_WEIGHT = 0.85, 0.15
_KEPT_FOR_STEPS, _TONE_BYTES_A_PLANE = 0.65, 12
# By whether the level's bytes are ample.
_BANK_PRECISION, _TONE_PRECISION = {False: 8, True: 11}, {False: 6, True: 8}
# By whether the level is the finest, whose colours are the ones that are seen.
_TONES_SHARE, _TONE_PRICE = {False: 0.12, True: 0.3}, {False: 0.25, True: 0.06}
_TONE_PIXELS = 1 << 15
# A plane's mean follows this many of the first planes.
_GUIDES = 2
_COVERAGE_PRECISION = 12
_MOST_MAIN_PLANES = 3


@dataclass(frozen=True)
class FittedShaping:
    """`is_alike` says whether the sample got the source's shapes at every level."""

    section: bytes
    is_alike: bool


def fit_shaping(
    pyramid: list[np.ndarray],
    models: list[LevelModel],
    pattern: PlacedLines | None,
    channels: Channels,
    budget: int,
) -> FittedShaping:
    """A section of at most `budget` bytes, or of the two that say that there is no shaping."""
    cells = _CELLS_A_SIDE // (2 if pyramid[0][0].size <= _SMALL_PICTURE else 1)
    sample, writer, is_alike = Mosaic(channels.plane_count, cells), ShapingWriter(), True
    weights = [1 if _has_room_for_banks(planes) else _TINY_LEVEL_WEIGHT for planes in pyramid]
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
        source = Specimen(pyramid[level])
        fitter = _LevelFitter(source, sample, writer, spent + share, share)
        fitter.add_noise(models[level], coarser)
        if _has_room_for_banks(pyramid[level]):
            fitter.add_banks(channels, is_finest=level == 0)
        fitter.add_tones(channels, is_finest=level == 0)
        if _has_room_for_banks(pyramid[level]):
            is_alike &= has_same_shapes(source, sample, main_planes(channels)[0])
        writer = writer.with_level(fitter.result())
    return FittedShaping(writer.section(), is_alike)


def main_planes(channels: Channels) -> list[int]:
    """The planes that get most of the banks. Normals come last, since they follow the height."""
    owned = zip(channels.maps, channels.planes_by_map, strict=True)
    leads = sorted((item.role == "normal", planes[0]) for item, planes in owned if planes)
    alphas = np.flatnonzero(channels.axes[channels.alpha].any(0)).tolist()
    return list(dict.fromkeys([plane for _, plane in leads] + alphas))[:_MOST_MAIN_PLANES]


def _has_room_for_banks(planes: np.ndarray) -> bool:
    return (
        planes[0].size >= _FEWEST_PIXELS_FOR_BANKS and min(planes[0].shape) >= _NARROWEST_FOR_BANKS
    )


class _LevelFitter:
    """Adds one thing after another to a level, while the section stays within `limit` bytes."""

    def __init__(
        self, source: Specimen, sample: Mosaic, writer: ShapingWriter, limit: float, share: float
    ) -> None:
        self._source, self._sample, self._writer = source, sample, writer
        self._limit, self._share = limit, max(share, 1)
        self._room_left, self._is_ample = share, share > USUAL_SHARE / 2
        deviations = np.array([subsample(plane).std() for plane in source.planes])
        self._shaping = Shaping(to_half_octaves(deviations + 1e-3))
        self._units = from_half_octaves(self._shaping.scales).astype(np.float32)

    def result(self) -> Shaping | None:
        is_empty = self._shaping.gains is None and not self._shaping.steps
        return None if is_empty else self._shaping

    def add_noise(self, model: LevelModel, coarser: np.ndarray | None) -> None:
        if coarser is not None and _has_room_for_banks(self._source.planes):
            gains = fit_gains(self._source, coarser, self._sample, self._units)
            if gains[:, 1:].any():
                self._accept(
                    replace(self._shaping, gains=gains), keep=self._share * _KEPT_FOR_STEPS
                )
        self._sample.add_noise(model, coarser is None, self._shaping)

    def add_banks(self, channels: Channels, is_finest: bool) -> None:
        main = main_planes(channels)
        minor = [k for k in range(1, min(channels.plane_count, 3)) if k not in main]
        minor = minor if self._is_ample else []
        links = fit_links(self._source, main, self._units)
        self._accept(replace(self._shaping, links=links), keep=self._share * _KEPT_FOR_STEPS)
        for_tones = min(
            self._share * _TONES_SHARE[is_finest], _TONE_BYTES_A_PLANE * channels.plane_count
        )
        for_minor = len(minor) * _MINOR_BANK * _BYTES_A_FILTER
        targets = {plane: Target.of(self._source, plane) for plane in main + minor}
        for turn in range(_MOST_BANKS - len(minor)):
            if not self._add_bank(
                targets[main[turn % len(main)]], _LARGEST_BANK, for_tones + for_minor
            ):
                break
        for plane in minor:
            self._add_bank(targets[plane], _MINOR_BANK, for_tones)

    def add_tones(self, channels: Channels, is_finest: bool) -> None:
        precision = _TONE_PRECISION[self._is_ample] + is_finest
        wanted = self._source.pixels(_TONE_PIXELS) / self._units[:, None]
        places = self._sample.places(_TONE_PIXELS)
        # A faint plane, or a small share of the bytes, needs a larger mismatch to be worth a curve.
        least = _TONE_PRICE[is_finest] / self._share * (self._units.max() / self._units) ** 0.5

        def sampled() -> np.ndarray:
            return self._sample.planes[:, *places] / self._units[:, None]

        for plane in range(channels.plane_count):
            for guide in [*range(min(plane, _GUIDES)), plane]:
                tone, benefit = (
                    histogram_tone(sampled(), wanted, plane, precision)
                    if guide == plane
                    else following_tone(sampled(), wanted, plane, guide, precision)
                )
                if benefit > least[plane]:
                    self._add_step(tone)
        for channel in np.flatnonzero(channels.two_valued & is_finest):
            plane = int(np.abs(channels.axes[channel]).argmax())
            tone = coverage_tone(sampled(), wanted, plane, _COVERAGE_PRECISION)
            if tone.coefficients.any():
                self._add_step(tone)

    def _add_bank(self, target: Target, most: int, keep: float) -> bool:
        count = min(int((self._room_left - keep - 2) / _BYTES_A_FILTER), most)
        if count < _SMALLEST_BANK:
            return False
        precision = _BANK_PRECISION[self._is_ample]
        bank = fit_bank(target, self._sample, count, precision)
        if bank is None:
            return False
        if self._add_step(bank, keep / 2):
            # Once most curves round to nothing, the sample is as near as banks can bring it.
            return 2 * len(bank.filters) > count
        return self._add_bank(target, count * 2 // 3, keep)

    def _add_step(self, step: Tone | Bank, keep: float = 0) -> bool:
        accepted = self._accept(replace(self._shaping, steps=(*self._shaping.steps, step)), keep)
        if accepted:
            self._sample.apply(self._shaping, step)
        return accepted

    def _accept(self, shaping: Shaping, keep: float) -> bool:
        """Take this shaping if it leaves `keep` bytes for what is to come."""
        room = self._limit - len(self._writer.with_level(shaping).section())
        if room >= keep:
            self._shaping, self._room_left = shaping, room
        return room >= keep
