"""Hold what the picture encoder is asked for: the caller's options, and what follows from them."""

from dataclasses import dataclass

from ...limits import DEFAULT_QUALITY
from ...options import Options


@dataclass(frozen=True, kw_only=True)
class EncodeSettings(Options):
    """Extend the options with the bytes that this picture may take.

    The goal is `budget` if there is one, then `psnr`, and else `quality`. The quality also sets the
    tuning of a file that has another goal, so it always has a value. If
    `synthesised_levels` is given, a low-rate picture has that many, and no others are tried.
    """

    quality: float = DEFAULT_QUALITY
    budget: int | None = None
    synthesised_levels: int | None = None

    def __post_init__(self) -> None:
        """Check nothing, since the options that these came from have been checked."""

    @classmethod
    def of(
        cls, options: Options, budget: int | None, synthesised_levels: int | None
    ) -> "EncodeSettings":
        given = {name: value for name, value in vars(options).items() if value is not None}
        return cls(**given, budget=budget, synthesised_levels=synthesised_levels)

    @property
    def uses_columns(self) -> bool:
        return self.model == "columns"

    @property
    def is_known_to_tile(self) -> bool:
        """Return whether the endless encoder has made the picture tile."""
        return self.endless and not self.lossless
