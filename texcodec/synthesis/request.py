"""Hold a caller's view, as it has been worked out for one picture."""

from dataclasses import dataclass, replace

from ..errors import InputError

# Patches need a source and a canvas of at least this many pixels a side.
_MIN_PATCHED = 16
NOT_ENDLESS = (
    "format 1 and the column model have no endless plane: "
    "encode the source again with the default model"
)


@dataclass(frozen=True)
class Request:
    """Say what to make of a picture.

    `origin` is a window's (y, x). With `renew`, a picture is rebuilt even at its own size.

    `known_wraps` say on which axes the picture tiles, in place of what its borders suggest.
    """

    shape: tuple[int, int]
    origin: tuple[int, int] | None
    seed: int
    grain: float | None
    tile: bool
    renew: bool
    level: int = 0
    is_endless: bool = False
    known_wraps: tuple[bool, bool] | None = None

    def is_new(self, source_shape: tuple[int, ...]) -> bool:
        return self.tile or self.renew or self.shape != source_shape

    def can_patch(self, source_shape: tuple[int, ...], required: bool = False) -> bool:
        possible = min(*source_shape, *self.shape) >= _MIN_PATCHED
        if not possible and (required or self.tile):
            raise InputError(f"patches need at least {_MIN_PATCHED} pixels a side")
        return possible

    def scaled(self, source_shape: tuple[int, ...], smaller: tuple[int, ...]) -> "Request":
        """Return the request for a map of the `smaller` shape on the same surface,
        rounded outward.
        """
        starts = [
            a * m // n for a, m, n in zip(self.origin or (0, 0), smaller, source_shape, strict=True)
        ]
        stops = [
            -(-(a + size) * m // n)
            for a, size, m, n in zip(
                self.origin or (0, 0), self.shape, smaller, source_shape, strict=True
            )
        ]
        shape = stops[0] - starts[0], stops[1] - starts[1]
        return replace(self, shape=shape, origin=self.origin and (starts[0], starts[1]))

    def crop(self, source_shape: tuple[int, ...]) -> tuple[slice, slice]:
        """Return the window's rows and columns in a picture that has edges."""
        (y, x), (height, width) = self.origin or (0, 0), self.shape
        if min(y, x) < 0 or y + height > source_shape[0] or x + width > source_shape[1]:
            raise InputError(
                f"the window leaves the {source_shape[1]}x{source_shape[0]} picture; "
                "its endless plane needs --endless"
            )
        return slice(y, y + height), slice(x, x + width)
