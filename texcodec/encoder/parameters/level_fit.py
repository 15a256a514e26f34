"""Fit one level's shaping, each step to the sample that the earlier ones made."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...container.sample_fields import ShapingWriter
from ...model.channels import Channels
from ...model.curves import subsample
from ...model.levels import (
    MAX_BANKS,
    WIDE_BANK_COST,
    FilterBank,
    LevelModel,
    Shaping,
    ToneCurve,
    from_half_octaves,
    to_half_octaves,
)
from .bank_fit import Target, fit_bank
from .coupling_fit import fit_activity, fit_gains, fit_links
from .mosaic import Mosaic, SampledPlanes
from .tone_fit import conditional_mean_curve, coverage_curve, histogram_curve

# Bytes for each level of a single picture, when there is no budget.
DEFAULT_SHAPING_BYTES = 225
# A level with fewer pixels has too few patches to learn edges from.
_MIN_PIXELS_FOR_BANKS = 48 * 48
# Its shorter side must also have this many pixels.
_MIN_FOR_BANKS = 16
# About what one filter of a bank takes in the file.
_BYTES_PER_FILTER = 3.2
# Filters in a bank, where bytes allow.
_MAX_BANK = 15
# Fewer filters are not worth a bank's pass over the picture.
_MIN_BANK = 3
# Filters in the bank of a plane that is not a main one.
_MINOR_BANK = 5
# In squared deviations: a mismatch of histograms that is worth the time of any number of banks.
_SEVERE_MISMATCH = 0.02
# A picture has edges that a whole step would overshoot, so its banks go only part of the way.
_PICTURE_STRENGTH = 0.7
# Gains and links must leave this share of a level's bytes for banks and tone curves.
_KEPT_FOR_STEPS = 0.65
# The banks leave at most this much for each plane's tone curves.
_TONE_BYTES_PER_PLANE = 12
# The step of a bank's curves in half octaves below their scale, by whether bytes are ample.
_BANK_PRECISION = {False: 8, True: 11}
# The same for a tone curve.
_TONE_PRECISION = {False: 6, True: 8}
# The tone curves' share of the bytes, by whether the level is the finest, whose colours are seen.
_TONES_SHARE = {False: 0.12, True: 0.3}
# Over the level's bytes, the squared mismatch that a tone curve must remove, by the same.
_TONE_PRICE = {False: 0.25, True: 0.06}
# Pixels whose histogram stands for the plane's.
_TONE_PIXELS = 1 << 15
# A plane's mean follows this many of the first planes.
_SOURCE_PLANES = 2
# The step of the shift that keeps a cut-out's coverage, in half octaves below the scale.
_COVERAGE_PRECISION = 12
# More would leave each too few banks.
_MAX_MAIN_PLANES = 3


def main_planes(channels: Channels) -> list[int]:
    """Return the planes that get most of the banks.

    Normals come last, since they follow the height.
    """
    owned = zip(channels.maps, channels.planes_by_map, strict=True)
    leads = sorted((item.role == "normal", planes[0]) for item, planes in owned if planes)
    alphas = np.flatnonzero(channels.axes[channels.alpha].any(0)).tolist()
    return list(dict.fromkeys([plane for _, plane in leads] + alphas))[:_MAX_MAIN_PLANES]


def has_room_for_banks(planes: np.ndarray) -> bool:
    return planes[0].size >= _MIN_PIXELS_FOR_BANKS and min(planes[0].shape) >= _MIN_FOR_BANKS


class LevelFitter:
    """Add one thing after another to a level, while the section stays within `limit` bytes."""

    def __init__(
        self,
        source: SampledPlanes,
        sample: Mosaic,
        writer: ShapingWriter,
        limit: float,
        share: float,
    ) -> None:
        self._source, self._sample, self._writer = source, sample, writer
        self._limit, self._share = limit, max(share, 1)
        self._room_left, self._is_ample = share, share > DEFAULT_SHAPING_BYTES / 2
        self._banks_left = MAX_BANKS
        deviations = np.array([subsample(plane).std() for plane in source.planes])
        self._shaping = Shaping(to_half_octaves(deviations + 1e-3))
        self._units = from_half_octaves(self._shaping.scales).astype(np.float32)

    def result(self) -> Shaping | None:
        is_empty = self._shaping.gains is None and not (
            self._shaping.steps or self._shaping.activity
        )
        return None if is_empty else self._shaping

    def add_noise(
        self,
        model: LevelModel,
        is_coarsest: bool,
        coarse_colour: Callable[[np.ndarray], np.ndarray] | None,
        activity: np.ndarray | None = None,
    ) -> None:
        """Add the level's noise, with gains that follow `coarse_colour`, and in a picture
        `activity`.
        """
        keep, factors = self._share * _KEPT_FOR_STEPS, None
        if activity is not None and (found := fit_activity(self._source, activity)):
            is_taken = self._accept(replace(self._shaping, activity=found), 0)
            factors = found.factors(activity) if is_taken else None
        if coarse_colour:
            gains = fit_gains(self._source, coarse_colour, self._sample, self._units, factors)
            if gains[:, 1:].any():
                self._accept(replace(self._shaping, gains=gains), keep)
        self._sample.add_noise(model, is_coarsest, self._shaping, factors)

    def add_wide_bank(self, plane: int) -> None:
        target = Target.of(self._source.lower_octave(plane), 0)
        bank = fit_bank(
            target,
            self._sample.lower_octave(plane),
            _MAX_BANK,
            _BANK_PRECISION[True],
            _PICTURE_STRENGTH,
            True,
        )
        if bank and self._add_step(replace(bank, target=plane, is_wide=True), self._share / 2):
            self._banks_left -= WIDE_BANK_COST

    def add_banks(
        self, channels: Channels, is_finest: bool, most: int, has_minor: bool = True
    ) -> None:
        """Add as a rule `most` banks for each main plane, and small ones for the first of the
        others.
        """
        main = main_planes(channels)
        minor = [k for k in range(1, min(channels.plane_count, 3)) if k not in main]
        minor = minor if has_minor and self._is_ample else []
        links = fit_links(self._source, main, self._units)
        self._accept(replace(self._shaping, links=links), keep=self._share * _KEPT_FOR_STEPS)
        for_tones = min(
            self._share * _TONES_SHARE[is_finest], _TONE_BYTES_PER_PLANE * channels.plane_count
        )
        for_minor = len(minor) * _MINOR_BANK * _BYTES_PER_FILTER
        targets = {plane: Target.of(self._source, plane) for plane in main + minor}
        for turn in range(self._banks_left - len(minor)):
            target = targets[main[turn % len(main)]]
            if (
                turn >= most * len(main)
                and target.mismatches(self._sample).mean() < _SEVERE_MISMATCH
            ):
                break
            if not self._add_bank(target, _MAX_BANK, for_tones + for_minor):
                break
        for plane in minor:
            self._add_bank(targets[plane], _MINOR_BANK, for_tones)

    def add_tones(self, channels: Channels, is_finest: bool, overshoots: bool = True) -> None:
        precision = _TONE_PRECISION[self._is_ample] + is_finest
        wanted = self._source.pixels(_TONE_PIXELS) / self._units[:, None]
        positions = self._sample.positions(_TONE_PIXELS)
        # A faint plane, or a small share of the bytes, needs a larger mismatch to be worth a curve.
        least = _TONE_PRICE[is_finest] / self._share * (self._units.max() / self._units) ** 0.5

        def sampled() -> np.ndarray:
            return self._sample.planes[:, *positions] / self._units[:, None]

        for plane in range(channels.plane_count):
            for source in [*range(min(plane, _SOURCE_PLANES)), plane]:
                tone, benefit = (
                    histogram_curve(sampled(), wanted, plane, precision, overshoots)
                    if source == plane
                    else conditional_mean_curve(sampled(), wanted, plane, source, precision)
                )
                if benefit > least[plane]:
                    self._add_step(tone)
        for channel in np.flatnonzero(channels.two_valued & is_finest):
            plane = int(np.abs(channels.axes[channel]).argmax())
            tone = coverage_curve(sampled(), wanted, plane, _COVERAGE_PRECISION)
            if tone.coefficients.any():
                self._add_step(tone)

    def _add_bank(self, target: Target, most: int, keep: float) -> bool:
        count = min(int((self._room_left - keep - 2) / _BYTES_PER_FILTER), most)
        if count < _MIN_BANK:
            return False
        precision = _BANK_PRECISION[self._is_ample]
        is_picture = self._writer.is_of_picture
        strength = _PICTURE_STRENGTH if is_picture else 1
        bank = fit_bank(
            target, self._sample, count, precision, strength, has_round_filters=is_picture
        )
        if bank is None:
            return False
        if self._add_step(bank, keep / 2):
            # Once most curves round to nothing, the sample is as near as banks can bring it.
            return 2 * len(bank.filters) > count
        return self._add_bank(target, count * 2 // 3, keep)

    def _add_step(self, step: ToneCurve | FilterBank, keep: float = 0) -> bool:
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
