"""Hold a picture that is being made endless, with what is known of its edges."""

from dataclasses import dataclass

import numpy as np

from ...model.channels import Map
from ...model.filters import Wraps

# Pixels a side. A smaller source has too little to shuffle.
MIN_SIDE = 64


@dataclass(frozen=True)
class Surface:
    """Hold the pixels. Patches may cross the edges that `wraps` names.

    `fixed_axis` is the one that must stay as it is, if only the other is to be endless.
    """

    pixels: np.ndarray
    maps: tuple[Map, ...]
    wraps: Wraps = (True, True)
    fixed_axis: int | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        return self.pixels.shape[:2]
