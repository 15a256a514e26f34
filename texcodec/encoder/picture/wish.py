"""What a caller asks of a picture."""

from dataclasses import dataclass

from ...limits import DEFAULT_QUALITY


@dataclass(frozen=True)
class Wish:
    """At most one of `quality`, `budget` and `psnr` is given."""

    quality: float | None
    budget: int | None
    psnr: float | None
    tune: str
    effort: int
    order: int | None
    method: str | None
    uses_columns: bool = False
    rank: int | None = None
    lossless: bool = False
    keeps_hidden: bool = True
    is_known_to_tile: bool = False
    may_draw: bool = True

    @property
    def dial(self) -> float:
        """The quality, which also sets the style of a file that has another goal."""
        return DEFAULT_QUALITY if self.quality is None else self.quality
