"""Evaluates the model at the frequencies of the transform."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..model.integer_math import TURN
from ..model.stationary import StationaryModel
from .contexts import expected_magnitudes
from .kinds import Model
from .layer import Steps
from .transform import Lapping


@dataclass(frozen=True)
class Spectrum:
    model: Model
    lapping: Lapping

    @cached_property
    def log_variances(self) -> list[np.ndarray]:
        down, across = self.lapping.down.frequencies, self.lapping.across.frequencies
        return [self.model.log_variance(j, down, across) for j in range(self.model.planes)]

    @cached_property
    def predictors(self) -> dict[tuple[int, int], np.ndarray]:
        """Return the weight with which a coefficient predicts its twin, by (plane,
        earlier plane).
        """
        if not isinstance(self.model, StationaryModel):
            return {}
        down, across = self.lapping.down.frequencies / TURN, self.lapping.across.frequencies / TURN
        first, second = (self.model.factors(down, sign * across)[0] for sign in (1, -1))
        return {
            pair: (-(first[pair] + second[pair]).real / 2).clip(-4, 4).astype(np.float32)[..., None]
            for pair in first
        }

    def expected(self, steps: Steps, plane: int) -> np.ndarray:
        log_steps = steps.log_steps(self.lapping, plane)
        return expected_magnitudes((self.log_variances[plane] >> 1) - log_steps)
