"""Options for encoding and decoding, checked. Light, so that the command line can import it."""

import math
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Literal, get_args

from . import limits
from .errors import InputError
from .meaning.choices import Choices

Tune = Literal["look", "psnr"]
Structure = Literal["stationary", "columns"]
Method = Literal["me", "arma"]
Way = Literal["auto", "model", "patches"]
Size = int | tuple[int, int]
Window = tuple[int, int, int, int]

DEFAULT_EFFORT = 5
MAX_EFFORT = 9


def check_number(name: str, value: object, least: float, most: float, whole: bool = False) -> None:
    if value is None:
        return
    if not isinstance(value, Integral if whole else Real) or not least <= float(value) <= most:
        span = f"at least {least}" if most == math.inf else f"from {least} to {most}"
        raise InputError(f"{name} must be a {'whole ' * whole}number {span}, not {value!r}")


def check_choice(name: str, value: object, choices: object) -> None:
    if value not in get_args(choices):
        raise InputError(f"{name} must be one of {', '.join(get_args(choices))}, not {value!r}")


def check_seed(seed: object) -> int:
    if not isinstance(seed, Integral) or not 0 <= int(seed) < 2**64:
        raise InputError(f"seed must be a whole number from 0 to 2^64 - 1, not {seed!r}")
    return int(seed)


def as_shape(size: Size) -> tuple[int, int]:
    """(width, height), or one side of a square, as (height, width)."""
    sides = tuple(size) if isinstance(size, tuple | list) else (size, size)
    if len(sides) != 2 or not all(isinstance(side, Integral) and side > 0 for side in sides):
        raise InputError(f"size must be a positive whole number or (width, height), not {size!r}")
    return int(sides[1]), int(sides[0])


def as_window(window: Window) -> tuple[tuple[int, int], tuple[int, int]]:
    """(x, y, width, height) as the origin (y, x) and the shape (height, width)."""
    if not isinstance(window, tuple | list) or len(window) != 4 or None in window:
        raise InputError(f"window must be (x, y, width, height), not {window!r}")
    x, y, width, height = window
    for name, value in ("x", x), ("y", y):
        check_number(f"the window's {name}", value, -limits.MAX_ORIGIN, limits.MAX_ORIGIN, True)
    return (int(y), int(x)), as_shape((width, height))


@dataclass(frozen=True)
class View:
    """What a caller asks to see of a file. With `renew`, a picture is rebuilt from patches."""

    size: Size | None = None
    seed: int = 0
    grain: float | None = None
    tile: bool = False
    window: Window | None = None
    max_pixels: int = limits.MAX_PIXELS
    renew: bool = False
    level: int = 0
    endless: bool = False

    def __post_init__(self) -> None:
        if self.endless and self.tile:
            raise InputError("endless cannot be used with tile")
        check_seed(self.seed)
        check_number("level", self.level, 0, limits.MAX_LEVEL, whole=True)
        check_number("grain", self.grain, 0, 1)
        if self.window is not None:
            as_window(self.window)
            if self.size is not None or self.tile:
                raise InputError("window cannot be used with size or tile")


@dataclass(frozen=True, kw_only=True)
class Options(Choices):
    quality: float | None = None
    bpp: float | None = None
    max_bytes: int | None = None
    psnr: float | None = None
    tune: Tune = "look"
    model: Structure = "stationary"
    method: Method | None = None
    order: int | None = None
    rank: int | None = None
    max_pixels: int = limits.MAX_PIXELS
    effort: int = DEFAULT_EFFORT
    lossless: bool = False
    keep_hidden: bool = True
    even_light: bool = False
    endless: bool = False

    def __post_init__(self) -> None:
        goals = sum(v is not None for v in (self.quality, self.bpp, self.max_bytes, self.psnr))
        if goals > 1 + (self.quality == 0 and self.psnr is None):
            raise InputError(
                "give only one of quality, bpp, bytes and psnr, or quality 0 and a budget"
            )
        check_number("quality", self.quality, 0, 100)
        check_number("bpp", self.bpp, 0, 1e6)
        check_number("bytes", self.max_bytes, 0, math.inf, whole=True)
        check_number("psnr", self.psnr, 1, 100)
        check_number("order", self.order, 1, limits.MAX_ORDER, whole=True)
        check_number("rank", self.rank, 1, limits.MAX_RANK, whole=True)
        check_number("max pixels", self.max_pixels, 1, math.inf, whole=True)
        check_number("effort", self.effort or 0, 1, MAX_EFFORT, whole=True)
        if self.lossless and (self.quality is not None or self.psnr is not None):
            raise InputError("lossless cannot be used with quality or psnr")
        if self.even_light and (self.lossless or self.psnr is not None):
            raise InputError(
                "even light changes the picture, so it cannot go with lossless or psnr"
            )
        if self.endless and self.model == "columns":
            raise InputError("the columns model has no endless plane")
        self.check_words()
        check_choice("tune", self.tune, Tune)
        check_choice("model", self.model, Structure)
        if self.method is not None:
            check_choice("method", self.method, Method)
        if self.rank is not None and self.model != "columns":
            raise InputError("rank belongs to the columns model")

    def budget(self, pixels: int) -> int | None:
        return self.max_bytes if self.bpp is None else int(self.bpp * pixels / 8)
