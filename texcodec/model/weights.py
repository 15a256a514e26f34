"""Say how much each texel of a stack's channels counts."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True)
class Weights:
    """Hold a (height, width) factor on the squared error, for each channel that has one.

    Channels may share one array. Where a factor is 0, nothing shows the texel.
    """

    by_channel: Mapping[int, np.ndarray] = field(default_factory=dict)

    def unseen(self, channel: int) -> np.ndarray | None:
        """Return where a channel's weight is 0, or None if that is nowhere."""
        weights = self.by_channel.get(channel)
        return None if weights is None or weights.all() else weights == 0

    def times(self, other: "Weights") -> "Weights":
        both = {
            c: w * other.by_channel[c] for c, w in self.by_channel.items() if c in other.by_channel
        }
        return Weights({**self.by_channel, **other.by_channel, **both})


EVEN = Weights()
