"""Say how much each texel of a stack's channels counts."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np


@dataclass(frozen=True)
class Weights:
    """Hold a (height, width) factor on the squared error, for each channel that has one.

    Channels may share one array. Where a factor is 0, nothing shows the texel, though with
    `reaches_mipmaps` it is still averaged into distant views. Factors that are not just true or
    false also set the step of each region.

    `of_channels` has a further factor for each whole channel, of which the greatest is 1. `tilt`
    says how much less high frequencies count, as a layer's does.
    """

    by_channel: Mapping[int, np.ndarray] = field(default_factory=dict)
    of_channels: tuple[float, ...] = ()
    tilt: int | None = None
    reaches_mipmaps: bool = False

    def unseen(self, channel: int) -> np.ndarray | None:
        """Return where a channel's weight is 0, or None if that is nowhere."""
        weights = self.by_channel.get(channel)
        return None if weights is None or weights.all() else weights == 0

    def graded(self, channel: int) -> np.ndarray | None:
        """Return a channel's factors, unless they only say what is seen."""
        weights = self.by_channel.get(channel)
        return None if weights is None or weights.dtype == bool else weights

    def times(self, other: "Weights") -> "Weights":
        """Return the product of the texels' factors, with all else from whichever has it."""
        both = {
            c: w * other.by_channel[c] for c, w in self.by_channel.items() if c in other.by_channel
        }
        by_channel = {**self.by_channel, **other.by_channel, **both}
        return replace(self if self.of_channels else other, by_channel=by_channel)


EVEN = Weights()
