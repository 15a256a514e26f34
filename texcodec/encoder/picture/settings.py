"""Hold what the picture encoder is asked for: the caller's options, and what follows from them."""

from dataclasses import dataclass

from ...limits import DEFAULT_QUALITY
from ...options import Options


@dataclass(frozen=True, kw_only=True)
class EncodeSettings(Options):
    """Extend the options with the bytes that this picture may take.

    The goal is `budget` if there is one, then `psnr`, and else `quality`. The quality also sets the
    tuning of a file that has another goal, so it always has a value.
    """

    quality: float = DEFAULT_QUALITY
    budget: int | None = None
    may_synthesise: bool = True

    def __post_init__(self) -> None:
        """Check nothing, since the options that these came from have been checked."""

    @classmethod
    def of(cls, options: Options, budget: int | None, may_synthesise: bool) -> "EncodeSettings":
        given = {name: value for name, value in vars(options).items() if value is not None}
        return cls(**given, budget=budget, may_synthesise=may_synthesise)

    @property
    def uses_columns(self) -> bool:
        return self.model == "columns"

    @property
    def is_known_to_tile(self) -> bool:
        """Return whether the endless encoder has made the picture tile."""
        return self.endless and not self.lossless
